"""Tipping points: how far one parameter must go, the other held still, to reach a goal."""

from collections.abc import Mapping

import numpy as np

from trialbridge.arrays import Floats
from trialbridge.results import Benchmark, Goal, Point, TippingPoint
from trialbridge.sensitivity.surfaces import Quantity, Surface
from trialbridge.study import Parameter, Span

_FARTHEST_IN_RANGE_WIDTHS = 1e8


def tipping_points(
    surface: Surface,
    goals: Mapping[Goal, float],
    ranges: Mapping[Parameter, Span],
    possible: Mapping[Parameter, Span],
    start: Point,
    benchmarks: tuple[Benchmark, ...],
) -> tuple[TippingPoint, ...]:
    """For each goal and parameter, the solution nearest to `start`, among those that can occur."""
    # Of the interval's two ends, the one that must cross zero for the estimate's sign to come into doubt.
    near_end: Quantity = "low" if surface.estimate >= 0 else "high"
    equations = [each for each in surface.equations(goals) if each[1] in ("effect", near_end)]
    found = []
    for parameter in surface.parameters:
        held = {other: value for other, value in start.items() if other != parameter}

        def path(values: Floats, held: Point = held) -> tuple[Floats, ...]:
            return tuple(np.full_like(values, held[each]) if each in held else values for each in surface.parameters)

        scan = _scan(ranges[parameter], possible[parameter])
        solutions = surface.solutions(path, scan, [equation[1:] for equation in equations])
        for (goal, *_equation), roots in zip(equations, solutions, strict=True):
            low, high = possible[parameter]
            roots = np.array([at for at in roots if low <= at <= high and surface.can_occur({**held, parameter: at})])
            if not roots.size:
                found.append(TippingPoint(goal, parameter, None, held))
                continue
            value = float(roots[np.abs(roots - start[parameter]).argmin()])
            bias = surface.at({**held, parameter: value}).bias
            inside = ranges[parameter][0] <= value <= ranges[parameter][1]
            found.append(TippingPoint(goal, parameter, value, held, inside, bias, *_multiple(bias, benchmarks)))
    return tuple(found)


def _scan(span: Span, possible: Span) -> Floats:
    """Dense over the user's range, and ever sparser out to the limits of the possible."""
    reach = (span[1] - span[0]) * np.append(np.geomspace(0.05, 1e3, 20), [1e5, _FARTHEST_IN_RANGE_WIDTHS])
    scan = np.concatenate([span[0] - reach, np.linspace(*span, 17), span[1] + reach])
    # A proxy's bias has a pole at the lowest possible reliability, so stop just short of it.
    return np.unique(scan.clip(min(possible[0] + 1e-9, span[0]), possible[1]))


def _multiple(bias: float, benchmarks: tuple[Benchmark, ...]) -> tuple[str | None, float | None]:
    """A multiple of a bias that may be zero is noise, so only one whose interval is clear of zero is compared with."""
    clear = next((each for each in benchmarks if each.bias.excludes_zero and each.bias.value), None)
    return (clear.covariate, abs(bias / clear.bias.value)) if clear else (None, None)
