import numpy as np
import pytest

from tests.frames import USUAL, codes, fit_of, fitted, study_of
from tests.simulation import shifted, with_everything, yes_no
from tests.validation.designs import curved_effect
from tests.validation.published import case
from trialbridge import analyse
from trialbridge.estimation.bootstrap import standard_error, summarise
from trialbridge.estimation.cautions import estimation_notices


def test_star_with_the_papers_unnormalized_weights(reference):
    study = case(reference, "star-complete", normalize_weights=False, resamples=10)
    results = analyse(study)
    assert results.estimates.ipsw.estimate.value == pytest.approx(-81.9, abs=0.05)
    assert "unnormalized_weights" in codes(results)
    halved = analyse(study.but(trial=study.trial.but(treatment_probability=0.5)))
    assert halved.estimates.ipsw.estimate.value == pytest.approx(-271, abs=0.5)
    assert "probability_mismatch" in codes(halved)


def test_star_resampled_by_class(reference):
    """The published ends are themselves from resampling: with 1,000 resamples each has an error of about 1."""
    study = case(reference, "star-complete", resamples=4000)
    results = analyse(study.but(trial=study.trial.but(cluster="g1tchid")))
    assert results.rows.assigned_by_cluster
    assert (results.main.estimate.low, results.main.estimate.high) == pytest.approx((-6, 38), abs=2.5)


def test_zepids_risk_ratio(reference):
    assert analyse(case(reference, "zepid", resamples=10)).main.ratio.value == pytest.approx(1.097139, abs=1e-6)


def test_risks_ratio_and_number_needed_follow_from_the_counts(tmp_path):
    trial, target = yes_no(np.random.default_rng(0))
    effect = analyse(study_of(tmp_path, (trial, target), trial={"event": "1"})).estimates.trial
    control, treated = trial.groupby("A").Y.mean()
    assert (effect.control.value, effect.treated.value) == pytest.approx((control, treated))
    assert effect.ratio.value == pytest.approx(treated / control)
    assert effect.number_needed.value == pytest.approx(1 / (treated - control))
    assert effect.number_needed.at_low == pytest.approx(1 / effect.estimate.low)


def test_the_trials_standard_error_is_welchs():
    trial, target = shifted(np.random.default_rng(0), 400, 50)
    welch = np.sqrt((trial.groupby("A").Y.var() / trial.groupby("A").size()).sum())
    assert standard_error(fitted((trial, target), resamples=4000).contrast("trial")) == pytest.approx(welch, rel=0.04)


@pytest.mark.parametrize(("level", "ends"), [(0.95, (25, 975)), (0.9, (50, 950)), (0.99, (5, 995))])
def test_the_interval_runs_between_order_statistics(level, ends):
    estimate = summarise(np.append(500.0, np.random.default_rng(0).permutation(999) + 1), level)
    assert (estimate.low, estimate.high) == ends


@pytest.mark.parametrize(("failures", "given"), [(5, True), (6, False)])
def test_an_interval_is_withheld_above_five_percent_of_failures(failures, given):
    draws = np.append(np.arange(101.0 - failures), [np.nan] * failures)
    assert (summarise(draws, 0.9).low is not None) == given


def test_frequency_weights_equal_expanded_rows(tmp_path):
    trial, target = with_everything(np.random.default_rng(0))
    scenario = {"pattern": "target_only", "covariate": "U", "strength": (-1, 1), "shift": (-1, 1), "predictors": ["x1"]}
    shared = {"covariates": (*USUAL, "c"), "sensitivity": [scenario], "estimation": {"resamples": 1500}}
    counted, expanded = (
        analyse(
            study_of(tmp_path / "a", (trial, target), target={"weight": "times", "weight_kind": "frequency"}, **shared)
        ),
        analyse(study_of(tmp_path / "b", (trial, target.loc[target.index.repeat(target.times)]), **shared)),
    )

    def figures(results):
        positivity, basis = results.positivity, results.sensitivity[0].basis
        return [
            *(results.estimates[name].estimate.value for name in ("g_formula", "ipsw", "aipsw")),
            *(positivity.generalizability_index, positivity.effective_sample_size, positivity.reasons[1].value),
            *(figure for row in results.balance for figure in (row.before, row.after, row.target_count or 0)),
            *(results.covariance.chi2, basis.explained_shift, basis.suggestion.partial_f, basis.factor.sd),
            *(each.bias.value for each in results.benchmarks),
        ]

    assert figures(counted) == pytest.approx(figures(expanded), abs=1e-7)
    widths = [each.benchmarks[0].shift.high - each.benchmarks[0].shift.low for each in (counted, expanded)]
    assert widths[0] == pytest.approx(widths[1], rel=0.1)


def test_the_scale_of_survey_weights_changes_nothing(tmp_path):
    trial, target = with_everything(np.random.default_rng(0))
    first, second = (
        fit_of(study_of(tmp_path, (trial, target.assign(survey=target.survey * scale)), target={"weight": "survey"}))
        for scale in (1, 1e6)
    )
    assert first.contrast("aipsw") == pytest.approx(second.contrast("aipsw"))


def test_a_cap_is_disclosed_and_leaves_the_verdict(tmp_path):
    frames = shifted(np.random.default_rng(0), shifts=np.array([1.5, 0, 0]))
    plain, capped = (analyse(study_of(tmp_path, frames, estimation={"weight_cap": cap})) for cap in (None, 2))
    assert "weights_capped" in codes(capped) - codes(plain)
    assert capped.positivity.reasons == plain.positivity.reasons
    assert capped.positivity.weights.capped > 10
    assert abs(capped.balance[0].after) > abs(plain.balance[0].after)


def test_estimators_are_said_to_disagree_only_when_a_model_is_wrong():
    def disagree(frames):
        fit = fitted(frames, resamples=200)
        return any(notice.code == "estimators_disagree" for notice in estimation_notices(fit, fit.settings))

    trial, target = shifted(np.random.default_rng(0), 3000, 3000)
    assert disagree((trial.assign(Y=trial.Y + 6 * trial.A * trial.x1 * trial.x2), target))
    assert sum(disagree(shifted(np.random.default_rng(seed), 300, 300)) for seed in range(30)) <= 4


def test_a_squared_term_mends_a_curved_effect(tmp_path):
    """The effect is 3 + 2 x1 − x2 + x3 / 2 + 2 x1², with no noise, so the right model gives the target's mean."""
    trial, target = curved_effect(np.random.default_rng(0))
    effect = [3 + 2 * each.x1 - each.x2 + each.x3 / 2 + 2 * each.x1**2 for each in (trial, target)]
    covariates = ({"name": "x1", "kind": "number", "squared": True}, "x2", "x3")
    results = analyse(study_of(tmp_path, (trial.assign(Y=trial.A * effect[0]), target), covariates))
    assert results.estimates.g_formula.estimate.value == pytest.approx(effect[1].mean())
