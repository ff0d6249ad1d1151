"""The odds scale, against its definitions solved the slow way."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import expit, logit
from sklearn.linear_model import LinearRegression

from tests.frames import USUAL, codes, fitted, study_of, surface
from tests.validation.risks import drawn
from trialbridge import InputError, analyse
from trialbridge.figures.sensitivity import sensitivity_figure

GIVEN = {"covariate": "U", "scale": "odds", "prognosis": 0.4}
RANGES = {"shift": (-0.2, 0.3), "strength": (-1, 1)}
FORMS = {
    "number": {"pattern": "unobserved"},
    "yes/no": {"pattern": "unobserved", "kind": "yes_no", "prevalence": 0.4},
    "yes/no in the target": {"pattern": "target_only"},
}


@pytest.fixture(scope="module")
def frames():
    return drawn(0, "yes_no", -0.7)


@pytest.fixture(scope="module")
def fit(frames):
    return fitted(frames, yes_no=True, resamples=399)


def moved(risk, slope, shift, prevalence=None):
    if prevalence is None:
        return expit(logit(risk) + slope * shift)
    absent = brentq(
        lambda r: prevalence * expit(logit(r) + slope) + (1 - prevalence) * r - risk, 1e-9, 1 - 1e-9, xtol=1e-14
    )
    return risk + shift * (expit(logit(absent) + slope) - absent)


@pytest.mark.parametrize("form", FORMS)
def test_given_slopes_move_each_arms_risk(frames, fit, form):
    (trial, target), shift = frames, 0.15
    prevalence = FORMS[form].get("prevalence")
    if form == "yes/no in the target":
        shift -= (
            LinearRegression().fit(target[list(USUAL)], target.U).coef_ @ (target - trial.mean())[list(USUAL)].mean()
        )
        prevalence = target.U.mean() - shift
    control, treated = fit.arm_means["aipsw"][0]
    found = surface(fit, **GIVEN, **FORMS[form]).at({"shift": 0.15, "strength": -0.9})
    assert found.effect.value == pytest.approx(
        moved(treated, -0.5, shift, prevalence) - moved(control, 0.4, shift, prevalence)
    )


@pytest.mark.parametrize("kind", ["related", "yes_no"])
def test_fitted_slopes_come_from_each_arms_regression(kind):
    trial, target = frames = drawn(1, kind, -0.7)
    fit, x = fitted(frames, yes_no=True, resamples=10), list(USUAL)
    expected_mean = LinearRegression().fit(trial[x], trial.U).predict(target[x]).mean()
    risks = []
    for (_arm, rows), risk in zip(trial.groupby("A"), fit.arm_means["aipsw"][0], strict=True):
        slope, own = LinearRegression().fit(rows[[*x, "U"]], rows.Y).coef_[-1], rows.Y.mean()
        absent = own - slope * rows.U.mean()
        if kind == "yes_no":
            risks.append(moved(risk, logit(absent + slope) - logit(absent), 0.7 - expected_mean, expected_mean))
        else:
            risks.append(moved(risk, slope / (own * (1 - own)), 0.7 - expected_mean))
    found = surface(fit, pattern="trial_only", covariate="U", scale="odds").at({"target_mean": 0.7})
    assert found.effect.value == pytest.approx(risks[1] - risks[0])


@pytest.mark.parametrize("form", FORMS)
def test_traced_lines_lie_within_a_twentieth_of_a_standard_error(fit, form):
    found = surface(fit, **GIVEN, **FORMS[form])
    traces = found.traces({"zero": 0.0, "interval": 0.0, "threshold": 0.03}, (-0.35, 0.45), (-4, 4))
    assert {each.quantity for each in traces} == {"effect", "low", "high", "bias"}
    for trace in traces:
        drawn = ~np.isnan(trace.x)
        effect, low, high = found.along(trace.x[drawn], trace.y[drawn])
        value = {"effect": effect, "low": low, "high": high, "bias": found.estimate - effect}[trace.quantity]
        assert (np.abs(value - trace.value) < 0.05 * (high - low) / 3.92).all()


def test_factors_add_their_changes_in_log_odds(tmp_path, frames):
    one = {"pattern": "unobserved", **GIVEN, **RANGES, "guess": {"shift": 0.3, "strength": 0.5}}
    results = analyse(study_of(tmp_path, frames, trial={"event": "1"}, sensitivity=[one, {**one, "covariate": "V"}]))
    control, treated = results.main.control.value, results.main.treated.value
    assert results.joint.effect.value == pytest.approx(moved(treated, 0.9, 0.6) - moved(control, 0.4, 0.6))


def test_risks_that_have_both_reached_one_are_no_tipping_point(tmp_path, frames):
    """With no strength the odds ratio never changes, however far the baseline is pushed."""
    scenario = {"pattern": "unobserved", **GIVEN, **RANGES, "guess": {"shift": 0.1, "strength": 0}}
    result = analyse(study_of(tmp_path, frames, trial={"event": "1"}, sensitivity=[scenario])).sensitivity[0]
    assert [each.value for each in result.tipping_points if (each.goal, each.parameter) == ("zero", "shift")] == [None]


@pytest.mark.parametrize(("scale", "strength"), [("difference", -0.9), ("difference", 3), ("odds", -30)])
def test_only_the_straight_line_can_give_an_impossible_risk(tmp_path, scale, strength):
    ranges = {"shift": (0, 0.4), "strength": sorted((0, strength))}
    scenario = {"pattern": "unobserved", "covariate": "U", "scale": scale, **ranges}
    results = analyse(study_of(tmp_path, drawn(0, "independent", -3.2), trial={"event": "1"}, sensitivity=[scenario]))
    result, is_straight = results.sensitivity[0], scale == "difference"
    risks = [results.main.control.value + each.effect.value for each in (result.lowest, result.highest)]
    assert (min(risks) < -1e-9 or max(risks) > 1) == is_straight
    assert ("impossible_adjustment" in results.conclusion.doubts) == is_straight
    assert ("Impossible outcomes" in sensitivity_figure(results, result).legend) == is_straight


@pytest.mark.parametrize(
    ("kind", "intercept", "warned"), [("skewed", -3.2, True), ("skewed", -0.7, True), ("related", -3.2, False)]
)
def test_a_skewed_factor_is_warned_of(tmp_path, kind, intercept, warned):
    scenario = {"pattern": "trial_only", "covariate": "U", "scale": "odds", "target_mean": (0, 1)}
    study = study_of(tmp_path, drawn(0, kind, intercept), trial={"event": "1"}, sensitivity=[scenario])
    assert ("skewed_factor" in codes(analyse(study))) == warned


@pytest.mark.parametrize(
    ("event", "keys", "code"),
    [(None, {}, "scale_not_for_outcome"), ("1", {"scale": "difference"}, "key_not_for_pattern")],
)
def test_the_odds_scale_needs_a_risk_and_a_prognosis_needs_the_odds_scale(tmp_path, frames, event, keys, code):
    scenario = {"pattern": "unobserved", **GIVEN, **RANGES, **keys}
    with pytest.raises(InputError) as caught:
        analyse(study_of(tmp_path, frames, trial={"event": event}, sensitivity=[scenario]))
    assert caught.value.code == code


def test_pure_noise_in_the_trial_does_not_move_an_estimate_that_a_straight_line_misfits(tmp_path):
    """The risk is steep in x1 and the target far out, so Robinson's effect is nowhere near the main estimate."""
    random = np.random.default_rng(0)
    trial, target = (frame.assign(U=random.standard_normal(len(frame))) for frame in drawn(0, "independent", 0))
    trial["Y"] = 1 * (random.random(len(trial)) < expit(2.5 * trial.x1 + trial.A))
    scenario = {"pattern": "trial_only", "covariate": "U", "target_mean": (-1, 1), "guess": {"target_mean": 0}}
    study = study_of(
        tmp_path, (trial, target.assign(x1=0.4 * target.x1 + 1.6)), ["x1"], trial={"event": "1"}, sensitivity=[scenario]
    )
    assert abs(analyse(study).sensitivity[0].guess.bias) < 0.002
