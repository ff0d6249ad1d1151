import sys

from trialbridge_app.cli import main

sys.exit(main())
