"""Progress on a terminal."""

import sys
import threading
from typing import Self


class TerminalProgress:
    """A `Progress` that keeps one line up to date, and is silent if standard error is not a terminal."""

    def __init__(self) -> None:
        self._line = ""
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._show("")

    def __call__(self, share: float, activity: str) -> None:
        self._show(f"{share:4.0%} {activity}")

    def _show(self, line: str) -> None:
        with self._lock:
            if line != self._line and sys.stderr.isatty():
                print(f"\r{line:<{len(self._line)}}", end="" if line else "\r", file=sys.stderr, flush=True)
            self._line = line
