"""All that differs between patterns: what one asks of the user, what it assumes, and what it fits."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from trialbridge.arrays import Floats
from trialbridge.estimation.bootstrap import Draws
from trialbridge.estimation.fit import Fit
from trialbridge.problems import Notice
from trialbridge.progress import Progress
from trialbridge.results import Factor, Imputation, ScenarioBasis
from trialbridge.sensitivity.formula import Kept, Move
from trialbridge.study import Parameter, Scenario, Side

Points = Mapping[Parameter, Floats]
"""For each parameter, a column with a row for each point."""


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedScenario(ABC):
    """A scenario once it is fitted: all that any range or guess will need."""

    factor: Factor
    relevance: Mapping[int, float] = field(default_factory=dict)
    """By its place in the study, how strongly each covariate predicts the factor: its standardized slope's size."""
    notices: tuple[Notice, ...] = ()
    decisions: tuple[str, ...] = ()
    """How the factor's column was read."""

    @abstractmethod
    def move(self, scenario: Scenario, at: Points, kept: Kept) -> Move: ...

    def basis(self, level: float) -> ScenarioBasis:
        """What the data say, before any range is given."""
        return ScenarioBasis(self.factor)


@dataclass(frozen=True, eq=False)
class Refits:
    """Asides that take further fits, and for which the map does not wait."""

    imputation: Imputation | None = None
    partial_f: float | None = None
    suggested_strength: Draws | None = None


class Pattern(ABC):
    keys: ClassVar[tuple[str, ...]]
    """The keys of a scenario that it uses, besides the ranges and those that every pattern has."""
    assumptions: ClassVar[tuple[str, ...]] = ()
    """What it adds to the questions that the investigator must answer."""
    leans_on_covariance: ClassVar[bool] = False
    """It carries the factor's relation to the covariates from one source to the other."""
    needs_fitting: ClassVar[bool] = True
    fits_together: ClassVar[bool] = False
    """Correlated factors would be counted twice in a joint bias, unless `fit_together` fitted them."""

    @abstractmethod
    def parameters(self, scenario: Scenario) -> tuple[Parameter, ...]:
        """What the user gives ranges for, in the order of the map's axes: across, then up."""

    @abstractmethod
    def recorded_in(self, scenario: Scenario) -> Side | None:
        """The source from which the factor itself is read."""

    @abstractmethod
    def fit(self, scenario: Scenario, fit: Fit, progress: Progress) -> FittedScenario: ...

    def fit_together(self, scenarios: Sequence[Scenario], fit: Fit, progress: Progress) -> list[FittedScenario]:
        """Each factor with the others held fixed."""
        return [self.fit(scenario, fit, progress) for scenario in scenarios]

    def refit(self, scenario: Scenario, fit: Fit, progress: Progress) -> Refits:
        return Refits()
