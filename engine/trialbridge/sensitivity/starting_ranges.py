"""Ranges for a user to start from. They are wide enough to reach no effect, so that they cannot flatter the answer."""

import math

from trialbridge.results import ScenarioBasis
from trialbridge.sensitivity.evaluation import Unadjusted
from trialbridge.sensitivity.patterns import parameters_of
from trialbridge.sensitivity.ranges import real_values
from trialbridge.sensitivity.scales import scale_of
from trialbridge.study import Parameter, Scenario, Span

_LARGEST_YES_NO_SD = 0.5
_ANYTHING = (-math.inf, math.inf)


def starting_ranges(scenario: Scenario, basis: ScenarioBasis, start: Unadjusted) -> dict[Parameter, Span]:
    """A shift of at least one SD either way, and a strength as large as any recorded covariate's could be."""
    factor, ranges = basis.factor, dict[Parameter, Span]()
    possible = {parameter: real_values(parameter, basis) for parameter in parameters_of(scenario)}
    sd, centre = factor.sd or (_LARGEST_YES_NO_SD if factor.yes_no else None), basis.explained_shift or 0.0
    if sd is not None:
        # In whole SDs, since a benchmark's exact shift could give away a small count.
        reach = sd * math.ceil(max([1, *(abs(each.shift.value) for each in start.benchmarks)]))
        ranges["shift"] = (centre - reach, centre + reach)
        mean = _LARGEST_YES_NO_SD if factor.trial_mean is None else factor.trial_mean + centre
        ranges["target_mean"] = (mean - reach, mean + reach)
    if "reliability" in possible:
        floor = possible["reliability"][0]
        measured = basis.measured_reliability.value if basis.measured_reliability else 0.0
        centre = measured if measured > floor else floor + 0.7 * (1 - floor)
        reach = min(0.15, (centre - floor) / 2)
        ranges["reliability"] = (centre - reach, centre + reach)
    found = {name: _rounded(ranges[name], limits) for name, limits in possible.items() if name in ranges}
    if "strength" in possible and sd is not None:
        farthest = max(abs(end - centre) for end in found.get("shift", (centre + sd,)))
        if strength := _strongest(scenario, start, sd, farthest):
            found["strength"] = scale_of(scenario).round_range(_rounded((-strength, strength), _ANYTHING))
    return found if len(found) == len(possible) else {}


def _strongest(scenario: Scenario, start: Unadjusted, sd: float, farthest_shift: float) -> float:
    scale = scale_of(scenario)
    strengths = filter(None, map(scale.benchmark_strength, start.benchmarks))
    limits = [abs(end) for each in strengths for end in (each.value, each.low, each.high) if end is not None]
    cancelling = abs(scale.effect(start.arms, start.sizes)) / min(sd, farthest_shift)
    return max([cancelling, *(limit / sd for limit in limits if math.isfinite(limit))])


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
