"""The installation check: every part of the program against values that are worked out apart from it."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from PySide6.QtWidgets import QWidget

__all__ = ["run_from_command_line", "run_from_window"]


def run_from_command_line(out: Path | None) -> bool:
    """Print each check as it ends, and write the record into `out` or the current folder. Whether all passed."""
    from trialbridge_app.selftest.runner import run

    return run(out)


def run_from_window(window: "QWidget") -> None:
    from trialbridge_app.selftest.dialog import SelfTestDialog

    dialog = window.findChild(SelfTestDialog) or SelfTestDialog(window)
    dialog.show()
    dialog.raise_()
