import numpy as np
import pandas as pd
import pytest
from scipy.stats import bartlett, kstest

from tests.frames import codes, samples_of, study_of
from tests.simulation import shifted
from tests.validation.published import HEPLOTS, heplots_test, star_box_p
from trialbridge import analyse
from trialbridge.diagnostics import compare_covariances
from trialbridge.estimation.regressors import no_heartbeat


def compared(frames, *covariates):
    return compare_covariances(samples_of(frames, *covariates), no_heartbeat)


@pytest.mark.parametrize(("name", "group", "left_out", "chi2", "df"), HEPLOTS)
def test_box_m_matches_heplots(reference, name, group, left_out, chi2, df):
    assert heplots_test(reference, name, group, left_out)[:2] == (pytest.approx(chi2, rel=1e-6), df)


def test_box_m_matches_the_paper_on_star(reference):
    assert (star_box_p(reference, "g1surban"), star_box_p(reference)) == pytest.approx((0.022, 0.034), abs=5e-4)


def test_with_one_covariate_it_is_bartletts_test():
    trial, target = shifted(np.random.default_rng(0))
    target["x1"] *= 1.2
    assert compared((trial, target), ["x1"]).chi2 == pytest.approx(bartlett(trial.x1, target.x1).statistic, rel=1e-5)


def test_p_is_uniform_when_the_covariances_are_equal():
    found = [compared(shifted(np.random.default_rng(seed), 80, 150)).p_value for seed in range(150)]
    assert kstest(found, "uniform").pvalue > 0.01


def test_differences_are_measured_ranked_and_warned_of(tmp_path):
    trial, target = shifted(np.random.default_rng(0), 1000, 10_000)
    target = target.assign(x2=0.8 * target.x1 + 0.6 * target.x2, x3=1.5 * target.x3).round(2)
    results = analyse(study_of(tmp_path, (trial, target), estimation={"resamples": 10}))
    first, second, third = results.covariance.differences[:3]
    assert (first.first, first.second, first.target) == ("x1", "x2", pytest.approx(target.x1.corr(target.x2)))
    assert (second.first, second.second, second.target) == ("x3", None, pytest.approx(target.x3.std()))
    assert (first.notable, second.notable, third.notable) == (True, True, False)
    assert "covariance_differs" in codes(results)


def test_no_numeric_covariate(tmp_path):
    frames = [frame.assign(c=np.where(frame.x1 > 0, "high", "low")) for frame in shifted(np.random.default_rng(0))]
    covariance = analyse(study_of(tmp_path, frames, ["c"])).covariance
    assert (covariance.p_value, covariance.differences) == (None, ())
    assert covariance.untested


@pytest.mark.parametrize(("rows", "df"), [(300, 820), (30, None)])
def test_forty_covariates(rows, df):
    random, names = np.random.default_rng(0), [f"v{number}" for number in range(40)]
    trial, target = (pd.DataFrame(random.standard_normal((size, 40)), columns=names) for size in (300, rows))
    covariance = compared((trial.assign(A=trial.index % 2, Y=0), target), names)
    assert (covariance.df, bool(covariance.untested), len(covariance.differences)) == (df, df is None, 820)
