"""The bias formulas. Bias is the estimate less the truth; a shift is the target's mean less the trial's.

Every pattern is a case of Theorem 1, B = −δ s: a strength δ, times the part s of the factor's shift that the
analysis has not allowed for. With c the part of the shift Δ that the covariates explain:

    no proxy                        s = Δ − c
    a proxy, U in the trial         s = (Δ − c)(1 − r)
    a proxy, U not in the trial     s = Δ* (1 − r)/r, with the proxy's own δ and unexplained shift Δ*
"""

from dataclasses import dataclass

import numpy as np

from trialbridge.arrays import Flags, Floats, Integers

Kept = Integers | slice
"""Which draws to work on."""


@dataclass(frozen=True, eq=False)
class Slopes:
    """How a factor acts, for each unit of it: on the effect or, on the odds scale, on each arm's log odds."""

    strength: Floats
    prognosis: Floats | float = 0.0
    """Its slope under control; under treatment, the strength is added."""
    two_level: Flags | None = None
    """(2, draws): for a fitted yes/no factor, where each arm's slope is a log odds ratio between its two values."""

    def keeping(self, kept: Kept) -> "Slopes":
        prognosis = np.broadcast_to(self.prognosis, self.strength.shape)[kept]
        return Slopes(self.strength[kept], prognosis, None if self.two_level is None else self.two_level[:, kept])


@dataclass(frozen=True, eq=False)
class Move:
    """What a missing factor does at some points of a map. Each array broadcasts to (points, draws)."""

    slopes: Slopes
    gap: Floats
    share: Floats | float = 1.0
    """The part of the gap that a proxy leaves; s is their product."""
    remainder: Floats | float = 0.0
    """Any change in the effect that does not depend on the point."""
    prevalence: Floats | float | None = None
    """Of a yes/no factor, in our patients, were s zero."""

    @property
    def shift(self) -> Floats:
        return self.gap * self.share


def noise_share(reliability: Floats | float, r2: Floats) -> Floats:
    """1 − r = (1 − λ)/(1 − R²): the share of noise in what the proxy adds to the other covariates."""
    return np.minimum((1 - reliability) / (1 - r2), 1.0)


def noise_to_signal(noise: Floats) -> Floats:
    """(1 − r)/r, which is infinite if the proxy is all noise."""
    with np.errstate(divide="ignore"):
        return noise / (1 - noise)
