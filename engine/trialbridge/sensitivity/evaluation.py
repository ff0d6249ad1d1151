"""A fitted scenario, evaluated for whatever ranges the user gives. It needs only the fit's arm means."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np

from trialbridge.estimation.bootstrap import Draws, standard_error
from trialbridge.estimation.fit import Fit
from trialbridge.results import Benchmark, Estimate, Goal, PlacedBenchmark, ScenarioBasis, ScenarioResult
from trialbridge.sensitivity.patterns import FittedScenario, parameters_of
from trialbridge.sensitivity.ranges import checked_guess, checked_ranges, possible_values
from trialbridge.sensitivity.surfaces import Response, Surface, surface_of
from trialbridge.sensitivity.tipping import tipping_points
from trialbridge.study import Parameter, Scenario, Span, Study

NEGLIGIBLE_GAP_IN_ERRORS = 0.1
_POINTS_ALONG_A_RANGE = 9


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

    def response(self, scenario: Scenario, fitted: FittedScenario) -> Response:
        move = partial(fitted.move, scenario)
        return Response(parameters_of(scenario), move, self.estimate, self.study.estimation.level)


def evaluate_scenario(
    index: int, fitted: FittedScenario, basis: ScenarioBasis, limits: ScenarioBasis, start: Unadjusted
) -> ScenarioResult:
    """The ranges must lie within what `limits` allows."""
    scenario = start.study.sensitivity[index]
    ranges, guess = checked_ranges(scenario, limits), checked_guess(scenario, limits)
    possible = {parameter: possible_values(parameter, limits) for parameter in ranges}
    surface = surface_of(start.response(scenario, fitted))
    # The effect is monotone in each parameter, so its extremes are at corners.
    corners = [surface.at(dict(zip(ranges, corner, strict=True))) for corner in product(*ranges.values())]
    lowest = min(corners, key=lambda corner: corner.effect.value)
    highest = max(corners, key=lambda corner: corner.effect.value)
    least_favourable = lowest if surface.estimate >= 0 else highest
    goals = _goals(scenario, surface, start)
    in_range = None
    if lowest.effect.value <= 0 <= highest.effect.value:
        from_corner = tipping_points(surface, {"zero": 0.0}, ranges, possible, least_favourable.at, start.benchmarks)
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
        tipping_points=tipping_points(surface, goals, ranges, possible, guess or least_favourable.at, start.benchmarks),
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
        bias = -each.strength * (each.shift - (basis.explained_shift or 0.0))
        yield PlacedBenchmark(each.label, Estimate(each.strength), Estimate(each.shift), bias, True, each.source)
