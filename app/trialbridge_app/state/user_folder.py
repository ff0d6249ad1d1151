"""Where the program keeps the little that it remembers between runs."""

import os
import sys
import tempfile
from pathlib import Path


def user_folder() -> Path:
    """Holds the settings, the recovery files and the fault log. `TRIALBRIDGE_HOME` moves it."""
    if chosen := os.environ.get("TRIALBRIDGE_HOME"):
        return Path(chosen)
    try:
        if sys.platform == "win32":
            return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local", "TrialBridge")
        if sys.platform == "darwin":
            return Path.home() / "Library" / "Application Support" / "TrialBridge"
        return Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state", "trialbridge")
    except RuntimeError:  # An account with no home.
        return Path(tempfile.gettempdir(), "trialbridge")
