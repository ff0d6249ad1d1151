"""Each case gets a right answer with a warning, or a refusal that names the covariate."""

import dataclasses
import math

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from tests import naive
from tests.frames import USUAL, codes, study_of
from tests.simulation import SHIFTED_EFFECT, shifted, with_factor, yes_no
from trialbridge import InputError, analyse

ESTIMATORS = ("g_formula", "ipsw", "aipsw")
WITH_C = (*USUAL, "c")
UNOBSERVED = {"pattern": "unobserved", "covariate": "frailty", "strength": (-1, 1), "shift": (-1, 1)}


def numbers_in(value):
    if dataclasses.is_dataclass(value):
        value = [getattr(value, each.name) for each in dataclasses.fields(value) if each.name != "possible"]
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple):
        return [number for each in value for number in numbers_in(each)]
    return [value] if isinstance(value, float) else []


@pytest.fixture
def frames():
    trial, target = shifted(np.random.default_rng(0), 240, 200)
    return trial.assign(c=np.resize(["a", "b"], 240)), target.assign(c=np.resize(["a", "b"], 200))


@pytest.fixture
def run(tmp_path):
    def run(frames, covariates=USUAL, **choices):
        results = analyse(study_of(tmp_path, frames, covariates, **{"sensitivity": [UNOBSERVED], **choices}))
        assert all(map(math.isfinite, numbers_in(results)))
        return results

    return run


def refusal(run, *arguments, **choices):
    with pytest.raises(InputError) as caught:
        run(*arguments, **choices)
    return caught.value


def standing(results):
    return {name for name in ESTIMATORS if results.estimates[name].estimate}


def warning(results, code):
    return next(notice.message for notice in results.warnings if notice.code == code)


def assert_right(results, frames, covariates=USUAL, names=ESTIMATORS, **options):
    expected = naive.estimates(*frames, covariates, **options)
    for name in names:
        assert results.estimates[name].estimate.value == pytest.approx(expected[name], abs=1e-6)


def test_sources_that_a_covariate_separates_leave_the_g_formula_standing(run, frames):
    trial, target = frames
    results = run((trial, target.assign(x2=target.x2 + 20)))
    assert standing(results) == {"g_formula"}
    assert "“x2”" in results.estimates.ipsw.failure
    assert results.positivity.verdict == "poor"
    assert {"estimator_failed", "no_sensitivity", "poor_overlap"} <= codes(results)


def test_an_outcome_that_a_covariate_decides_is_penalized_with_a_serious_warning(run, frames):
    trial, target = frames
    results = run((trial.assign(Y=1 * (trial.x3 > 0)), target), trial={"event": "1"})
    assert results.main.estimate.low < 0 < results.main.estimate.high < 0.1
    (notice,) = (each for each in results.warnings if each.code == "outcome_separation")
    assert notice.serious
    assert "“x3”" in notice.message


@pytest.mark.filterwarnings("ignore")
def test_a_category_with_no_events_gets_the_limit_and_a_warning(run):
    trial, target = yes_no(np.random.default_rng(0), 300, 200)
    trial["c"], target["c"] = np.resize(["a", "b", "b"], 300), np.resize(["a", "b"], 200)
    trial.loc[trial.c == "a", "Y"] = 0
    results = run((trial, target), WITH_C, trial={"event": "1"})
    assert_right(results, (trial, target), WITH_C, yes_no=True)
    assert "“c”" in warning(results, "outcome_separation")
    assert "“x1”" not in warning(results, "outcome_separation")


@pytest.mark.parametrize("events", [3, 1, 0])
def test_an_arm_with_hardly_any_events(run, events):
    trial, target = yes_no(np.random.default_rng(0), 300, 200)
    trial.loc[trial.A == 1, "Y"] = 0
    trial.loc[trial[trial.A == 1].index[:events], "Y"] = 1
    results = run((trial, target), trial={"event": "1"})
    assert "few_events" in codes(results)
    assert "ipsw" in standing(results)
    if events == 3:
        assert_right(results, (trial, target), yes_no=True)


def test_a_category_of_the_target_alone_is_refused_until_trimmed_or_merged(run, frames):
    trial, target = frames
    target.loc[:19, "c"] = "new"
    error = refusal(run, frames, WITH_C)
    assert (error.code, error.field) == ("unseen_category", "covariates.3")
    assert "“c”" in error.cause
    assert "“new”" in error.cause
    assert "trimmed" in codes(run(frames, WITH_C, estimation={"trim": True}))
    merged = run(frames, (*USUAL, {"name": "c", "kind": "category", "target_recode": {"new": "a"}}))
    assert_right(merged, (trial, target.replace({"new": "a"})), WITH_C)


@pytest.mark.parametrize("rows", [1, 30])
def test_a_category_of_the_trial_alone_gets_no_weight(run, frames, rows):
    trial, target = frames
    trial.loc[: rows - 1, "c"] = "old"
    results = run(frames, WITH_C)
    assert "“c”" in warning(results, "trial_only_category")
    assert_right(results, (trial[rows:], target), WITH_C, ["ipsw"])
    assert all(results.estimates[name].interval == "bootstrap" for name in ESTIMATORS)


def test_a_category_in_one_arm_only_is_borrowed_with_a_serious_warning(run, frames):
    trial, target = frames
    trial.loc[trial[trial.A == 1].index[:20], "c"] = target.loc[:20, "c"] = "odd"
    results = run(frames, WITH_C)
    assert standing(results) == set(ESTIMATORS)
    (notice,) = (each for each in results.warnings if each.code == "sparse_category")
    assert notice.serious
    assert [name for name in WITH_C if f"“{name}”" in notice.message] == ["c"]


@pytest.mark.parametrize("in_an_arm", [1, 5, 6])
@pytest.mark.parametrize("values", [("usual", "rare"), (0, 1)], ids=["category", "number"])
def test_resamples_that_lack_a_category_cost_neither_digits_nor_interval(run, frames, in_an_arm, values):
    trial, target = frames = [frame.assign(c=values[0]) for frame in frames]
    trial.loc[trial.groupby("A").head(in_an_arm).index, "c"] = target.loc[:20, "c"] = values[1]
    results = run(frames, WITH_C, estimation={"resamples": 1000})
    assert_right(results, frames, WITH_C)
    assert [results.estimates[name].failed_resamples for name in ESTIMATORS] == [0, 0, 0]
    told = [each for each in results.warnings if each.code == "sparse_category"]
    assert [("“c”" in each.message, each.serious) for each in told] == [(True, False)] * (in_an_arm <= 5)


def test_a_category_is_rare_if_few_clusters_have_it(run, frames):
    trial, target = frames
    trial["ward"] = 2 * (trial.index % 10) + trial.A
    trial.loc[trial.ward < 4, "c"] = target.loc[:40, "c"] = "rare"
    assert "sparse_category" not in codes(run(frames, WITH_C))
    results = run(frames, WITH_C, trial={"cluster": "ward"})
    assert "“c”" in warning(results, "sparse_category")
    assert results.main.failed_resamples == 0


def with_two_flags(frames, rows):
    """In the trial, whoever has one flag has both. Some of the target's patients have only one."""
    trial, target = frames
    both = np.where(trial.index.isin(trial.groupby("A").head(rows).index), "yes", "no")
    return trial.assign(c=both, d=both), target.assign(c=np.where(target.index < 60, "yes", "no"), d="no")


def test_rare_categories_that_coincide_in_the_trial_get_an_estimate_and_count_against_overlap(run, frames):
    results = run(with_two_flags(frames, 1), (*WITH_C, "d"))
    assert [results.estimates[name].interval for name in ESTIMATORS] == ["bootstrap"] * 3
    assert "“d”" in warning(results, "selection_penalized")
    assert results.positivity.verdict == "poor"


def test_a_combination_of_common_categories_that_the_trial_lacks_is_refused(run, frames):
    error = refusal(run, with_two_flags(frames, 30), (*WITH_C, "d"))
    assert error.code == "no_estimate"
    assert "“d”" in error.remedy


def test_sources_that_barely_touch_are_judged_poor(run, frames):
    trial, target = frames
    target = target.assign(x2=target.x2 + 20)
    target.loc[:1, list(USUAL)] = trial.loc[:1, list(USUAL)]
    assert run((trial, target)).positivity.verdict == "poor"


def test_the_reference_study_with_a_rare_category_gets_an_interval(reference):
    results = analyse(reference / "faults" / "answers" / "rare-category-no-answer" / "study.toml")
    assert 1 < results.main.estimate.low < 2 < results.main.estimate.high < 3
    assert "“race”" in warning(results, "sparse_category")


@pytest.mark.parametrize(
    ("column", "code", "named"),
    [
        (lambda frame: 7.1, "constant_covariate", ["z"]),
        (lambda frame: frame.x2, "collinear", ["x2", "z"]),
        (lambda frame: 1e6 + 2 * frame.x1 - frame.x3, "collinear", ["x1", "x3", "z"]),
        (lambda frame: frame.c + "!", "collinear", ["c", "z"]),
        (lambda frame: [f"id{row}" for row in frame.index], "too_many_categories", ["z"]),
    ],
)
def test_a_column_that_adds_nothing_is_refused_by_name(run, frames, column, code, named):
    error = refusal(run, [frame.assign(z=column) for frame in frames], (*WITH_C, "z"))
    assert (error.code, error.field) == (code, "covariates.4")
    assert [name for name in (*WITH_C, "z") if f"“{name}”" in error.cause] == named


def test_a_covariate_that_is_constant_in_the_target_alone_is_analysed(run, frames):
    trial, target = frames
    results = run((trial, target.assign(x2=0.25)))
    assert_right(results, (trial, target.assign(x2=0.25)))
    assert "“x2”" in results.covariance.untested


def test_more_columns_than_an_arm_has_rows(run, frames):
    trial, target = (frame.assign(z=[f"level {row % 20}" for row in frame.index]) for frame in frames)
    results = run((trial.drop(trial[trial.A == 1].index[20:]), target), (*USUAL, "z"))
    assert results.main.estimate.low < SHIFTED_EFFECT < results.main.estimate.high
    assert "“z”" in warning(results, "small_arm")


def test_a_target_a_thousand_times_the_trial(run):
    frames = [frame.round(1) for frame in shifted(np.random.default_rng(0), 60, 60_000)]
    results = run(frames, estimation={"resamples": 20})
    assert_right(results, frames)
    assert results.main.failed_resamples == 0


def test_scales_a_billion_apart(run, frames):
    results = run([frame.assign(x1=frame.x1 * 1e9, x2=frame.x2 * 1e-9, x3=frame.x3 + 1e7) for frame in frames])
    assert_right(results, frames)
    assert results.positivity.coverage == run(frames).positivity.coverage


@pytest.mark.parametrize("side", [0, 1])
def test_one_wild_value_neither_crashes_nor_passes_unnoticed(run, frames, side):
    frames[side].loc[0, "x1"] = 1e9
    results = run(frames)
    assert standing(results)
    assert "“x1”" in warning(results, "extreme_values")


def test_identical_sources_give_the_trials_own_effect(run, frames):
    results = run((frames[0], frames[0][list(USUAL)]))
    assert results.estimates.ipsw.estimate.value == pytest.approx(results.estimates.trial.estimate.value)
    assert (results.positivity.verdict, results.positivity.coverage) == ("good", ())


@settings(max_examples=60, phases=[Phase.generate])
@given(
    seed=st.integers(0, 10_000),
    sizes=st.tuples(st.sampled_from([6, 12, 25, 60]), st.sampled_from([2, 5, 12, 60])),
    covariates=st.lists(st.sampled_from(["x1", "x2", "c", "d"]), max_size=4, unique=True),
    binary=st.booleans(),
    options=st.fixed_dictionaries(
        {},
        optional={
            "trim": st.just(True),
            "weight_cap": st.just(1.5),
            "missing_values": st.just("impute"),
            "estimator": st.sampled_from(ESTIMATORS),
        },
    ),
    design=st.sampled_from([{}, {"cluster": "site"}, {"stratum": "d"}]),
    scenario=st.sampled_from(
        [
            UNOBSERVED,
            {**UNOBSERVED, "pattern": "target_only", "covariate": "U", "predictors": ["P"]},
            {"pattern": "trial_only", "covariate": "U", "target_mean": (0, 1)},
            {"pattern": "proxy", "covariate": "U", "proxy": "P", "reliability": (0.9, 1), "recorded_in": "target"},
            {
                "pattern": "proxy",
                "covariate": "U",
                "proxy": "P",
                "reliability": (0.9, 1),
                "shift": (0, 1),
                "recorded_in": "trial",
            },
        ]
    ),
)
def test_tiny_ragged_studies_are_answered_or_refused(
    tmp_path_factory, seed, sizes, covariates, binary, options, design, scenario
):
    random = np.random.default_rng(seed)
    frames = [frame.round(seed % 3) for frame in with_factor(random, *sizes)]
    for frame in frames:
        frame["c"] = random.choice(["a", "b", "c"], len(frame), p=[0.6, 0.3, 0.1])
        frame["d"], frame["site"] = random.integers(2, size=len(frame)), random.integers(4, size=len(frame))
        frame.loc[random.random(len(frame)) < 0.1, "x1"] = np.nan
    frames[0]["event"] = 1 * (frames[0].Y > 2)
    trial = {**design, **({"outcome": "event", "event": "1"} if binary else {})}
    estimation = {**options, "resamples": 40, "imputations": 5}
    study = study_of(
        tmp_path_factory.mktemp("tiny"),
        frames,
        ["P", *covariates],
        trial=trial,
        estimation=estimation,
        sensitivity=[scenario],
    )
    try:
        results = analyse(study)
    except InputError as error:
        told = error.cause, error.remedy, error.field
    else:
        told = (results.to_json(), *(notice.message for notice in results.warnings), results.warnings)
        assert all(map(math.isfinite, numbers_in(results)))
    assert all(told)


def test_one_clusters_outbreak_settles_nothing(tmp_path):
    """One ward in thirty against none in thirty: by permutation, p = 1."""
    trial, target = shifted(np.random.default_rng(0), 1200, 300)
    trial = trial.assign(ward=np.arange(1200) // 20, Y=1 * (np.arange(1200) < 16))
    keys = {"event": "1", "cluster": "ward"}
    results = analyse(study_of(tmp_path, (trial.assign(A=trial.ward % 2), target), trial=keys))
    assert results.conclusion.finding == "unsettled"
