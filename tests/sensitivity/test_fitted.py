"""The patterns against a naive refit, and against published values."""

import numpy as np
import pandas as pd
import pytest

from tests import naive
from tests.frames import USUAL, fit_of, fit_scenario, fitted, refits, study_of, surface
from tests.simulation import covariates, paper, with_everything, with_factor, with_outcome
from tests.validation import paper as tables
from tests.validation.published import case
from trialbridge import analyse
from trialbridge.estimation import forest
from trialbridge.progress import silent
from trialbridge.sensitivity.from_rows.benchmarks import fit_benchmarks
from trialbridge.study import Covariate, Scenario

OTHERS = (*USUAL, "c")
POINT = {"strength": 2.5, "shift": 0.5, "target_mean": 0.7, "reliability": 0.85}


@pytest.mark.parametrize("design", ["plain", "yes/no", "strata, clusters and weights"])
def test_every_draw_equals_a_naive_refit(tmp_path, design):
    trial, target = with_everything(np.random.default_rng(0))
    target.loc[:30, "U"] = np.nan if design == "plain" else target.U[:31]
    choices = {"trial": {}, "target": {}}
    if design == "yes/no":
        trial["Y"], choices["trial"] = trial.event, {"event": "1"}
    elif design != "plain":
        trial["stratum"], target["weight"] = trial.block, target.survey
        choices = {"trial": {"stratum": "stratum", "cluster": "site"}, "target": {"weight": "weight"}}
    without, with_proxy = (
        fit_of(study_of(tmp_path, (trial, target), names, estimation={"resamples": 10}, **choices))
        for names in (OTHERS, (*OTHERS, "P"))
    )
    drawn = list(naive.resamples(without, trial, target))

    def expect(found, function, *arguments):
        assert found == pytest.approx([function(*frames, OTHERS, *arguments) for frames in drawn], abs=1e-6)

    def biases(fit, **scenario):
        return fit.contrast("aipsw") - surface(fit, covariate="U", **scenario).draws(POINT)

    expect(biases(without, pattern="target_only"), naive.target_only_bias, 2.5, 0.5)
    expect(biases(without, pattern="trial_only"), naive.trial_only_bias, {"U": 0.7})
    expect(biases(with_proxy, pattern="proxy", proxy="P"), naive.proxy_bias, 0.85)
    expect(biases(with_proxy, pattern="proxy", proxy="P", recorded_in="trial"), naive.proxy_bias, 0.85, 0.5)
    expect(fit_benchmarks(without, silent).bias[:, 1], naive.benchmark_bias, "x2")
    assert biases(without, pattern="unobserved") == pytest.approx([-2.5 * 0.5] * 11)
    if design != "plain":
        scenario = Scenario(pattern="target_only", covariate="U", predictors=("x1",))
        expect(refits(scenario, without).suggested_strength, naive.suggested_strength, "x1")


def assert_means(experiment, repetitions, expected):
    """Within four standard errors, plus the 0.05 to which the expected values are rounded."""
    found = tables.repeated(experiment, repetitions)
    for name, value in expected.items():
        error = found[name].std(ddof=1) / np.sqrt(repetitions)
        assert found[name].mean() == pytest.approx(value, abs=4 * error + (0.001 if "Box" in name else 0.05)), name


def test_the_papers_simulation_without_each_covariate():
    biases = {
        "X1": (-3.0, -2.9),
        "X3": (2.15, 2.04),
        "X1 and X5": (-8.4, -8.1),
        "X2": (0, 0),
        "X4": (0, 0),
        "X5": (0, 0),
    }
    expected = {
        f"{kind} without {name}": value
        for name, pair in biases.items()
        for kind, value in zip(("Bias", "Theorem 1"), pair, strict=True)
    }
    assert_means(tables.omissions, 20, {"Trial effect": 44, "G-formula, every covariate": 50, **expected})


def test_the_papers_simulation_at_each_correlation():
    expected = {}
    for correlation, bias, strength in ((0.05, -8.32, 1.3), (0.5, -6.29, 14.7), (0.95, -0.81, 28.4)):
        expected[f"Bias without X1, correlation {correlation}"] = bias
        expected[f"δ₅ without X1, correlation {correlation}"] = strength
    assert_means(tables.correlations, 20, expected)


def test_the_papers_procedure_3_and_that_imputing_gains_nothing():
    expected = {f"Procedure 3 at μ = {mean}": 20 + 30 * mean for mean in tables.MEANS}
    assert_means(
        tables.partly_recorded, 20, {**expected, "Gain from imputing X1 in the target": 0, "δ₁ suggested from X5": 30}
    )


def test_the_papers_box_m_as_selection_strengthens():
    expected = zip((0, -0.4, -0.8, -1.2), (0.44, 0.31, 0.04, 0.0001), strict=True)
    assert_means(tables.box_tests, 40, {f"Box's M p, selection coefficient {each}": p for each, p in expected})


def test_a_proxys_bias_grows_with_its_noise_as_both_formulas_say():
    """X5 leaves 0.36 of X1's variance, and −3.0 of bias, of which noise keeps the share σ²/(σ² + 0.36)."""
    kinds = ("Bias with a proxy", "Formula from the proxy alone", "Formula with X1 in the trial")
    expected = {f"{kind}, noise SD {sd}": -3.0 * sd**2 / (sd**2 + 0.36) for kind in kinds for sd in tables.NOISES}
    assert_means(tables.proxies, 20, expected)


@pytest.mark.parametrize(("learner", "within"), [("linear", 3.0), ("forest", 1.5)])
def test_robinson_recovers_the_strength_under_a_curved_baseline(monkeypatch, learner, within):
    """The baseline has an SD of about 30, so the linear learner's standard error is near 1.1."""
    monkeypatch.setattr(forest, "TREES", 12)
    frames = paper(np.random.default_rng(0), baseline=lambda x: 10 * x[:, 0] ** 2 + 20 * np.sin(2 * x[:, 1]))
    fit = fitted((frames[0], frames[1][:500]), ("X2", "X3"), resamples=10, learner=learner)
    strength = fit_scenario(Scenario(pattern="trial_only", covariate="X1"), fit).slopes.strength
    assert strength[0] == pytest.approx(30, abs=within)


def test_stars_procedure_3_imputation_and_refused_suggestion(reference):
    study = case(reference, "star-partial", resamples=10)
    in_target, in_trial = analyse(study).sensitivity
    assert (in_trial.lowest.effect.value, in_trial.highest.effect.value) == pytest.approx((9.62, 16.72), abs=0.005)
    assert (in_trial.basis.imputation.imputed, in_trial.basis.imputation.without) == pytest.approx(
        (10.24, 5.87), abs=0.005
    )
    assert in_target.basis.imputation.imputed == pytest.approx(5.87, abs=0.005)
    with_age = study.but(
        covariates=[*study.covariates, Covariate(name="age", kind="number")],
        sensitivity=[study.sensitivity[0].but(predictors=["age"])],
    )
    suggestion = analyse(with_age).bases[0].suggestion
    assert (suggestion.partial_f, suggestion.strength) == (pytest.approx(0.2, abs=0.05), None)


def test_stars_benchmark_by_formula_and_by_refit(reference):
    scenario = {"pattern": "unobserved", "covariate": "U", "sd": 2, "strength": (0, 1), "shift": (0, 1)}
    results = analyse(case(reference, "star-complete", resamples=10).but(sensitivity=[scenario]))
    benchmark = next(each for each in results.benchmarks if each.covariate == "g1surban")
    assert (benchmark.bias.value, benchmark.change_when_dropped) == pytest.approx((-2.9, -7.2), abs=0.05)


def test_each_benchmark_lies_on_the_bias_that_omitting_it_would_cause(tmp_path):
    frames = with_everything(np.random.default_rng(0))
    scenario = {"pattern": "target_only", "covariate": "U", "strength": (0, 1), "shift": (0, 1)}
    result = analyse(study_of(tmp_path, frames, OTHERS, sensitivity=[scenario])).sensitivity[0]
    assert len(result.basis.benchmarks) == 4
    for each in result.basis.benchmarks:
        assert result.landscape.at({"strength": each.strength.value, "shift": each.shift.value}).bias == pytest.approx(
            each.bias
        )
    x = naive.matrices(*frames, OTHERS)
    explained = (x[1] @ naive.robinson(frames[0], x[0])[1:]).var()
    assert result.basis.r2_per_squared_strength == pytest.approx(frames[1].U.var(ddof=0) / explained)


@pytest.mark.parametrize("side", [0, 1])
def test_reliability_is_measured_where_one_source_has_both(side):
    frames = with_factor(np.random.default_rng(0))
    frames[side].loc[:50, "U"] = np.nan
    scenario = Scenario(pattern="proxy", covariate="U", proxy="P", recorded_in=("trial", "target")[side])
    found = fit_scenario(scenario, fitted(frames, (*USUAL, "P"), resamples=10))
    assert found.reliability[0] == pytest.approx(frames[side].U.corr(frames[side].P) ** 2)


def test_the_joint_bias_sums_factors_and_fits_the_trials_together(tmp_path):
    random = np.random.default_rng(0)
    trial, target = covariates(random, 300, 300)
    trial["U"] = random.standard_normal(300)
    trial["V"] = trial.U + random.standard_normal(300)
    trial = with_outcome(random, trial, trial.x1, 2 * trial.U + trial.V)
    unobserved = {"pattern": "unobserved", "strength": (0, 4), "shift": (0, 1), "guess": {"strength": 3, "shift": 0.5}}
    in_trial = {"pattern": "trial_only", "target_mean": (0, 1), "guess": {"target_mean": 0.5}}
    scenarios = [
        {**in_trial, "covariate": "U"},
        {**in_trial, "covariate": "V"},
        {**unobserved, "covariate": "frailty"},
        {**unobserved, "covariate": "Frailty"},
        {**unobserved, "covariate": "smoking", "joint": False},
    ]
    results = analyse(study_of(tmp_path, (trial, target), sensitivity=scenarios))
    expected = results.main.estimate.value - naive.trial_only_bias(trial, target, USUAL, {"U": 0.5, "V": 0.5}) + 3 * 0.5
    assert results.joint.factors == ("U", "V", "frailty")
    assert results.joint.effect.value == pytest.approx(expected)
    assert results.joint.bias == pytest.approx(results.main.estimate.value - expected)
    assert results.joint.effect.low < expected < results.joint.effect.high
    assert abs(sum(each.guess.bias for each in results.sensitivity[:3]) - results.joint.bias) > 0.5


def test_a_yes_no_factor_is_read_as_a_prevalence(tmp_path):
    trial, target = with_factor(np.random.default_rng(0), 300, 200)
    trial["U"] = 1 * (trial.U > 0.3)
    worded = trial.assign(U=pd.Series(["No", "Yes"])[trial.U].to_numpy())
    scenario = {"pattern": "trial_only", "covariate": "U", "target_mean": (0, 1), "guess": {"target_mean": 0.9}}
    result = analyse(study_of(tmp_path, (worded, target), sensitivity=[scenario])).sensitivity[0]
    assert (result.basis.factor.present, result.basis.factor.trial_mean) == ("Yes", pytest.approx(trial.U.mean()))
    assert result.guess.bias == pytest.approx(naive.trial_only_bias(trial, target, USUAL, {"U": 0.9}))
