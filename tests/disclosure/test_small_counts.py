"""No count from 1 to 10 can be read from the results, or worked back out of them."""

import json
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.frames import USUAL, codes, study_of
from tests.simulation import shifted, yes_no
from trialbridge import analyse
from trialbridge.analysis import Workbench
from trialbridge.disclosure import Privacy, disclosed
from trialbridge.disclosure.covariates import disclosed_balance
from trialbridge.progress import silent
from trialbridge.results import Balance

QUICK = {"resamples": 40}
UNOBSERVED = {"pattern": "unobserved", "covariate": "U", "strength": (-1, 1), "shift": (-1, 1)}


@pytest.fixture
def frames():
    return shifted(np.random.default_rng(0), 300, 200)


@given(st.lists(st.integers(0, 40), min_size=2, max_size=6).filter(lambda counts: sum(counts) > 10))
def test_hidden_parts_cannot_be_had_from_the_total(counts):
    hidden = Privacy(10).hidden_parts(counts)
    assert all(index in hidden for index, count in enumerate(counts) if 1 <= count <= 10)
    assert not hidden or (len(hidden) > 1 and sum(counts[index] for index in hidden) > 10)


def test_a_small_exclusion_is_not_the_total_less_the_rest(tmp_path, frames):
    frames[0].loc[:24, "Y"] = frames[0].loc[5:27, "x1"] = np.nan
    results = analyse(study_of(tmp_path, frames, estimation=QUICK))
    flow = json.loads(results.to_json())["rows"]["trial_flow"]
    assert (flow["in_file"], [each["count"] for each in flow["left_out"]]) == (None, [25, None])
    assert results.rows.target_flow.in_file == 200


@pytest.mark.parametrize("trial_filter", [{"keep": {"source": ["trial"]}}, {}])
@pytest.mark.parametrize("four", ["lack x1", "are in neither source"])
def test_a_stacked_file_does_not_count_one_side_from_the_other(tmp_path, frames, trial_filter, four):
    stacked = pd.concat([frames[0].assign(source="trial"), frames[1].assign(source="ours")], ignore_index=True)
    stacked.loc[496:, "x1" if four == "lack x1" else "source"] = np.nan
    choices = {"trial": trial_filter, "target": {"keep": {"source": ["ours"]}}, "estimation": QUICK}
    rows = analyse(study_of(tmp_path, (stacked, stacked), **choices)).rows
    flows = rows.trial_flow, rows.target_flow
    shown = {
        count
        for flow in flows
        for count in (flow.in_file, flow.analysed, *(each.count for each in (*flow.exclusions, *flow.missing)))
        if count
    }
    assert {300, 196} <= shown
    assert 4 not in {abs(np.dot(signs, list(shown))) for signs in product((-1, 0, 1), repeat=len(shown))}


def test_few_events_hide_the_arms_sizes_and_risks_and_never_alter_the_estimate(tmp_path):
    trial, target = yes_no(np.random.default_rng(0), 300, 200)
    trial["A"] = 1 * (trial.index < 149)
    trial["Y"] = 1 * ((trial.index < 4) | (trial.index >= 270))
    results = analyse(
        study_of(tmp_path, (trial, target), trial={"event": "1"}, estimation=QUICK, sensitivity=[UNOBSERVED])
    )
    assert results.rows.treated_events is results.rows.control_events is None
    for name in ("trial", "g_formula", "ipsw", "aipsw"):
        effect = results.estimates[name]
        assert effect.treated is effect.control is effect.ratio is None
    assert results.rows.treated is results.rows.control is None
    assert results.estimates.trial.estimate.value == pytest.approx(4 / 149 - 30 / 151)
    assert "few_events_hidden" in codes(results)


def test_the_name_of_a_category_that_almost_nobody_has_is_withheld(tmp_path, frames):
    frames[0]["c"] = np.resize(["a", "b"], 300)
    frames[1]["c"] = np.resize(["a", "b"], 200)
    frames[0].loc[:1, "c"] = "one family's disease"
    assert "family" not in analyse(study_of(tmp_path, frames, (*USUAL, "c"), estimation=QUICK)).to_json()


def test_one_of_two_categories_cannot_be_merged_so_both_are_blanked(tmp_path, frames):
    frames[0]["c"] = np.resize(["a", "b"], 300)
    frames[1]["c"] = np.repeat(["a", "b"], [3, 197])
    for row in analyse(study_of(tmp_path, frames, (*USUAL, "c"), estimation=QUICK)).balance[3:]:
        assert row.target_count is row.target_mean is row.weighted_mean is row.before is row.after is None
        assert row.trial_count == 150


@given(st.lists(st.tuples(st.integers(0, 30), st.integers(0, 30)).filter(any), min_size=2, max_size=7))
def test_no_mix_of_categories_shows_a_small_count_or_loses_a_patient(counts):
    rows = [Balance(0, "c", "", str(at), 0.1, 0.3, 0.1, 0.1, 0.3, *pair, 0, 0) for at, pair in enumerate(counts)]
    shown = disclosed_balance(tuple(rows), Privacy(10))
    for side, key in enumerate(("trial_count", "target_count")):
        given = [getattr(row, key) for row in shown if getattr(row, key) is not None]
        rest = sum(pair[side] for pair in counts) - sum(given)
        assert not any(1 <= count <= 10 for count in given)
        assert rest == 0 if len(given) == len(shown) else rest > 10 or not any(given)


def test_a_rare_category_is_merged_for_export_and_whole_on_the_screen(tmp_path, frames):
    frames[0]["c"] = np.resize(["a", "b", "c"], 300)
    frames[1]["c"] = np.repeat(["a", "b", "c"], [3, 47, 150])
    truth = Workbench().results(study_of(tmp_path, frames, (*USUAL, "c"), estimation=QUICK), silent)
    assert [(row.level, row.target_count) for row in truth.balance[3:]] == [("a", 3), ("b", 47), ("c", 150)]
    results = disclosed(truth)
    merged, alone = results.balance[3:]
    assert (merged.level, merged.trial_count, merged.target_count, alone.target_count) == ("a or b", 200, 50, 150)
    assert merged.weighted_mean == pytest.approx(1 - alone.weighted_mean)
    assert merged.before == pytest.approx((50 / 200 - 200 / 300) / np.sqrt(50 / 200 * 150 / 200))
    assert "small_counts_inferable" not in codes(results)
    assert "small_counts_inferable" in codes(analyse(study_of(tmp_path, frames, ["c"], estimation=QUICK)))


@pytest.mark.parametrize("counts", [[196, 4], [100, 4, 96]])
def test_the_mean_and_sd_of_a_coded_number_are_counts_in_disguise(tmp_path, frames, counts):
    frames[0]["code"] = frames[0].index % len(counts)
    frames[1]["code"] = np.repeat(np.arange(len(counts)), counts)
    results = analyse(study_of(tmp_path, frames, (*USUAL, "code"), estimation=QUICK))
    assert results.balance[3].target_mean is results.balance[3].target_sd is results.balance[3].before is None
    assert results.covariance.covariates == USUAL


def test_frequencies_count_as_patients(tmp_path, frames):
    trial = frames[0].assign(code=frames[0].index % 2)
    target = pd.DataFrame({"x1": [0, 1, 0.5, 0.2], "code": [0, 0, 1, 1], "times": [50, 60, 30, 40]})
    choices = {"target": {"weight": "times", "weight_kind": "frequency"}, "estimation": QUICK}
    results = analyse(study_of(tmp_path, (trial, target), ["x1", "code"], **choices))
    assert results.balance[1].target_mean == pytest.approx(70 / 180)


@pytest.mark.parametrize(
    ("side", "pattern"),
    [
        (0, {"pattern": "trial_only", "target_mean": (0, 0.5)}),
        (1, {"pattern": "target_only", "strength": (0, 1), "shift": (-0.5, 0)}),
    ],
)
def test_a_rare_missing_factors_prevalence_is_hidden(tmp_path, frames, side, pattern):
    frames[0]["A"] = frames[0].index % 2
    bases = []
    for count in (6, 9):
        frames[side]["U"] = 1 * (frames[side].index < count)
        scenario = {"covariate": "U", **pattern}
        bases.append(analyse(study_of(tmp_path, frames, estimation=QUICK, sensitivity=[scenario])).bases[0])
    assert bases[0].factor.trial_mean is bases[0].factor.target_mean is bases[0].factor.sd is None
    assert (bases[0].explained_shift, bases[0].benchmarks) == (None, ())
    assert all(low < high for low, high in bases[0].starting_ranges.values())


@pytest.mark.parametrize(("size", "shown"), [(200, None), (2000, 60 / 2000 - 2 / 301)])
def test_the_few_below_the_trial_are_not_all_outside_less_those_above(tmp_path, size, shown):
    trial, target = shifted(np.random.default_rng(0), 300, size)
    trial["age"], target["age"] = 40 + trial.index % 31, 40 + target.index % 31
    target.loc[:59, "age"], target.loc[60:62, "age"] = 90, 20
    positivity = analyse(study_of(tmp_path, (trial, target), ["age"], estimation=QUICK)).positivity
    assert [each.share for each in positivity.coverage if each.covariate] == [60 / size, None]
    assert positivity.unsupported_share == positivity.reasons[2].value == pytest.approx(shown)


def test_the_weights_histogram_has_no_small_bin(tmp_path, frames):
    weights = analyse(study_of(tmp_path, frames, estimation={**QUICK, "weight_cap": 3.5})).positivity.weights
    assert min(weights.counts) > 10
    assert (sum(weights.counts), len(weights.edges), weights.capped) == (300, len(weights.counts) + 1, None)


def test_a_tiny_target_is_warned_of(tmp_path, frames):
    assert "tiny_group" in codes(analyse(study_of(tmp_path, (frames[0], frames[1][:8]), estimation=QUICK)))
