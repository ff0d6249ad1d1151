"""What a bundle's programs run."""

import contextlib
import os
import sys
from pathlib import Path

if sys.argv[1:] == ["--reader"]:  # The program has started itself, to read files in a process of their own.
    # PyInstaller made this empty folder, and removes it only at an orderly exit, which this process may not have.
    with contextlib.suppress(KeyError, OSError):
        Path(os.environ["MPLCONFIGDIR"]).rmdir()
    from trialbridge.tables.readers.isolation.child import serve

    sys.exit(serve())

from trialbridge_app.commands.command_line import main
from trialbridge_app.state.user_folder import user_folder

# PyInstaller gives matplotlib a temporary folder, with which it must list the system's fonts again at every start.
with contextlib.suppress(OSError):
    (font_list := user_folder() / "matplotlib").mkdir(parents=True, exist_ok=True)
    if os.access(font_list, os.W_OK):
        os.environ["MPLCONFIGDIR"] = str(font_list)
os.environ["JOBLIB_MULTIPROCESSING"] = "0"  # Only threads are used, so joblib need not try out a semaphore.
if sys.platform == "linux" and os.environ.get("QT_QPA_PLATFORM") != "offscreen":
    os.environ["QT_QPA_PLATFORM"] = "xcb"  # The bundle has no Wayland plugin: there, it goes through XWayland.

sys.exit(main())
