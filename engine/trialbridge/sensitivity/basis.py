"""What the data say about a scenario before the user gives any range."""

import math
from dataclasses import replace

from trialbridge.estimation.bootstrap import summarise
from trialbridge.privacy import Privacy
from trialbridge.results import (
    Benchmark,
    Covariance,
    CovarianceDifference,
    Factor,
    PlacedBenchmark,
    ScenarioBasis,
    StrengthSuggestion,
)
from trialbridge.sensitivity.fitted import FittedScenario
from trialbridge.study import Parameter, Scenario, Span

_ANYTHING = (-math.inf, math.inf)
_LEAST_SHIFT_IN_SDS = 0.2
_LARGEST_YES_NO_SD = 0.5


def describe_basis(
    scenario: Scenario,
    fitted: FittedScenario,
    benchmarks: tuple[Benchmark, ...],
    effect_variance: float,
    covariance: Covariance,
    level: float,
    privacy: Privacy,
) -> ScenarioBasis:
    factor, has_strength_axis = fitted.factor, "strength" in scenario.parameters
    rough = factor
    if privacy.is_small(fitted.rarest_count):
        factor, rough = replace(factor, sd=None, trial_mean=None, target_mean=None), _roughly(factor)
    possible = {parameter: _possible(parameter, factor, fitted.proxy_r2) for parameter in scenario.parameters}
    suggestion = None
    if fitted.partial_f is not None:
        strength = None if fitted.suggested_strength is None else summarise(fitted.suggested_strength, level)
        suggestion = StrengthSuggestion(scenario.predictors, fitted.partial_f, strength)
    r2_scale = factor.sd**2 / effect_variance if has_strength_axis and factor.sd and effect_variance > 0 else None
    reliability = fitted.measured_reliability
    return ScenarioBasis(
        factor=factor,
        possible=possible,
        starting_ranges=_starting_ranges(replace(fitted, factor=rough), benchmarks, possible),
        benchmarks=_placed(benchmarks, factor, fitted.explained_shift or 0.0) if has_strength_axis else (),
        explained_shift=fitted.explained_shift,
        strength=None if fitted.strength is None else summarise(fitted.strength, level),
        measured_reliability=None if reliability is None else summarise(reliability, level),
        proxy_r2=fitted.proxy_r2,
        r2_per_squared_strength=r2_scale,
        imputation=fitted.imputation,
        suggestion=suggestion,
        relevant_differences=_by_relevance(covariance.differences, fitted),
    )


def _roughly(factor: Factor) -> Factor:
    """Enough to suggest a range from, and too little to count patients by."""
    if not factor.yes_no:
        return Factor(yes_no=False)
    return Factor(yes_no=True, trial_mean=None if factor.trial_mean is None else round(factor.trial_mean))


def _possible(parameter: Parameter, factor: Factor, proxy_r2: float | None) -> Span:
    if parameter == "reliability":
        return max(proxy_r2 or 0.0, 0.0), 1.0
    if not factor.yes_no or parameter == "strength":
        return _ANYTHING
    if parameter == "target_mean":
        return 0.0, 1.0
    if factor.target_mean is not None:
        return factor.target_mean - 1, factor.target_mean
    return (-1.0, 1.0) if factor.trial_mean is None else (-factor.trial_mean, 1 - factor.trial_mean)


def _placed(benchmarks: tuple[Benchmark, ...], factor: Factor, explained_shift: float) -> tuple[PlacedBenchmark, ...]:
    """Adding c to the shift puts each point on the bias that omitting its covariate would cause."""
    if factor.sd is None:
        return ()
    return tuple(
        PlacedBenchmark(
            label=each.covariate,
            strength=each.strength.scaled(1 / factor.sd),
            shift=each.shift.scaled(factor.sd, explained_shift),
            bias=each.bias.value,
            from_literature=False,
        )
        for each in benchmarks
    )


def _starting_ranges(
    fitted: FittedScenario, benchmarks: tuple[Benchmark, ...], possible: dict[Parameter, Span]
) -> dict[Parameter, Span]:
    """As strong as the strongest recorded covariate, and as shifted as the most shifted, either way."""
    factor, ranges = fitted.factor, dict[Parameter, Span]()
    sd = factor.sd or (_LARGEST_YES_NO_SD if factor.yes_no else None)
    if sd is not None:
        reach = sd * max([_LEAST_SHIFT_IN_SDS, *(abs(each.shift.value) for each in benchmarks)])
        centre = fitted.explained_shift or 0.0
        ranges["shift"] = (centre - reach, centre + reach)
        centre += factor.trial_mean or 0.0
        ranges["target_mean"] = (centre - reach, centre + reach)
        if strongest := max((abs(each.strength.value) / sd for each in benchmarks), default=0):
            ranges["strength"] = (-strongest, strongest)
    if "reliability" in possible:
        floor = possible["reliability"][0]
        measured = 0.0 if fitted.measured_reliability is None else float(fitted.measured_reliability[0])
        centre = measured if measured > floor else floor + 0.7 * (1 - floor)
        reach = min(0.15, (centre - floor) / 2)
        ranges["reliability"] = (centre - reach, centre + reach)
    if len(set(possible) & set(ranges)) < len(possible):
        return {}
    return {parameter: _rounded(ranges[parameter], limits) for parameter, limits in possible.items()}


def _rounded(span: Span, limits: Span) -> Span:
    """Outwards to round numbers, but no further than is possible."""
    width = min(span[1] - span[0], limits[1] - limits[0])
    centre = min(max((span[0] + span[1]) / 2, limits[0]), limits[1])
    decimals = 1 - math.floor(math.log10(width))
    step = 10.0**-decimals
    # The lowest reliability is itself impossible, so the range starts above its limit.
    low = math.floor(max(centre - width / 2, limits[0] + step * (1 + 1e-9)) / step)
    high = math.ceil(min(centre + width / 2, limits[1]) / step - 1e-9)
    if high * step > limits[1] + 1e-12:
        high -= 1
    return round(low * step, decimals), round(high * step, decimals)


def _by_relevance(
    differences: tuple[CovarianceDifference, ...], fitted: FittedScenario
) -> tuple[CovarianceDifference, ...]:
    if not fitted.relevance:
        return ()

    def weight(difference: CovarianceDifference) -> float:
        names = (difference.first, difference.second or difference.first)
        return difference.size * max(fitted.relevance.get(name, 0.0) for name in names)

    return tuple(sorted(differences, key=weight, reverse=True))
