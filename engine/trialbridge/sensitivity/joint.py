"""Theorem 1's sum: several missing factors at once, each at its guess."""

from collections.abc import Mapping, Sequence

from trialbridge.estimation.bootstrap import summarise
from trialbridge.results import Joint, ScenarioResult
from trialbridge.sensitivity.evaluation import Unadjusted
from trialbridge.sensitivity.patterns import FittedScenario
from trialbridge.sensitivity.surfaces import surface_of
from trialbridge.study import Guess, Scenario
from trialbridge.tables import category_key


def contributors(scenarios: Mapping[int, Scenario]) -> dict[int, Scenario]:
    """Scenarios about one factor are alternatives, not additions: only the first with a guess counts."""
    chosen, seen = {}, set[str]()
    for index, scenario in scenarios.items():
        names = {category_key(name) for name in (scenario.covariate, scenario.label, scenario.proxy) if name}
        if scenario.joint and scenario.guess not in (None, Guess()) and not names & seen:
            chosen[index] = scenario
            seen |= names
    return chosen if len(chosen) > 1 else {}


def joint_effect(members: Sequence[tuple[ScenarioResult, FittedScenario]], start: Unadjusted) -> Joint:
    effect = start.estimate.copy()
    for result, fitted in members:
        surface = surface_of(start.response(result.scenario, fitted))
        effect += surface.draws(result.guess.at if result.guess else {}) - start.estimate
    names = tuple(result.scenario.name for result, _fitted in members)
    return Joint(names, float(start.estimate[0] - effect[0]), summarise(effect, start.study.estimation.level))
