"""Every line and tipping point satisfies its equation, checked against the sorted draws themselves."""

import numpy as np
import pytest

from tests.frames import study_of
from tests.sensitivity.scenarios import SCENARIOS, covariates_for
from tests.simulation import with_factor
from trialbridge import analyse

RESAMPLES = 399


@pytest.fixture(
    scope="module",
    params=[(name, sign, level) for name in SCENARIOS for sign in (1, -1) for level in (0.9, 0.99)],
    ids=str,
)
def case(request, tmp_path_factory):
    name, sign, level = request.param
    trial, target = (frame.round(2) for frame in with_factor(np.random.default_rng(0), 400, 300))
    if name == "proxy":  # So that the noise hides a loss of effect, which can reach zero.
        trial["Y"] += trial.A * (4 - 6 * trial.U)
    study = study_of(
        tmp_path_factory.mktemp("lines"),
        (trial.assign(Y=sign * trial.Y), target),
        covariates_for(name),
        trial={"important_difference": 1.5},
        estimation={"resamples": RESAMPLES, "level": level},
        sensitivity=[SCENARIOS[name]],
    )
    results = analyse(study)
    assert sign * results.main.estimate.value > 0
    result, rank = results.sensitivity[0], {0.9: 20, 0.99: 2}[level]

    def quantities(point):
        value, *draws = result.landscape.draws(point)
        draws.sort()
        return {
            "effect": value,
            "low": draws[rank - 1],
            "high": draws[-rank],
            "bias": results.main.estimate.value - value,
        }

    return result, quantities, sign


def test_points_on_each_line_satisfy_its_equation(case):
    result, quantities, _sign = case
    spans = dict(result.ranges)
    if list(spans) == ["reliability"]:
        spans["reliability"] = (max(result.basis.proxy_r2, 0) + 1e-6, 1)
    traces = result.landscape.traces(result.goals, *spans.values())
    assert {trace.goal for trace in traces} == {"zero", "interval", "important", "threshold"}
    for trace in traces:
        points = np.column_stack([trace.x, trace.y]) if len(spans) == 2 else trace.x[:, None]
        points = points[~np.isnan(points).any(axis=1)]
        assert len(points)
        for point in points[::7]:
            assert quantities(dict(zip(spans, point, strict=True)))[trace.quantity] == pytest.approx(
                trace.value, abs=1e-7
            )


def test_tipping_points_satisfy_their_equation_and_none_is_nearer(case):
    result, quantities, sign = case
    assert any(each.value is not None for each in result.tipping_points if each.goal == "interval")
    for each in result.tipping_points:
        quantity = {1: "low", -1: "high"}[sign] if each.goal == "interval" else "effect"
        goal = sign * 1.5 if each.goal == "important" else 0

        def gap(value, each=each, quantity=quantity, goal=goal):
            return quantities({**each.held, each.parameter: value})[quantity] - goal

        low, high = result.ranges[each.parameter]
        if each.value is not None:
            assert gap(each.value) == pytest.approx(0, abs=1e-7)
            assert each.within_range == (low <= each.value <= high)
            assert each.bias == pytest.approx(quantities({**each.held, each.parameter: each.value})["bias"])
            start = result.guess.at[each.parameter]
            low, high = start, start + 0.999 * (each.value - start)
        assert len({np.sign(gap(value)) for value in np.linspace(low, high, 15)}) == 1


def test_the_grid_the_extremes_and_the_envelope_agree_with_single_points(case):
    result, quantities, _sign = case
    axes = [np.linspace(*span, 5) for span in result.ranges.values()]
    grid = result.landscape.grid(*axes)
    for row, column in np.ndindex(grid.effect.shape):
        point = dict(zip(result.ranges, (axes[0][column], axes[-1][row]), strict=False))
        assert {name: getattr(grid, name)[row, column] for name in ("effect", "low", "high", "bias")} == pytest.approx(
            quantities(point)
        )
    assert (result.lowest.effect.value, result.highest.effect.value) == pytest.approx(
        (grid.effect.min(), grid.effect.max())
    )
    assert result.envelope == pytest.approx((grid.low.min(), grid.high.max()))
