"""Ranges for a user to start from."""

import math

from trialbridge.results import Benchmark, ScenarioBasis
from trialbridge.sensitivity.ranges import possible_values
from trialbridge.study import Parameter, Span

_LEAST_SHIFT_IN_SDS = 0.2
_LARGEST_YES_NO_SD = 0.5


def starting_ranges(
    parameters: tuple[Parameter, ...], basis: ScenarioBasis, benchmarks: tuple[Benchmark, ...]
) -> dict[Parameter, Span]:
    """As strong as the strongest recorded covariate, and as shifted as the most shifted, either way."""
    factor, ranges = basis.factor, dict[Parameter, Span]()
    possible = {parameter: possible_values(parameter, basis) for parameter in parameters}
    sd = factor.sd or (_LARGEST_YES_NO_SD if factor.yes_no else None)
    if sd is not None:
        reach = sd * max([_LEAST_SHIFT_IN_SDS, *(abs(each.shift.value) for each in benchmarks)])
        centre = basis.explained_shift or 0.0
        ranges["shift"] = (centre - reach, centre + reach)
        centre += factor.trial_mean or 0.0
        ranges["target_mean"] = (centre - reach, centre + reach)
        if strongest := max((abs(each.strength.value) / sd for each in benchmarks), default=0):
            ranges["strength"] = (-strongest, strongest)
    if "reliability" in possible:
        floor = possible["reliability"][0]
        measured = basis.measured_reliability.value if basis.measured_reliability else 0.0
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
