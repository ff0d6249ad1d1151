"""Estimates of the treatment's effect. Risks and their differences are fractions."""

from dataclasses import dataclass, fields
from typing import Literal

IntervalKind = Literal["bootstrap", "influence", "score", "withheld", "none", "printed"]
"""`score`: Newcombe's, for few events. `withheld`: too many resamples failed. `none`: no estimate, or fixed forests.
`printed`: from a paper's own figures."""


@dataclass(frozen=True)
class Estimate:
    """A value and its interval, whose ends are both `None` where there is no interval to give."""

    value: float
    low: float | None = None
    high: float | None = None

    def scaled(self, factor: float, offset: float = 0.0) -> "Estimate":
        """The estimate of `factor` × this quantity + `offset`."""
        if self.low is None or self.high is None:
            return Estimate(self.value * factor + offset)
        low, high = sorted((self.low * factor + offset, self.high * factor + offset))
        return Estimate(self.value * factor + offset, low, high)

    @property
    def side(self) -> int:
        """1 or −1 if the whole interval lies above or below zero, and else 0."""
        return 0 if self.low is None or self.high is None else (self.low > 0) - (self.high < 0)

    @property
    def excludes_zero(self) -> bool:
        return self.side != 0


@dataclass(frozen=True)
class NumberNeeded:
    """Patients to treat for one event more (positive) or fewer (negative): 1 / risk difference.

    `at_low` and `at_high` are the same at the ends of the risk difference's interval. If they differ in
    sign, the interval runs through infinity, not between them (Altman 1998). `None` is infinite, or no end.
    """

    value: float | None
    at_low: float | None
    at_high: float | None


@dataclass(frozen=True)
class Effect:
    """One estimator's answer: treated less control."""

    estimate: Estimate | None
    """`None` if the estimator could not be fitted; `failure` then gives the cause and the remedy."""
    interval: IntervalKind
    failed_resamples: int = 0
    failure: str = ""
    treated: Estimate | None = None
    control: Estimate | None = None
    """The mean or the risk under each treatment."""
    ratio: Estimate | None = None
    number_needed: NumberNeeded | None = None


_NOT_OFFERED = Effect(None, "none")


@dataclass(frozen=True)
class Estimates:
    trial: Effect
    g_formula: Effect
    ipsw: Effect = _NOT_OFFERED
    aipsw: Effect = _NOT_OFFERED

    @property
    def offered(self) -> tuple[str, ...]:
        """The trial, and the estimators that the evidence allows, whether or not they could be fitted."""
        return tuple(each.name for each in fields(self) if self[each.name] != _NOT_OFFERED)

    def __getitem__(self, name: str) -> Effect:
        effect: Effect = getattr(self, name)
        return effect
