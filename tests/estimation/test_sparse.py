"""Fits that borrow or are penalized equal a plain refit, with the penalty written as docs/methods/ gives it."""

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import block_diag
from scipy.optimize import minimize
from scipy.special import expit

from tests import naive
from tests.frames import USUAL, fitted
from tests.simulation import shifted, yes_no
from tests.validation.sparse import many_categories
from trialbridge.estimation.distinct import Distinct
from trialbridge.estimation.estimators import Models
from trialbridge.estimation.regressors import no_heartbeat, solve
from trialbridge.estimation.resampling import Batch

WITH_C = (*USUAL, "c")
LEVELS = ["a", "b", "rare"]


def with_rare(frames, in_arms):
    trial, target = (each.assign(c=pd.Categorical(np.resize(LEVELS[:2], len(each)), LEVELS)) for each in frames)
    for arm, count in enumerate(in_arms):
        trial.loc[trial[arm == trial.A].index[:count], "c"] = "rare"
    target.loc[:19, "c"] = "rare"
    return trial, target


def columns(frame):
    return np.column_stack([np.ones(len(frame)), frame[list(USUAL)], frame.c == "b", frame.c == "rare"]).astype(float)


def spread(trial):
    x = columns(trial)
    return block_diag(0, np.diag(x[:, 1:4].var(axis=0)), np.cov(x[:, 4:].T, ddof=0))


def penalized(x, y, weight, penalty, *, binary):
    if not binary:
        return np.linalg.solve((x.T * weight) @ x + penalty, x.T @ (weight * y))
    return minimize(
        lambda b: weight @ (np.logaddexp(0, x @ b) - y * (x @ b)) + b @ penalty @ b / 2,
        np.zeros(x.shape[1]),
        method="trust-exact",
        jac=lambda b: x.T @ (weight * (expit(x @ b) - y)) + penalty @ b,
        hess=lambda b: (x.T * weight * expit(x @ b) * expit(-x @ b)) @ x + penalty,
        options={"gtol": 1e-9},
    ).x


def g_formula_together(trial, target, penalty, *, binary):
    x, a = columns(trial), trial.A.to_numpy()
    weight = 0.5 / np.where(a, a.mean(), 1 - a.mean())
    penalty = block_diag((0.04 if binary else 1e-4) * penalty, penalty)
    both = penalized(np.hstack([x, (a[:, None] - 0.5) * x]), trial.Y.to_numpy(), weight, penalty, binary=binary)
    average, difference = np.split(both, 2)
    link = expit if binary else np.positive
    control, treated = (link(columns(target) @ (average + half * difference)).mean() for half in (-0.5, 0.5))
    return treated - control


@pytest.mark.filterwarnings("ignore")  # scikit-learn's complaints about the separation
@pytest.mark.parametrize("binary", [False, True], ids=["continuous", "yes/no"])
@pytest.mark.parametrize("in_arms", [(0, 2), (1, 2)])
def test_only_the_fits_that_lack_a_category_borrow_it(binary, in_arms):
    trial, target = with_rare((yes_no if binary else shifted)(np.random.default_rng(0), 200, 150), in_arms)
    fit = fitted((trial, target), WITH_C, yes_no=binary, resamples=30)
    drawn = list(naive.resamples(fit, trial, target))
    lacking = [each[each.c == "rare"].A.nunique() < 2 for each, _target in drawn]
    assert sum(lacking) >= 5
    assert all(lacking) == (0 in in_arms)
    expected = [
        g_formula_together(*each, spread(trial), binary=binary)
        if lacks
        else naive.estimates(*each, WITH_C, yes_no=binary)["g_formula"]
        for each, lacks in zip(drawn, lacking, strict=True)
    ]
    assert fit.contrast("g_formula") == pytest.approx(expected, abs=1e-6)


def test_a_resampled_trial_that_lacks_a_category_gets_penalized_weights():
    trial, target = with_rare(shifted(np.random.default_rng(0), 200, 150), (0, 1))
    fit = fitted((trial, target), WITH_C, resamples=20)
    expected = []
    for rows, ours in naive.resamples(fit, trial, target):
        x, in_trial = columns(pd.concat([rows, ours])), np.repeat([1, 0], [200, 150])
        lacks = not (rows.c == "rare").any()
        odds = np.exp(-columns(rows) @ penalized(x, in_trial, np.ones(350), lacks * spread(trial), binary=True))
        control, treated = (np.average(rows.Y, weights=odds * (arm == rows.A)) for arm in (0, 1))
        expected.append((lacks, treated - control))
    assert sum(lacks for lacks, _effect in expected) >= 3
    assert fit.contrast("ipsw") == pytest.approx([effect for _lacks, effect in expected], abs=1e-6)


def test_borrowing_takes_a_categorys_own_level_for_no_effect_of_treatment():
    """The rare category adds 10 to the outcome in both arms, and only the treated arm shows that."""
    trial, target = with_rare(shifted(np.random.default_rng(0), 200, 150), (0, 2))
    trial["Y"] = trial.x1 + 10 * (trial.c == "rare") + 2 * trial.A
    assert fitted((trial, target), WITH_C, resamples=10).contrast("g_formula")[0] == pytest.approx(2, abs=1e-3)


@pytest.mark.parametrize("binary", [False, True], ids=["continuous", "yes/no"])
def test_borrowing_depends_on_no_reference_category_unit_or_label_of_an_arm(binary):
    trial, target = frames = with_rare((yes_no if binary else shifted)(np.random.default_rng(1), 200, 150), (0, 2))
    trial, target = (each.assign(c=each.c.cat.reorder_categories(LEVELS[::-1]), x1=50 * each.x1 + 7) for each in frames)
    first, second = (
        fitted(each, WITH_C, yes_no=binary, resamples=40).contrast("aipsw")
        for each in (frames, (trial.assign(A=1 - trial.A), target))
    )
    assert first == pytest.approx(-second, abs=1e-5)


@pytest.mark.parametrize("binary", [False, True], ids=["continuous", "yes/no"])
@pytest.mark.parametrize("own_target", [False, True])
def test_a_small_trial_with_many_categories_loses_no_resample(binary, own_target):
    trial, target = many_categories(np.random.default_rng(0), 60, binary=binary)[0]
    names = list(target.columns)
    fit = fitted((trial, trial[names] if own_target else target), names, yes_no=binary, resamples=200)
    assert not fit.failures
    assert np.isfinite(fit.contrast("aipsw")).all()
    assert "sparse_category" in {notice.code for notice in fit.notices}


def test_a_penalty_first_needed_later_does_not_report_to_the_work_that_is_over():
    fit = fitted(with_rare(yes_no(np.random.default_rng(0), 200, 150), (1, 1)), WITH_C, yes_no=True, resamples=10)
    beats = []
    models = Models(fit.bootstrap.design, fit.settings, lambda: beats.append("old"))
    beats.clear()
    means = models.arm_means(Batch(fit.samples, lambda: beats.append("new"), seed=1, size=64))
    assert np.isfinite(means["aipsw"]).all()
    assert set(beats) == {"new"}


def test_a_penalty_reaches_only_the_equations_that_need_it():
    gram, moments = np.array([np.diag([2.0, 4.0]), np.diag([2.0, 0.0])]), np.array([[2.0, 8.0], [6.0, 0.0]])
    assert solve(gram, moments, penalty=np.eye(2)) == pytest.approx(np.array([[1, 2], [2, 0]]))
    assert np.isnan(solve(gram, moments, penalty=np.diag([1.0, 0.0]))[1]).all()


def test_rows_are_merged_only_if_they_are_identical():
    """The last two differ by less than the rounding of a sum with their first column."""
    matrix = np.array([[1, 2]] * 3 + [[1, 3]] * 4 + [[1e20, 1], [1e20, 2]])
    rows = Distinct.of(matrix, no_heartbeat)
    totals = dict(zip(map(tuple, rows.matrix), rows.totals(np.arange(9.0)[None], no_heartbeat)[0], strict=True))
    assert totals == {(1, 2): 3, (1, 3): 18, (1e20, 1): 7, (1e20, 2): 8}
