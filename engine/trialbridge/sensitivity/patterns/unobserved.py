"""A factor that nobody recorded. It is taken to be independent of the covariates, so they explain none of its shift."""

from dataclasses import dataclass

from trialbridge.estimation.fit import Fit
from trialbridge.progress import Progress
from trialbridge.results import Factor
from trialbridge.sensitivity.formula import Kept, Move, Slopes
from trialbridge.sensitivity.patterns.pattern import FittedScenario, Pattern, Points
from trialbridge.study import Parameter, Scenario


class Unobserved(Pattern):
    keys = ("kind", "sd", "prevalence", "references")
    assumptions = ("independent",)
    needs_fitting = False

    def parameters(self, scenario: Scenario) -> tuple[Parameter, ...]:
        return "shift", "strength"

    def recorded_in(self, scenario: Scenario) -> None:
        return None

    def fit(self, scenario: Scenario, fit: Fit, progress: Progress) -> FittedScenario:
        if scenario.kind != "yes_no":
            return _Fitted(factor=Factor(yes_no=False, sd=scenario.sd))
        share = scenario.prevalence
        sd = None if share is None else (share * (1 - share)) ** 0.5
        return _Fitted(factor=Factor(yes_no=True, sd=sd, trial_mean=share))


@dataclass(frozen=True, eq=False, kw_only=True)
class _Fitted(FittedScenario):
    def move(self, scenario: Scenario, at: Points, kept: Kept) -> Move:
        return Move(Slopes(at["strength"], scenario.prognosis or 0.0), at["shift"], prevalence=self.factor.trial_mean)
