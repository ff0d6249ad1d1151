"""A scenario once it is fitted: all that its ranges and guesses will need."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from trialbridge.estimation.bootstrap import Draws
from trialbridge.problems import Notice
from trialbridge.results import Factor, Imputation
from trialbridge.sensitivity.landscapes import Surface


@dataclass(frozen=True, eq=False)
class FittedScenario:
    factor: Factor
    surface: Callable[[Draws, float], Surface]
    """Given the draws of the estimate to adjust, and the intervals' level."""
    rarest_count: float = math.inf
    """The smallest count of patients that the factor's mean and SD give away."""
    explained_shift: float | None = None
    strength: Draws | None = None
    measured_reliability: Draws | None = None
    proxy_r2: float | None = None
    proxy_variance: float | None = None
    imputation: Imputation | None = None
    partial_f: float | None = None
    suggested_strength: Draws | None = None
    relevance: Mapping[str, float] = field(default_factory=dict)
    """By title, how strongly each shared covariate predicts the factor: its standardized slope's size."""
    notices: tuple[Notice, ...] = ()
    decisions: tuple[str, ...] = ()
    """How the factor's column was read."""
