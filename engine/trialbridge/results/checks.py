"""Whether the answer can be believed, and why it differs from the trial's."""

from dataclasses import dataclass
from typing import Literal

from trialbridge.results.effects import Estimate
from trialbridge.study import Side


@dataclass(frozen=True)
class RealityCheck:
    """What the trial predicts for our patients on today's care, beside how they fared."""

    arm: Literal["control", "treated"]
    patients: int | None
    observed: Estimate | None
    predicted: Estimate | None
    gap: Estimate | None
    """Observed less predicted."""
    anchored: Estimate | None
    """For a risk: the effect if the trial's odds ratio holds at our own baseline."""
    fails: bool
    is_inconclusive: bool
    """It does not fail, but its interval leaves room for a gap that would matter."""


@dataclass(frozen=True)
class Contribution:
    covariate: str
    estimate: Estimate | None
    is_reason: bool
    """The change is clear of chance, and so is this, allowing for the number of covariates."""


@dataclass(frozen=True)
class Comparison:
    """The main estimate against the same estimator's for the trial's own patients."""

    trial_adjusted: Estimate
    change: Estimate
    contributions: tuple[Contribution, ...] = ()
    remainder: Estimate | None = None


@dataclass(frozen=True)
class InfluentialRows:
    """A row, or a few alike, without which the estimate moves by more than its standard error."""

    side: Side
    row_numbers: tuple[int, ...]
    """As the user sees them in the file."""
    column: str
    values: tuple[str, ...]
    estimate_without: float
