"""The report's own fonts. The system's are never used, so a report is the same on every PC."""

import unicodedata
from functools import cache
from pathlib import Path

import matplotlib
from matplotlib.ft2font import FT2Font

from trialbridge_resources import resource_path

FAMILIES = ("Open Sans", "DejaVu Sans")
STAND_IN = "\ufffd"


def font_files() -> list[Path]:
    fallback = Path(matplotlib.get_data_path(), "fonts", "ttf")
    return [
        *sorted(resource_path("fonts").glob("*.ttf")),
        fallback / "DejaVuSans.ttf",
        fallback / "DejaVuSans-Bold.ttf",
    ]


@cache
def plain_characters() -> frozenset[str]:
    """Those that Typst can set as text within a figure, where a combining mark or a change of font fails PDF/A."""
    in_first_font = map(chr, FT2Font(str(font_files()[0])).get_charmap())
    return frozenset(each for each in in_first_font if not unicodedata.category(each).startswith("M")) | {"\n"}


@cache
def _covered() -> frozenset[str]:
    """The characters that exist both in regular and in bold."""
    regular, bold = set[int](), set[int]()
    for path in font_files():
        (bold if "Bold" in path.name else regular).update(FT2Font(str(path)).get_charmap())
    # PDF/A forbids characters for private use, whatever a font draws for them.
    return frozenset(each for each in map(chr, regular & bold) if unicodedata.category(each) != "Co") | {"\n"}


def printable(text: str, lacking: set[str] | None = None) -> str:
    """`text` with a stand-in for each character that the fonts lack; those are added to `lacking`."""
    characters: list[str] = []
    for character in unicodedata.normalize("NFC", text.replace("\r\n", "\n")):
        category = unicodedata.category(character)
        if category == "Cf" or "\ufe00" <= character <= "\ufe0f":  # Invisible, and able to reorder what is seen.
            continue
        if character != "\n" and category in ("Cc", "Zl", "Zp"):
            character = " "
        if character not in _covered():
            if lacking is not None:
                lacking.add(character)
            character = STAND_IN
        elif category.startswith("M") and characters[-1:] in ([], ["\n"]):
            characters.append("\u00a0")  # A mark cannot be set without something to sit on.
        characters.append(character)
    return "".join(characters)
