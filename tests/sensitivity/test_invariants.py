"""Units and origins change nothing but their own axis; swapping the arms only flips signs."""

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from tests.frames import study_of
from tests.sensitivity.scenarios import SCENARIOS, covariates_for
from tests.simulation import with_everything
from trialbridge import analyse

SECOND = {
    "pattern": "unobserved",
    "covariate": "smoking",
    "strength": (0, 2),
    "shift": (0, 1),
    "guess": {"strength": 1, "shift": 0.3},
}
DESIGNS = [{}, {"outcome": "event", "event": "1"}, {"cluster": "ward"}, {"stratum": "block"}]
units = st.tuples(st.sampled_from([1e-6, 0.1, 12.0, 1e6]), st.sampled_from([0.0, -7.0, 300.0]))


def run(folder, frames, name, scenario, trial, second=SECOND, **estimation):
    study = study_of(
        folder,
        frames,
        (*covariates_for(name), "c"),
        trial={"important_difference": 0.5, **trial},
        estimation={"resamples": 60, **estimation},
        sensitivity=[scenario, second],
    )
    return analyse(study)


def figures(results, sign=1, axes=None):
    """Everything that must not change, once signs and the factor's axes are put back."""

    def signed(estimate):
        return [sign * estimate.value, *sorted(sign * end for end in (estimate.low, estimate.high) if end is not None)]

    result, positivity = results.sensitivity[0], results.positivity
    found = {name: signed(results.estimates[name].estimate) for name in ("trial", "g_formula", "ipsw", "aipsw")}
    found["diagnostics"] = [
        positivity.effective_sample_size,
        positivity.generalizability_index,
        results.covariance.chi2,
    ]
    found["balance"] = [row.after for row in results.balance]
    found["guess"] = [sign * result.guess.bias, *signed(result.guess.effect)]
    found["extremes"] = sorted(sign * each.effect.value for each in (result.lowest, result.highest))
    found["envelope"] = sorted(sign * end for end in result.envelope or ())
    found["joint"] = [sign * results.joint.bias, *signed(results.joint.effect)]
    found["threshold"] = [result.goals.get("threshold")]
    for each in results.benchmarks:
        found[each.covariate] = [
            *signed(each.bias),
            *signed(each.strength),
            each.shift.value,
            sign * each.change_when_dropped,
        ]
    for each in result.tipping_points:
        scale, origin = (axes or {}).get(each.parameter, (1, 0))
        place = None if each.value is None else (each.value - origin) / scale
        found[each.goal, each.parameter] = [place, each.multiple, each.within_range]
    found["words"] = [positivity.verdict, *(notice.code for notice in results.warnings)]
    return found


def assert_same(first, second):
    assert list(first) == list(second)
    for name in first:
        close = [pytest.approx(each, rel=1e-5, abs=1e-6) if isinstance(each, float) else each for each in first[name]]
        assert second[name] == close, name


def on_axes(scenario, axes):
    changed = {**scenario, "guess": dict(scenario["guess"])}
    for parameter in set(axes) & set(scenario):
        scale, origin = axes[parameter]
        changed[parameter] = sorted(end * scale + origin for end in scenario[parameter])
        changed["guess"][parameter] = scenario["guess"][parameter] * scale + origin
    return changed


@pytest.mark.parametrize("name", SCENARIOS)
@settings(max_examples=5, phases=[Phase.generate])
@given(seed=st.integers(0, 1000), design=st.sampled_from(DESIGNS), of_x1=units, of_factor=units, of_proxy=units)
def test_units_and_origins_change_only_their_own_axis(tmp_path_factory, name, seed, design, of_x1, of_factor, of_proxy):
    folder, frames = tmp_path_factory.mktemp("units"), with_everything(np.random.default_rng(seed), 200, 150)
    changes = {"x1": of_x1, "U": of_factor, "P": of_proxy}
    converted = [
        frame.assign(**{column: (frame[column] + origin) * scale for column, (scale, origin) in changes.items()})
        for frame in frames
    ]
    scale, origin = of_factor
    axes = {"shift": (scale, 0), "strength": (1 / scale, 0), "target_mean": (scale, origin * scale)}
    before = run(folder, frames, name, SCENARIOS[name], design)
    after = run(folder, converted, name, on_axes(SCENARIOS[name], axes), design)
    assert_same(figures(before), figures(after, axes=axes))


@pytest.mark.parametrize("name", SCENARIOS)
@settings(max_examples=5, phases=[Phase.generate])
@given(seed=st.integers(0, 1000), design=st.sampled_from(DESIGNS), impute=st.booleans())
def test_swapping_the_arms_flips_signs_and_nothing_else(tmp_path_factory, name, seed, design, impute):
    folder, frames = tmp_path_factory.mktemp("arms"), with_everything(np.random.default_rng(seed), 200, 150)
    frames[0].loc[:14, "x2"] = np.nan
    estimation = {"missing_values": "impute" if impute else "drop", "imputations": 5}
    axes = {"strength": (-1, 0)}
    before = run(folder, frames, name, SCENARIOS[name], design, **estimation)
    swapped = {**design, "treated": "0", "control": "1"}
    after = run(
        folder, frames, name, on_axes(SCENARIOS[name], axes), swapped, second=on_axes(SECOND, axes), **estimation
    )
    assert_same(figures(before), figures(after, -1, axes))
