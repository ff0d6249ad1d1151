"""A table of finished text, shown alike on screen and on paper."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TextTable:
    name: str
    """Fit for a file or sheet name; never the user's text."""
    title: str
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    numeric: tuple[int, ...] = ()
    """The columns to align to the right."""
    emphasised: tuple[int, ...] = ()
    """The rows to set in bold."""
    note: str = ""
