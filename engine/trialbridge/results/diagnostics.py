"""Whether the trial can speak for the target: balance, positivity and covariance."""

from dataclasses import dataclass, field
from typing import Literal, Protocol

from trialbridge.arrays import Floats

Verdict = Literal["good", "caution", "poor"]


@dataclass(frozen=True)
class Balance:
    """A row of the baseline table: a number, or one category's share, as a fraction."""

    position: int
    """The covariate's place in the study's list."""
    covariate: str
    """Its title."""
    unit: str
    level: str | None
    trial_mean: float | None
    trial_sd: float | None
    weighted_mean: float | None
    target_mean: float | None
    target_sd: float | None
    trial_count: int | None
    target_count: int | None
    before: float | None
    after: float | None
    """Standardized mean differences: (target − trial) / the target's SD, before and after weighting."""
    rarest_count: float | None = None
    """For a number with two or three values, the smallest count that its means and SDs give away."""
    suppressed: bool = False
    merged: bool = False
    """It stands for several categories, one of which is too small to be shown alone."""


@dataclass(frozen=True)
class Coverage:
    """The target's patients who lie outside the trial in one respect. Only such respects are listed."""

    covariate: str
    """The covariate's title; empty for the selection score."""
    side: Literal["below", "above"]
    share: float | None
    few: bool = False
    """The share is hidden because so few lie outside, not because so few lie inside."""
    count: float | None = None
    inside: float | None = None
    """How many patients lie beyond this end, and how many beyond neither."""


@dataclass(frozen=True)
class Densities:
    """The selection score's density in each source. Its far tails are cut off."""

    score: tuple[float, ...]
    trial: tuple[float, ...]
    target: tuple[float, ...]


class DensitySource(Protocol):
    def for_display(self, hidden: int) -> Densities | None:
        """Each curve stops short of its source's `hidden` most extreme patients at either end."""


@dataclass(frozen=True)
class Weights:
    """The trial patients' weights, as multiples of their mean."""

    edges: tuple[float, ...]
    counts: tuple[int, ...]
    """A histogram, whose bins may differ in width, and the last is open-ended."""
    largest: float
    """Rounded to two significant digits."""
    heaviest_tenth_share: float
    """The share of all weight that the heaviest tenth of the patients carry."""
    capped: int | None
    """How many weights the cap lowered; 0 without a cap."""
    ordered: Floats | None = field(default=None, repr=False, compare=False)
    """Every patient's weight, from which to draw coarser bins."""


@dataclass(frozen=True)
class OverlapReason:
    """One of the three measures behind the verdict, and the rule of thumb that judges it."""

    measure: Literal["index", "effective_share", "unsupported_share"]
    value: float | None
    verdict: Verdict
    caution_limit: float
    poor_limit: float


@dataclass(frozen=True)
class Positivity:
    verdict: Verdict
    reasons: tuple[OverlapReason, ...]
    generalizability_index: float
    effective_sample_size: float | None
    """`None`, like `densities` and `weights`, if the two sources are so far apart that no weights exist."""
    unsupported_share: float | None
    coverage: tuple[Coverage, ...]
    """Largest share first."""
    densities: Densities | None
    weights: Weights | None
    worst_respect: tuple[Coverage, ...] = ()
    """The entries of `coverage` that make up the unsupported share."""
    density_source: DensitySource | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class CovarianceDifference:
    """One covariate's SD in each source or, with a `second` covariate, the pair's correlation."""

    positions: tuple[int, ...]
    """The covariates' places in the study's list."""
    first: str
    second: str | None
    trial: float
    target: float
    size: float
    """The absolute log of the ratio of SDs, or the absolute difference of correlations."""
    notable: bool
    """One SD is over 1.25 times the other, or the correlations are over 0.2 apart: a rule of thumb."""


@dataclass(frozen=True)
class Covariance:
    """Box's M on the numeric covariates, with the sizes of the differences."""

    chi2: float | None
    df: int | None
    p_value: float | None
    untested: str
    """Why there is no test, as a sentence; empty if there is one."""
    positions: tuple[int, ...] = ()
    covariates: tuple[str, ...] = ()
    trial: tuple[tuple[float, ...], ...] = ()
    target: tuple[tuple[float, ...], ...] = ()
    """Covariance matrices in the covariates' own units, in the order of `covariates`."""
    differences: tuple[CovarianceDifference, ...] = ()
    """Largest first."""
    resampled_p_value: float | None = None
    """It holds for skewed data too, and is worked out only if some difference is large."""
    differs: bool = False
    """Some difference is large, and resampling does not put the differences down to chance."""
