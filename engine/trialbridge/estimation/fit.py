"""What any source of evidence yields: the mean outcome under each treatment, with its draws."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from trialbridge.estimation.bootstrap import Draws
from trialbridge.results import IntervalKind
from trialbridge.samples.outcomes import OutcomeKind


@dataclass(frozen=True, eq=False)
class Fit:
    """Each mapping is by "trial", and by the name of each estimator that this evidence allows."""

    outcome_kind: OutcomeKind
    arm_means: Mapping[str, Draws]
    """Under control, and under treatment."""
    intervals: Mapping[str, IntervalKind]
    """What the draws are; `none` if they would understate the error."""
    failures: Mapping[str, str]
    """Why an estimator has no estimate, with the remedy."""

    def contrast(self, name: str) -> Draws:
        """Treated less control, as resampled."""
        return self.arm_means[name][:, 1] - self.arm_means[name][:, 0]

    def for_intervals(self, name: str, draws: Draws) -> Draws:
        """`draws` of an estimator, with every resample marked as failed if it has no interval."""
        return draws if self.intervals[name] != "none" else np.concatenate([draws[:1], draws[1:] * np.nan])
