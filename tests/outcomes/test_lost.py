import re

import numpy as np
import pytest

from tests.frames import codes, fit_of
from tests.outcomes import naive, trials
from tests.outcomes.trials import NAMES, ORDERED, YES_NO
from trialbridge import analyse
from trialbridge.narrative.lost import lost_answer
from trialbridge.narrative.rows import missing_table

WEIGHT = {"missing_outcomes": "weight"}


def test_the_weights_are_those_of_a_naive_fit_and_reach_the_means_and_the_strengths(tmp_path):
    trial, target = trials.frames(loss=True)
    scenario = {"pattern": "unobserved", "covariate": "u", "sd": 1, "shift": (0, 1), "strength": (0, 1)}
    results = analyse(
        trials.study(tmp_path, (trial, target), {"outcome": "Y"}, estimation=WEIGHT, sensitivity=[scenario])
    )
    means, slopes = [], []
    for _arm, rows in trial.groupby("A"):
        weights, outcome = naive.loss_weights(rows[list(NAMES)], rows.Y.notna().to_numpy()), rows.Y.fillna(0).to_numpy()
        columns = np.column_stack([np.ones(len(rows)), rows[list(NAMES)]])
        slopes.append(np.linalg.solve(columns.T * weights @ columns, columns.T * weights @ outcome))
        means.append(np.average(outcome, weights=weights))
    gap = slopes[1] - slopes[0]
    assert results.rows.trial == 600
    assert results.estimates.trial.estimate.value == pytest.approx(means[1] - means[0], abs=1e-6)
    assert results.estimates.g_formula.estimate.value == pytest.approx(gap @ [1, *target[list(NAMES)].mean()], abs=1e-6)
    shift = target.x1.mean() - trial.x1.mean()
    assert results.comparison.contributions[0].estimate.value == pytest.approx(gap[1] * shift, abs=1e-6)
    assert "weights" in missing_table(results.rows).rows[0][-1]


def test_with_nobody_lost_the_option_changes_nothing(tmp_path):
    study = trials.study(tmp_path, trials.frames(), YES_NO)
    assert analyse(study).to_json() == analyse(study.but(estimation=study.estimation.but(**WEIGHT))).to_json()


@pytest.mark.parametrize("keys", [YES_NO, ORDERED], ids=["yes/no", "ordered"])
def test_the_extreme_cases_are_the_analyses_of_the_filled_trial(tmp_path, keys):
    trial, target = trials.frames(loss=True)
    lost = analyse(trials.study(tmp_path, (trial, target), keys, estimation=WEIGHT)).lost
    column, ends = ("Y", (0.0, 1.0)) if keys is YES_NO else ("level", ("A", "G"))
    for case, (treated, control) in zip(lost.extreme_cases, (ends, ends[::-1]), strict=True):
        filled = trial.fillna({column: trial.A.map({1: treated, 0: control})})
        assert vars(case) == pytest.approx(vars(analyse(trials.study(tmp_path, (filled, target), keys)).main.estimate))
    assert not lost.cannot_change_finding


@pytest.mark.parametrize("swapped", [False, True])
def test_at_the_tipping_point_the_intervals_end_is_zero(tmp_path, swapped):
    trial, target = trials.frames(size=3000, loss=True)
    arms, settings = {"treated": "0", "control": "1"} if swapped else {}, WEIGHT | {"resamples": 199}
    study = trials.study(tmp_path, (trial, target), arms, estimation=settings)
    results, effect = analyse(study), fit_of(study).contrast("aipsw")
    tables = trial.assign(Y=1.0 * trial.Y.isna()), target
    shares = fit_of(trials.study(tmp_path, tables, arms, estimation=settings)).arm_means["aipsw"]
    for at, (arm, sign) in enumerate(zip(results.lost.arms, (-1, 1), strict=True)):
        moved = np.sort((effect + sign * arm.to_change_finding * shares[:, at])[1:])
        assert moved[4 if swapped else -5] == pytest.approx(0, abs=1e-12)
    if not swapped:
        sentence = re.search(r"with “A = 1”, “Y” averaged \S+ (\w+) among", lost_answer(results).text)
        assert sentence[1] == "more"


def test_a_small_loss_is_said_not_to_matter_and_is_not_given_away(tmp_path):
    trial, target = trials.frames(size=3000)
    trial.loc[:5, "Y"] = np.nan
    results = analyse(trials.study(tmp_path, (trial, target), YES_NO, estimation=WEIGHT))
    assert (results.lost.arms, results.lost.extreme_cases) == ((), ())
    assert "could not change" in lost_answer(results).headline


def test_a_category_that_lost_everyone_is_warned_of(tmp_path):
    trial, target = trials.frames()
    trial.loc[(trial.x3 == 1) & (trial.A == 1), "Y"] = np.nan
    covariates = ["x1", {"name": "x3", "kind": "category"}]
    results = analyse(trials.study_of(tmp_path, (trial, target), covariates, trial=YES_NO, estimation=WEIGHT))
    assert {"category_lost", "uneven_loss"} <= codes(results)


def test_few_patients_without_the_event_stay_hidden_though_the_lost_swell_the_arm(tmp_path):
    trial, target = trials.frames()
    trial.loc[trial.A == 1, "Y"] = [0.0] * 4 + [np.nan] * 30 + [1.0] * 266
    results = analyse(trials.study(tmp_path, (trial, target), YES_NO, estimation=WEIGHT))
    assert (results.rows.treated_events, results.estimates.trial.treated) == (None, None)


def test_a_tipping_point_that_needs_a_risk_below_zero_is_none(tmp_path):
    """Of the treated 20% have the event, so their lost cannot have it 50 points less often."""
    trial, target = trials.frames(size=3000)
    trial["Y"] = 1.0 * (trial.index // 2 % 100 < 10 + 10 * trial.A)
    trial.loc[trial.index // 2 % 7 == 0, "Y"] = np.nan
    control, treated = analyse(trials.study(tmp_path, (trial, target), YES_NO, estimation=WEIGHT)).lost.arms
    assert 0.3 < control.to_change_finding < 0.7
    assert treated.to_change_finding is None


def test_an_arm_that_lost_nearly_everyone_is_never_called_safe(tmp_path):
    trial, target = trials.frames(size=400, loss=True)
    trial["Y"] = trial.Y.where((trial.A == 0) | (trial.index < 8))
    results = analyse(trials.study(tmp_path, (trial, target), YES_NO, estimation=WEIGHT))
    assert "could change the finding" in lost_answer(results).headline


def test_forests_warn_that_their_quick_interval_may_not_allow_for_the_weights(tmp_path):
    study = trials.study(
        tmp_path, trials.frames(size=200, loss=True), YES_NO, estimation=WEIGHT | {"learner": "forest"}
    )
    assert "forest_weighted_loss" in codes(analyse(study))


def test_a_small_weighted_loss_is_not_the_arm_less_its_events_over_its_risk(tmp_path):
    trial, target = trials.frames()
    trial.loc[:9, "Y"] = np.nan
    rows = analyse(trials.study(tmp_path, (trial, target), YES_NO, estimation=WEIGHT)).rows
    assert (rows.treated, rows.treated_events, rows.control_events) == (300, None, None)


def test_the_censored_cannot_lose_time_that_they_have_lived(tmp_path):
    """Nobody leaves with over half a year to go, so they cannot differ by more."""
    trial, target = trials.frames(size=2000)
    trial = trial[(trial.status == 1) | (trial.time > 2.5)]
    trial.loc[(trial.time > 3) & (trial.index % 3 == 0), ["time", "status"]] = 2.6, 0
    lost = analyse(trials.study(tmp_path, (trial, target), trials.TIMED | {"measure": "restricted_mean"})).lost
    assert [each.to_change_finding for each in lost.arms] == [None, None]
