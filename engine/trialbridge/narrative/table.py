"""A table of finished text, shown alike on screen and on paper."""

from dataclasses import dataclass, replace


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

    def noting(self, cautions: tuple[str, ...]) -> "TextTable":
        """A table that leaves its page must carry the cautions that stood around it."""
        lacking = [each for each in cautions if each not in self.note]
        return replace(self, note=" ".join(filter(None, [self.note, *lacking])))
