import sys

from trialbridge_app.commands.command_line import main

sys.exit(main())
