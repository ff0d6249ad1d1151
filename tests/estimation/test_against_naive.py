"""The batched fits equal scikit-learn's, refitted on the same resamples."""

import numpy as np
import pytest

from tests import naive
from tests.frames import USUAL, fit_of, study_of
from tests.simulation import shifted, with_everything, yes_no
from trialbridge.estimation import threads
from trialbridge.study import Covariate

COVARIATES = (*USUAL, "c")
NAMES = ("trial", "g_formula", "ipsw", "aipsw")
VARIANTS = {
    "plain": {},
    "typed probability, unnormalized": {
        "trial": {"treatment_probability": 0.45},
        "estimation": {"normalize_weights": False},
    },
    "survey weights and a cap": {"target": {"weight": "survey"}, "estimation": {"weight_cap": 2}},
    "strata": {"trial": {"stratum": "block"}},
    "clusters assigned whole": {"trial": {"cluster": "ward"}, "target": {"cluster": "site", "weight": "survey"}},
    "clusters with both arms, and strata": {"trial": {"cluster": "site", "stratum": "block"}},
}


def assert_same_draws(fit, expected, names=NAMES):
    for name in names:
        assert fit.contrast(name) == pytest.approx([each[name] for each in expected], abs=1e-6), name


@pytest.mark.parametrize("binary", [False, True], ids=["continuous", "yes/no"])
@pytest.mark.parametrize("variant", VARIANTS)
def test_every_estimator_equals_a_naive_refit(tmp_path, variant, binary):
    trial, target = with_everything(np.random.default_rng(1))
    choices = {key: dict(VARIANTS[variant].get(key, {})) for key in ("trial", "target", "estimation")}
    choices["estimation"]["resamples"] = 10
    if binary:
        trial["Y"], choices["trial"]["event"] = trial.event, "1"
    study = study_of(tmp_path, (trial, target), COVARIATES, **choices)
    if study.trial.stratum:
        trial["stratum"] = trial.block
    if study.target.weight:
        target["weight"] = target.survey / target.survey.mean()
    options = {
        "yes_no": binary,
        "cap": study.estimation.weight_cap,
        "normalize": study.estimation.normalize_weights,
        "typed": study.trial.treatment_probability,
    }
    fit = fit_of(study)
    assert_same_draws(
        fit, [naive.estimates(*each, COVARIATES, **options) for each in naive.resamples(fit, trial, target)]
    )


def test_squares_and_interactions_equal_columns_made_by_hand(tmp_path):
    trial, target = with_everything(np.random.default_rng(2))
    covariates = (Covariate(name="x1", kind="number", squared=True), "x2", "c")
    estimation = {"interactions": [("x1", "x2"), ("c", "x2")], "resamples": 10}
    fit = fit_of(study_of(tmp_path, (trial, target), covariates, estimation=estimation))
    frames = [
        each.assign(a=each.x1**2, b=each.x1 * each.x2, d=each.x2 * (each.c == "mid"), e=each.x2 * (each.c == "top"))
        for each in (trial, target)
    ]
    names = ("x1", "x2", "c", "a", "b", "d", "e")
    assert_same_draws(fit, [naive.estimates(*each, names) for each in naive.resamples(fit, *frames)])


@pytest.mark.filterwarnings("ignore")  # scikit-learn's complaints about the separation
def test_separated_resamples_reach_the_limit_of_the_fit(tmp_path):
    """Within a rare category only one patient of each arm is free of the event, and resamples often lack them."""
    trial, target = yes_no(np.random.default_rng(3), 300, 300)
    trial["c"], target["c"] = (np.where(np.arange(300) < 40, "rare", "usual") for _source in range(2))
    trial.loc[:39, "Y"] = 1
    trial.loc[trial[:40].groupby("A").head(1).index, "Y"] = 0
    fit = fit_of(study_of(tmp_path, (trial, target), COVARIATES, trial={"event": "1"}, estimation={"resamples": 12}))
    drawn = list(naive.resamples(fit, trial, target))
    assert sum(each[each.c == "rare"].groupby("A").Y.min().max() for each, _target in drawn) >= 4
    assert_same_draws(fit, [naive.estimates(*each, COVARIATES, yes_no=True) for each in drawn])


def test_a_target_drawn_in_blocks_is_resampled_evenly(tmp_path):
    trial, target = shifted(np.random.default_rng(4), 60, 70_000)
    fit = fit_of(study_of(tmp_path, (trial, target.round(1)), estimation={"resamples": 10}))
    counts = fit.bootstrap.run(lambda *_: lambda batch: {"target": batch.target}, lambda *_: None, "")["target"][1:]
    assert (counts.sum(axis=1) == 70_000).all()
    for block in (counts[:, :65_536], counts[:, 65_536:]):
        assert (block.mean(), block.var()) == pytest.approx((1, 1), abs=0.03)


@pytest.mark.parametrize(("cluster", "arms_apart"), [(None, True), ("ward", True), ("site", False)])
def test_resamples_draw_whole_units_and_keep_their_number(tmp_path, cluster, arms_apart):
    trial, target = with_everything(np.random.default_rng(5))
    fit = fit_of(study_of(tmp_path, (trial, target), trial={"cluster": cluster}))
    counts = fit.bootstrap.run(lambda *_: lambda batch: {"trial": batch.trial}, lambda *_: None, "")["trial"][1:]
    unit = trial[cluster].to_numpy() if cluster else np.arange(len(trial))
    _names, first, members = np.unique(unit, return_index=True, return_inverse=True)
    assert (counts == counts[:, first][:, members]).all()
    assert (counts[:, first].sum(axis=1) == len(first)).all()
    assert (np.ptp(counts[:, first] @ trial.A.to_numpy()[first]) == 0) == arms_apart
    assert counts.var() == pytest.approx(1, abs=0.1)
    assert len(np.unique(counts, axis=0)) == len(counts)


@pytest.mark.parametrize("estimation", [{"resamples": 300}, {"missing_values": "impute", "imputations": 5}])
def test_the_number_of_threads_changes_no_digit(tmp_path, monkeypatch, estimation):
    trial, target = with_everything(np.random.default_rng(6))
    trial.loc[:20, "x1"] = np.nan
    study = study_of(tmp_path, (trial, target), trial={"outcome": "event", "event": "1"}, estimation=estimation)
    draws = []
    for count in (1, 5):
        monkeypatch.setattr(threads, "available_threads", lambda count=count: count)
        draws.append(fit_of(study).arm_means)
    assert all(np.array_equal(draws[0][name], draws[1][name]) for name in NAMES)
