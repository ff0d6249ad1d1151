"""A figure as plain data. It is described once and drawn twice, on screen and on paper.

All text is literal: neither markup nor mathematics. Marks are drawn in order and clipped to their panel.
"""

from dataclasses import dataclass
from typing import Literal

from trialbridge.arrays import Floats

Role = Literal[
    "trial",
    "target",
    "weighted",
    "main",
    "other",
    "guide",
    "zero",
    "interval",
    "important",
    "threshold",
    "plausible",
    "guess",
    "benchmark",
    "literature",
    "impossible",
    "benefit",
    "unsettled",
    "harm",
    "treated",
    "control",
    "grid",
]
"""What a mark stands for. `figures.style` gives each role its colour, dash and marker."""

Across = Literal["left", "center", "right"]
Up = Literal["bottom", "center", "top"]
Colours = Literal["blue_below", "blue_above", "bias"]


@dataclass(frozen=True)
class Axis:
    label: str
    low: float
    high: float
    ticks: tuple[tuple[float, str], ...] | None = None
    """Positions with their labels; `None` leaves round numbers to the drawer."""


@dataclass(frozen=True)
class HeatMap:
    """Values at evenly spaced points, the first and last of which lie on the ends of `x` and `y`.

    Row 0 is at the lowest `y`. The diverging scale runs from −`limit` to `limit`.
    """

    values: Floats
    x: tuple[float, float]
    y: tuple[float, float]
    label: str
    colours: Colours

    @property
    def limit(self) -> float:
        return float(abs(self.values).max()) or 1.0

    @property
    def shown(self) -> tuple[float, float]:
        """The part of the scale for a key to show: the values that occur, and zero."""
        low, high = min(float(self.values.min()), 0.0), max(float(self.values.max()), 0.0)
        return (low, high) if low < high else (-1.0, 1.0)


@dataclass(frozen=True)
class Line:
    """A polyline, broken at each NaN."""

    x: Floats
    y: Floats
    role: Role
    legend: str = ""


@dataclass(frozen=True)
class Rule:
    """A straight line across the whole panel, at a value of one axis."""

    axis: Literal["x", "y"]
    at: float
    role: Role
    legend: str = ""


@dataclass(frozen=True)
class Band:
    """A translucent area between two curves."""

    x: Floats
    low: Floats
    high: Floats
    role: Role
    legend: str = ""


@dataclass(frozen=True)
class Zone:
    """A filled region, as closed outlines parted by NaN. An outline inside another is a hole."""

    x: Floats
    y: Floats
    role: Role
    legend: str = ""


@dataclass(frozen=True)
class Box:
    """A rectangle: a filled bar, or an outlined region."""

    x: tuple[float, float]
    y: tuple[float, float]
    role: Role
    filled: bool = False
    legend: str = ""
    shade: float | None = None
    """For a level of an ordered scale, in place of the role's colour: from 0, the worst, to 1."""


@dataclass(frozen=True)
class Marker:
    """A point, with whiskers over its intervals."""

    x: float
    y: float
    role: Role
    x_interval: tuple[float, float] | None = None
    y_interval: tuple[float, float] | None = None
    legend: str = ""


@dataclass(frozen=True)
class Label:
    """Text on a pale backing. `across` and `up` say which of its sides lies at the point."""

    x: float
    y: float
    text: str
    role: Role
    across: Across = "center"
    up: Up = "center"


Keyed = Line | Rule | Band | Zone | Box | Marker
"""A mark that can stand in a legend."""

Mark = Keyed | HeatMap | Label


@dataclass(frozen=True)
class Panel:
    x: Axis
    y: Axis
    marks: tuple[Mark, ...]
    right_ticks: tuple[tuple[float, str], ...] = ()
    """Text beside the panel at heights on its y axis, such as a forest plot's numbers."""
    row: int = 0
    column: int = 0
    is_map: bool = False
    """Both axes are guesses about a factor."""

    @property
    def heat_map(self) -> HeatMap | None:
        return next((mark for mark in self.marks if isinstance(mark, HeatMap)), None)

    @property
    def is_framed(self) -> bool:
        """A map, or a small multiple with no ticks, has a line on all four sides."""
        return self.is_map or self.x.ticks == ()


@dataclass(frozen=True)
class Figure:
    """One or more panels, above a legend with an entry for each distinct `legend` among their marks."""

    name: str
    """Fit for a file name; never the user's text."""
    title: str
    """For a caption or a heading: the drawer leaves it out."""
    alternative_text: str
    panels: tuple[Panel, ...]
    height: float = 0.5
    """The height that suits it, as a share of its width."""
    caution: str = ""
    """Drawn with the figure, so that it goes wherever the figure is pasted."""

    @property
    def legend(self) -> dict[str, Keyed]:
        """The first mark that has each legend."""
        entries: dict[str, Keyed] = {}
        for mark in (mark for panel in self.panels for mark in panel.marks):
            if not isinstance(mark, HeatMap | Label) and mark.legend:
                entries.setdefault(mark.legend, mark)
        return entries
