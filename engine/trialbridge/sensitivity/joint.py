"""Theorem 1's sum: several missing factors at once, each at its guess."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from trialbridge.estimation.bootstrap import Draws, summarise
from trialbridge.estimation.fit import Fit
from trialbridge.progress import Progress
from trialbridge.results import Joint, ScenarioResult
from trialbridge.sensitivity.factor import read_factor
from trialbridge.sensitivity.fitted import FittedScenario
from trialbridge.sensitivity.patterns import fit_in_trial
from trialbridge.sensitivity.scenarios import Unadjusted
from trialbridge.study import Scenario
from trialbridge.tables import category_key


@dataclass(frozen=True, eq=False)
class TrialFactors:
    """Factors that only the trial recorded, fitted together so that correlated ones are not counted twice."""

    base: Draws
    strengths: Draws
    means: list[float]


def contributors(results: Sequence[ScenarioResult]) -> list[ScenarioResult]:
    """Scenarios about one factor are alternatives, not additions: only the first with a guess counts."""
    chosen, seen = [], set[str]()
    for result in results:
        scenario = result.scenario
        names = {category_key(name) for name in (scenario.covariate, scenario.label, scenario.proxy) if name}
        if scenario.joint and result.guess and not names & seen:
            chosen.append(result)
            seen |= names
    return chosen if len(chosen) > 1 else []


def fit_trial_factors(scenarios: Sequence[Scenario], fit: Fit, progress: Progress) -> TrialFactors:
    factors = [read_factor(scenario, fit.samples, "trial") for scenario in scenarios]
    return TrialFactors(*fit_in_trial(factors, scenarios[-1], fit, progress), [each.mean for each in factors])


def joint_effect(
    results: Sequence[ScenarioResult],
    fitted: Mapping[int, FittedScenario],
    in_trial: TrialFactors | None,
    start: Unadjusted,
) -> Joint:
    """`in_trial` is needed where two or more of the factors are of the pattern `trial_only`."""
    level = start.study.estimation.level
    effect, target_means = start.estimate.copy(), []
    for result in results:
        guess = result.guess.at if result.guess else {}
        if in_trial and result.scenario.pattern == "trial_only":
            target_means.append(guess["target_mean"])
        else:
            effect += fitted[result.index].surface(start.estimate, level).draws(guess) - start.estimate
    if in_trial:
        effect += in_trial.base + in_trial.strengths @ np.subtract(target_means, in_trial.means) - start.estimate
    names = tuple(result.scenario.name for result in results)
    return Joint(names, float(start.estimate[0] - effect[0]), summarise(effect, level))
