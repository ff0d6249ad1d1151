"""A scenario from start to end: fitted once, then evaluated for whatever ranges the user gives."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from trialbridge.estimation.bootstrap import Draws, standard_error
from trialbridge.estimation.fit import Fit
from trialbridge.language import _
from trialbridge.problems import Notice
from trialbridge.progress import Progress
from trialbridge.results import (
    Benchmark,
    Estimate,
    Goal,
    PlacedBenchmark,
    ScenarioBasis,
    ScenarioResult,
)
from trialbridge.sensitivity.factor import check_is_missing, recording_side
from trialbridge.sensitivity.fitted import FittedScenario
from trialbridge.sensitivity.formula import omission_bias
from trialbridge.sensitivity.landscapes import Surface
from trialbridge.sensitivity.patterns import fit_target_only, fit_trial_only, fit_unobserved
from trialbridge.sensitivity.proxy import fit_proxy
from trialbridge.sensitivity.ranges import check_keys, checked_guess, checked_ranges
from trialbridge.sensitivity.tipping import tipping_points
from trialbridge.study import Parameter, Pattern, Scenario, Span, Study

NEGLIGIBLE_GAP_IN_ERRORS = 0.1
_POINTS_ALONG_A_RANGE = 9

_FITTERS: Mapping[Pattern, Callable[[Scenario, Fit, Progress], FittedScenario]] = {
    "unobserved": fit_unobserved,
    "target_only": fit_target_only,
    "trial_only": fit_trial_only,
    "proxy": fit_proxy,
}


@dataclass(frozen=True, eq=False)
class Unadjusted:
    """What every scenario of a study starts from."""

    study: Study
    estimate: Draws
    default_threshold: float | None
    benchmarks: tuple[Benchmark, ...]

    @classmethod
    def of(cls, study: Study, fit: Fit, benchmarks: tuple[Benchmark, ...]) -> "Unadjusted":
        name = study.estimation.estimator
        draws = fit.contrast(name)
        gap = abs(float(draws[0] - fit.contrast("trial")[0]))
        # A threshold next to zero would make agreement with the trial look fragile.
        threshold = gap if gap >= NEGLIGIBLE_GAP_IN_ERRORS * standard_error(draws) else None
        return cls(study, fit.for_intervals(name, draws), threshold, benchmarks)


def check_scenario(scenario: Scenario, study: Study) -> None:
    check_keys(scenario)
    check_is_missing(scenario, study)


def fit_scenario(scenario: Scenario, fit: Fit, progress: Progress) -> FittedScenario:
    return _FITTERS[scenario.pattern](scenario, fit, progress)


def evaluate_scenario(index: int, fitted: FittedScenario, basis: ScenarioBasis, start: Unadjusted) -> ScenarioResult:
    scenario = start.study.sensitivity[index]
    ranges = checked_ranges(scenario, basis, fitted.proxy_variance)
    guess = checked_guess(scenario, basis, fitted.proxy_variance)
    surface = fitted.surface(start.estimate, start.study.estimation.level)
    # The effect is monotone in each parameter, so its extremes are at corners.
    corners = [surface.at(dict(zip(ranges, corner, strict=True))) for corner in product(*ranges.values())]
    lowest = min(corners, key=lambda corner: corner.effect.value)
    highest = max(corners, key=lambda corner: corner.effect.value)
    least_favourable = lowest if surface.estimate >= 0 else highest
    goals = _goals(scenario, surface, start)
    in_range = None
    if lowest.effect.value <= 0 <= highest.effect.value:
        from_corner = tipping_points(
            surface, {"zero": 0.0}, ranges, basis.possible, least_favourable.at, start.benchmarks
        )
        in_range = next((point for point in from_corner if point.within_range), None)
    return ScenarioResult(
        index=index,
        scenario=scenario,
        basis=basis,
        ranges=ranges,
        guess=None if guess is None else surface.at(guess),
        lowest=lowest,
        highest=highest,
        envelope=_envelope(surface, ranges),
        goals=goals,
        tipping_points=tipping_points(
            surface, goals, ranges, basis.possible, guess or least_favourable.at, start.benchmarks
        ),
        references=tuple(_references(scenario, basis)),
        landscape=surface,
        tipping_in_range=in_range,
    )


def _goals(scenario: Scenario, surface: Surface, start: Unadjusted) -> dict[Goal, float]:
    goals: dict[Goal, float] = {"zero": 0.0}
    if surface.has_intervals:
        goals["interval"] = 0.0
    if (important := start.study.trial.important_difference) is not None:
        goals["important"] = important if surface.estimate >= 0 else -important
    if threshold := start.default_threshold if scenario.threshold is None else scenario.threshold:
        goals["threshold"] = threshold
    return goals


def _envelope(surface: Surface, ranges: Mapping[Parameter, Span]) -> Span | None:
    axes = np.meshgrid(*(np.linspace(*span, _POINTS_ALONG_A_RANGE) for span in ranges.values()))
    _effect, low, high = surface.along(*(axis.ravel() for axis in axes))
    return None if np.isnan(low).any() else (float(low.min()), float(high.max()))


def _references(scenario: Scenario, basis: ScenarioBasis) -> Iterator[PlacedBenchmark]:
    for each in scenario.references:
        bias = float(omission_bias(each.strength, each.shift, basis.explained_shift or 0.0))
        yield PlacedBenchmark(each.label, Estimate(each.strength), Estimate(each.shift), bias, True, each.source)


def scenario_notices(result: ScenarioResult, study: Study) -> Iterator[Notice]:
    name, field = result.scenario.name, f"sensitivity.{result.index}"
    if result.scenario.suggested:
        message = _(
            "The ranges for “{name}” are the program's starting suggestions. Nobody has confirmed that they are "
            "plausible."
        )
        yield Notice("ranges_unconfirmed", message.format(name=name), "sensitivity", serious=True, field=field)
    if result.guess_is_outside:
        message = _("The best guess for “{name}” lies outside the ranges given as plausible.")
        yield Notice("guess_outside_range", message.format(name=name), "sensitivity", field=field)
    if result.contradicts_reliability:
        message = _("The reliability measured for the proxy of “{name}” lies outside the range given for it.")
        yield Notice("reliability_contradicted", message.format(name=name), "sensitivity", serious=True, field=field)
    if result.envelope is None:
        message = _("For some or all of the ranges for “{name}”, the adjusted effect has no interval.")
        yield Notice("adjusted_without_interval", message.format(name=name), "sensitivity", serious=True, field=field)
    if study.trial.event is None:
        return
    message = _(
        "The sensitivity analysis lets a missing factor change the risk difference along a straight line. For "
        "a yes/no outcome that is an approximation, and it worsens as risks near 0% or 100%."
    )
    yield Notice("linear_approximation", message, "sensitivity")
    if max(-result.lowest.effect.value, result.highest.effect.value) > 1:
        message = _("The ranges for “{name}” reach risk differences beyond 100 points, which are impossible.")
        yield Notice("impossible_adjustment", message.format(name=name), "sensitivity", serious=True, field=field)


def imputation_notices(results: list[ScenarioResult], fit: Fit) -> Iterator[Notice]:
    for scenario in (result.scenario for result in results):
        side = recording_side(scenario)
        if side and getattr(fit.bootstrap.fillings[0], side).size:
            message = _(
                "Missing covariates were imputed without the help of “{name}”, which weakens their relation to "
                "it. If they are closely related, compare with an analysis that drops incomplete rows."
            )
            yield Notice("imputed_without_factor", message.format(name=scenario.name), "sensitivity")
