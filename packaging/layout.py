"""Where the parts of a build lie."""

import runpy
from pathlib import Path

PACKAGING = Path(__file__).resolve().parent
PROJECT = PACKAGING.parent
RESOURCES = PROJECT / "resources" / "trialbridge_resources"
ICON = RESOURCES / "icons" / "trialbridge.svg"
BUILD, DIST = PROJECT / "build", PROJECT / "dist"
VERSION: str = runpy.run_path(str(PROJECT / "engine" / "trialbridge" / "version.py"))["__version__"]


def system_name(platform: str) -> str:
    if platform not in ("linux", "win32"):
        raise SystemExit("Bundles are built for Windows and Linux only.")
    return "windows" if platform == "win32" else "linux"


def bundle_folder(platform: str) -> Path:
    return DIST / system_name(platform) / "TrialBridge"


def work_folder(platform: str) -> Path:
    return BUILD / system_name(platform)
