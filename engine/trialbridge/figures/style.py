"""The look of each role, for both drawers. Roles that meet in a figure differ in more than colour."""

from dataclasses import dataclass
from typing import Literal

from trialbridge.figures.description import Colours, Role


@dataclass(frozen=True)
class Style:
    light: str
    dark: str
    """Colours for a light and for a dark background. A heat map is light in either theme."""
    width: float = 1.6
    dashes: tuple[float, ...] = ()
    """Lengths of dash and gap, in line widths; empty for a solid line."""
    marker: Literal["circle", "square", "diamond", "triangle", "star"] = "circle"
    hollow: bool = False


STYLES: dict[Role, Style] = {
    "trial": Style("#B45309", "#F5B15C", dashes=(4, 2), hollow=True),
    "target": Style("#0B5C8A", "#6CBDEB"),
    "weighted": Style("#0B5C8A", "#6CBDEB", marker="square"),
    "main": Style("#0B5C8A", "#6CBDEB", width=2.2, marker="diamond"),
    "other": Style("#52606D", "#AAB6C2", marker="square"),
    "guide": Style("#8793A0", "#75828F", width=0.9, dashes=(2, 2)),
    "zero": Style("#111827", "#F3F4F6", width=2.2),
    "interval": Style("#111827", "#F3F4F6", width=1.5, dashes=(5, 2.5)),
    "important": Style("#0A5C44", "#5FD4B0", dashes=(6, 2, 1, 2)),
    "threshold": Style("#5B2A86", "#CDA8F0", width=1.5, dashes=(1, 2)),
    "plausible": Style("#374151", "#D1D5DB", width=1.1),
    "impossible": Style("#7F1D1D", "#F4A6A6", width=0.7),
    "benefit": Style("#0B5C8A", "#6CBDEB", width=1.0),
    "unsettled": Style("#52606D", "#AAB6C2"),
    "treated": Style("#0A5C44", "#5FD4B0", width=2.0),
    "control": Style("#5B2A86", "#CDA8F0", dashes=(4, 2)),
    "grid": Style("#DDE2E8", "#3A4652", width=0.6),
    "harm": Style("#B45309", "#F5B15C", width=1.0),
    "guess": Style("#111827", "#F3F4F6", marker="star"),
    "benchmark": Style("#374151", "#D1D5DB", width=0.9, hollow=True),
    "literature": Style("#374151", "#D1D5DB", width=0.9, marker="triangle"),
}

ZONE_OPACITY = 0.2

_BLUE_TO_ORANGE = ("#5B9BCB", "#A9CCE5", "#F9F9F7", "#FAD0A0", "#E9964A")

DIVERGING: dict[Colours, tuple[str, ...]] = {
    "blue_below": _BLUE_TO_ORANGE,
    "blue_above": _BLUE_TO_ORANGE[::-1],
    "bias": ("#5AB4AC", "#B4DEDA", "#F9F9F7", "#E7D4E8", "#BF9CCE"),
}
"""Evenly spaced from the most negative value to the most positive, and pale enough to draw on.

Benefit is blue on whichever side it lies. The bias has other colours, lest it be read as an effect.
"""

_WORST_TO_BEST = ("#9A4A0B", "#E9964A", "#F6E3CC", "#8FBDDD", "#1F6FA3")


def shade_colour(shade: float) -> str:
    place = shade * (len(_WORST_TO_BEST) - 1)
    at = min(int(place), len(_WORST_TO_BEST) - 2)
    below, above = (bytes.fromhex(each[1:]) for each in _WORST_TO_BEST[at : at + 2])
    return "#" + bytes(round(a + (b - a) * (place - at)) for a, b in zip(below, above, strict=True)).hex()
