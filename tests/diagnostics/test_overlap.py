import numpy as np
import pytest
from scipy.stats import norm

from tests import naive
from tests.frames import USUAL, codes, study_of
from tests.simulation import shifted, with_everything
from trialbridge import analyse
from trialbridge.diagnostics.density import ScoreDensities

UNSUPPRESSED = {"report": {"small_count": 0}, "estimation": {"resamples": 10}}


def index(first, second):
    sizes = len(first), len(second)
    return ScoreDensities((first, second), tuple(map(np.ones, sizes)), sizes).overlap()


@pytest.mark.parametrize("distance", [0, 0.5, 1, 2, 4])
def test_the_index_of_unit_normals_is_exp_minus_d_squared_over_eight(distance):
    normal = norm.ppf((np.arange(100_000) + 0.5) / 100_000)
    assert index(normal, normal + distance) == pytest.approx(np.exp(-(distance**2) / 8), abs=0.003)


def test_the_index_of_a_discrete_score_is_the_sum_over_its_values():
    first, second = np.repeat([0.0, 1.0], [80, 20]), np.repeat([0.0, 1.0], [30_000, 70_000])
    assert index(first, second) == pytest.approx(np.sqrt(0.8 * 0.3) + np.sqrt(0.2 * 0.7), abs=1e-3)


def test_balance_and_weights_equal_a_calculation_by_hand(tmp_path):
    trial, target = with_everything(np.random.default_rng(0))
    covariates = (*USUAL, "c")
    results = analyse(study_of(tmp_path, (trial, target), covariates, **UNSUPPRESSED))
    x, target_x = naive.matrices(trial, target, covariates)
    model = naive.logistic().fit(np.vstack([x, target_x]), np.repeat([1, 0], [len(x), len(target_x)]))
    weights = np.exp(-model.decision_function(x))
    assert results.positivity.effective_sample_size == pytest.approx(weights.sum() ** 2 / (weights**2).sum())
    assert results.positivity.weights.largest == pytest.approx(weights.max() / weights.mean(), rel=0.05)
    assert sum(results.positivity.weights.counts) == len(trial)
    assert [row.level for row in results.balance] == [None, None, None, "low", "mid", "top"]
    for row in results.balance:
        ours, theirs = (frame.c.eq(row.level) * 1.0 if row.level else frame[row.covariate] for frame in (trial, target))
        assert row.before == pytest.approx((theirs.mean() - ours.mean()) / theirs.std())
        assert row.after == pytest.approx((theirs.mean() - np.average(ours, weights=weights)) / theirs.std())


def test_whom_the_trial_lacks_is_told_by_covariate_and_side(tmp_path):
    trial, target = shifted(np.random.default_rng(0), 199, 200)
    trial["age"] = 40 + trial.index % 31
    target["age"] = np.concatenate([[80] * 28, [30] * 12, 40 + np.arange(160) % 31])
    positivity = analyse(study_of(tmp_path, (trial, target), ["age"], **UNSUPPRESSED)).positivity
    assert [(each.side, each.share) for each in positivity.coverage if each.covariate] == [
        ("above", 0.14),
        ("below", 0.06),
    ]
    assert positivity.unsupported_share == pytest.approx(0.2 - 2 / 200)
    assert [reason.verdict for reason in positivity.reasons] == ["good", "good", "caution"]


@pytest.mark.parametrize(
    ("distance", "verdict", "warned"),
    [(0.3, "good", set()), (1.1, "caution", {"limited_overlap"}), (2.6, "poor", {"poor_overlap"})],
)
def test_the_verdict_worsens_with_distance(tmp_path, distance, verdict, warned):
    """The effective share is exp(−d²): 0.91, 0.30 and 0.001."""
    frames = shifted(np.random.default_rng(0), 1000, 1000, shifts=np.array([distance, 0, 0]))
    results = analyse(study_of(tmp_path, frames, **UNSUPPRESSED))
    assert results.positivity.verdict == verdict
    assert codes(results) & {"limited_overlap", "poor_overlap"} == warned
    drawn = results.positivity.densities
    assert np.trapezoid([drawn.trial, drawn.target], drawn.score) == pytest.approx([1, 1], abs=0.01)
