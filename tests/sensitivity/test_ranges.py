import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.frames import codes, study_of
from tests.sensitivity.scenarios import SCENARIOS, covariates_for
from tests.simulation import with_factor
from trialbridge import InputError, analyse
from trialbridge.analysis import Workbench
from trialbridge.progress import silent
from trialbridge.sensitivity.starting_ranges import _rounded


@pytest.fixture(scope="module")
def frames():
    return [
        frame.round(2).assign(
            flat=3, twin=lambda each: 2 * each.x1 + 1, smoker=1 * (frame.index % 4 == 0), sex=1 + frame.index % 2
        )
        for frame in with_factor(np.random.default_rng(0), 200, 200)
    ]


@pytest.fixture
def study(tmp_path, frames):
    def study(name, **changes):
        return study_of(tmp_path, frames, covariates_for(name), sensitivity=[{**SCENARIOS[name], **changes}])

    return study


@pytest.mark.parametrize(
    ("name", "changes", "code", "key", "said"),
    [
        ("unobserved", {"shift": (1, -1)}, "bad_range", "shift", "reversed"),
        ("target_only", {"strength": (2, 2)}, "bad_range", "strength", "empty"),
        ("trial_only", {"target_mean": None}, "no_range", "target_mean", "“U”"),
        ("unobserved", {"guess": {"shift": 1}}, "half_a_guess", "strength", "“frailty”"),
        ("trial_only", {"shift": (0, 1)}, "key_not_for_pattern", "shift", "shift"),
        ("proxy", {"noise_sd": (0, 0.5)}, "key_not_for_pattern", "noise_sd", "both"),
        ("proxy", {"reliability": (0.5, 1.2)}, "impossible_reliability", "reliability", "1.2"),
        ("proxy", {"reliability": (0.1, 1)}, "impossible_reliability", "reliability", "other covariates explain"),
        ("proxy", {"guess": {"reliability": 0}}, "impossible_reliability", "reliability", "impossible"),
        ("proxy", {"reliability": None, "noise_sd": (0, 5)}, "impossible_reliability", "noise_sd", "“P”"),
        ("proxy", {"proxy": "x3"}, "pattern_unsupported", "proxy", "“x3”"),
        ("proxy in the trial", {"covariate": "smoker"}, "pattern_unsupported", "covariate", "“smoker”"),
        ("trial_only", {"covariate": "absent"}, "pattern_unsupported", "covariate", "“trial.csv”"),
        ("target_only", {"covariate": "Y"}, "pattern_unsupported", "covariate", "“target.csv”"),
        ("target_only", {"covariate": "x2"}, "factor_not_missing", "covariate", "“x2”"),
        ("trial_only", {"covariate": "Y"}, "factor_not_missing", "covariate", "“Y”"),
        ("trial_only", {"covariate": "flat"}, "constant_covariate", "covariate", "“flat”"),
        ("trial_only", {"covariate": "twin"}, "collinear", "covariate", "“x1”"),
        ("target_only", {"covariate": "twin"}, "collinear", "covariate", "“x1”"),
        ("target_only", {"predictors": ["x3"]}, "unknown_covariate", "predictors", "“x3”"),
        ("trial_only", {"covariate": "sex", "kind": "yes_no"}, "which_is_yes", "covariate", "“sex”"),
        ("trial_only", {"covariate": "smoker"}, "impossible_prevalence", "target_mean", "0% to 100%"),
        ("target_only", {"covariate": "smoker", "shift": (0, 0.3)}, "impossible_prevalence", "shift", "30%"),
        (
            "unobserved",
            {"kind": "yes_no", "prevalence": 0.2, "shift": (-0.3, 0)},
            "impossible_prevalence",
            "shift",
            "-30%",
        ),
    ],
)
def test_a_bad_scenario_is_refused_by_name(study, name, changes, code, key, said):
    with pytest.raises(InputError) as caught:
        analyse(study(name, **changes))
    assert (caught.value.code, caught.value.field) == (code, f"sensitivity.0.{key}")
    assert said in caught.value.cause
    assert caught.value.remedy


def test_noise_is_another_way_to_give_reliability(study, frames):
    result = analyse(study("proxy", reliability=None, noise_sd=(0, 0.6), guess={"noise_sd": 0.5})).sensitivity[0]
    variance = frames[0].P.var()
    assert result.ranges["reliability"] == pytest.approx((1 - 0.36 / variance, 1))
    assert result.guess.at["reliability"] == pytest.approx(1 - 0.25 / variance)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        *((name, {}) for name in SCENARIOS),
        ("trial_only", {"covariate": "smoker"}),
        ("target_only", {"covariate": "smoker"}),
    ],
)
def test_the_starting_ranges_are_accepted_and_marked_as_suggestions(study, name, changes):
    ranges = Workbench().results(study(name, **changes), silent).bases[0].starting_ranges
    results = analyse(study(name, **changes, **ranges, guess=None, suggested=True))
    assert results.sensitivity[0].ranges == ranges
    assert "ranges_unconfirmed" in codes(results)


@given(centre=st.floats(-2, 2), reach=st.floats(0.001, 3), floor=st.floats(0, 0.98))
def test_a_starting_range_is_always_possible(centre, reach, floor):
    low, high = _rounded((centre - reach, centre + reach), (floor, 1.0))
    assert floor < low < high <= 1


def test_with_no_guess_the_other_parameter_is_held_where_it_tips_soonest(study):
    results = analyse(study("unobserved", strength=(1, 4), shift=(-0.5, 0.2), guess=None))
    point = next(
        each for each in results.sensitivity[0].tipping_points if (each.goal, each.parameter) == ("zero", "shift")
    )
    estimate, strongest = results.main.estimate.value, results.benchmarks[0]
    assert (point.held, point.value) == ({"strength": 4}, pytest.approx(-estimate / 4))
    assert (point.benchmark, point.multiple) == (
        strongest.covariate,
        pytest.approx(estimate / abs(strongest.bias.value)),
    )


def test_a_tipping_point_is_found_far_outside_a_narrow_range_but_not_outside_the_possible(study):
    def zero(**changes):
        results = analyse(study("unobserved", shift=(0, 1e-5), guess={"strength": 1, "shift": 0}, **changes))
        return results.sensitivity[0].tipping_points[0].value, results.main.estimate.value

    value, estimate = zero()
    assert value == pytest.approx(-estimate)
    assert zero(kind="yes_no")[0] is None


def test_the_threshold_is_left_out_when_the_estimate_is_the_trials(tmp_path, frames):
    choices = {"estimation": {"estimator": "ipsw"}, "sensitivity": [SCENARIOS["unobserved"]]}
    assert "threshold" not in analyse(study_of(tmp_path, (frames[0], frames[0][::-1]), **choices)).sensitivity[0].goals
