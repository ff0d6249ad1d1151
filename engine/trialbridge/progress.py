"""Progress reports, which double as the points at which long work can be cancelled."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Called often, from any thread, with the share done (0 to 1) and what is under way.

To cancel the work, raise `Cancelled` from it.
"""


class Cancelled(Exception):
    """The user stopped the work."""


def silent(share: float, activity: str) -> None:
    """A `Progress` that tells no one."""


def part(progress: Progress, start: float, end: float) -> Progress:
    """A `Progress` for one stage, whose 0 to 1 fills `start` to `end` of the whole."""
    return lambda share, activity: progress(start + share * (end - start), activity)
