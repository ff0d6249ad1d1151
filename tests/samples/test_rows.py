"""Which rows are analysed, what they hold, and what is refused."""

import numpy as np
import pandas as pd
import pytest

from tests.frames import USUAL, codes, study_of
from tests.simulation import shifted
from trialbridge import InputError, analyse
from trialbridge.analysis import Workbench
from trialbridge.progress import silent


@pytest.fixture
def frames():
    trial, target = (frame.round(2) for frame in shifted(np.random.default_rng(0), 120, 90))
    trial["A"] = trial.index % 2
    return tuple(
        frame.assign(site=np.resize(["north", "south", "west"], len(frame)), age=20 + frame.index % 60)
        for frame in (trial, target)
    )


def reasons(flow):
    return [(each.reason, each.count) for each in flow.exclusions]


def samples(*arguments, **choices):
    return Workbench().samples(study_of(*arguments, **choices), silent)


def test_every_row_is_counted_once_under_its_first_reason(tmp_path, frames):
    trial, target = frames
    trial = trial.assign(site="north", age=50, A=trial.A.astype(float), block=trial.index // 2 % 2 * 1.0)
    trial.loc[0:2, "site"] = "west"
    trial.loc[2:6, "age"] = 17
    trial.loc[7, "age"] = 18
    trial.loc[6:6, "A"] = trial.loc[10:14, "A"] = np.nan
    trial.loc[15:20, "A"] = 2
    trial.loc[20:27, "Y"] = np.nan
    trial.loc[27:35, "x2"] = np.nan
    trial.loc[35:44, "block"] = np.nan
    choices = {"drop": {"site": ["West "]}, "within": {"age": {"low": 18}}, "stratum": "block"}
    rows, notices = Workbench().rows(study_of(tmp_path, (trial, target), trial=choices), silent)
    assert reasons(rows.trial_flow) == [
        ("filter", 3),
        ("range", 4),
        ("no_treatment", 5),
        ("other_arm", 6),
        ("no_outcome", 7),
        ("no_covariate", 8),
        ("no_design", 9),
    ]
    assert (rows.trial_flow.in_file, rows.trial, rows.treated + rows.control) == (120, 78, 78)
    assert {each.column: each.count for each in rows.trial_flow.missing}["x2"] == 9
    assert "many_rows_lost" in {notice.code for notice in notices}


def test_filters_match_cells_as_a_person_would(tmp_path, frames):
    trial, target = frames
    choices = {
        "keep": {"site": ["NORTH", "south", "east"]},
        "drop": {"age": ["20.0"]},
        "within": {"x1": {"low": -1, "high": 1}},
    }
    found = samples(tmp_path, frames, target=choices)
    wanted = target[(target.site != "west") & (target.age != 20) & target.x1.between(-1, 1)]
    assert found.target.values.tolist() == wanted[list(USUAL)].to_numpy().tolist()
    assert len(found.trial) == len(trial)
    assert "“east”" in next(each.message for each in found.notices if each.code == "filter_matches_nothing")


def test_text_in_a_row_that_is_filtered_out_does_no_harm(tmp_path, frames):
    trial, target = frames
    target = target.assign(x1=target.x1.astype(str).mask(target.index == 2, "<0.5"))
    assert len(samples(tmp_path, (trial, target), target={"drop": {"site": ["west"]}}).target) == 60


def test_recoded_renamed_and_converted_columns_give_the_same_answer(tmp_path, frames):
    trial, target = frames
    plain = analyse(study_of(tmp_path, frames, ["x1", "age", "site"]))
    other = target.assign(
        x1=target.x1 * 1.8 + 32, months=target.age * 12, site=target.site.map({"north": 1, "south": 2, "west": 3})
    )
    covariates = [
        {"name": "x1", "kind": "number", "target_factor": 1 / 1.8, "target_offset": -32 / 1.8},
        {"name": "age", "kind": "number", "target_name": "months", "target_factor": 1 / 12},
        {"name": "site", "kind": "category", "target_recode": {"1": "North", "2": "south", "3.0": "west"}},
    ]
    converted = analyse(study_of(tmp_path, (trial, other), covariates))
    assert converted.main.estimate.value == pytest.approx(plain.main.estimate.value)
    assert converted.positivity.coverage == plain.positivity.coverage
    assert len(converted.rows.target_flow.decisions) == len(plain.rows.target_flow.decisions) + 6
    assert "scales_differ" not in codes(converted)
    covariates[1].pop("target_factor")
    assert "scales_differ" in codes(analyse(study_of(tmp_path, (trial, other), covariates)))


def test_a_category_is_matched_by_name_not_by_position(tmp_path, frames):
    trial, target = frames
    found = samples(tmp_path, (trial, target[target.site != "north"].iloc[::-1]), ["site"])
    assert [found.variables[0].levels[int(code)] for code in found.target.values[:2, 0]] == ["west", "south"]


def test_trimming_equals_leaving_those_patients_out_and_is_disclosed(tmp_path, frames):
    trial, target = frames
    target.loc[:14, "age"] = 95
    trimmed = analyse(study_of(tmp_path, frames, ["age"], estimation={"trim": True}))
    by_hand = analyse(study_of(tmp_path, (trial, target[15:]), ["age"]))
    assert trimmed.estimates == by_hand.estimates
    assert reasons(trimmed.rows.target_flow) == [("trimmed", 15)]
    assert "trimmed" in codes(trimmed) - codes(by_hand)


def test_trimming_also_leaves_out_combinations_that_the_trial_lacks(tmp_path, frames):
    trial, target = frames
    trial["x2"] = trial.x1 + trial.x3 / 20
    target = pd.concat([trial[["x1", "x2"]]] * 2, ignore_index=True)
    target.loc[:29, ["x1", "x2"]] = -1, 1
    results = analyse(study_of(tmp_path, (trial, target), ["x1", "x2"], estimation={"trim": True}))
    assert reasons(results.rows.target_flow) == [("trimmed", 30)]


def test_rows_on_both_sides_and_repeated_identifiers_are_pointed_out(tmp_path, frames):
    trial, _target = frames
    trial = trial.assign(patient=trial.index // 2)
    found = samples(tmp_path, (trial, trial), trial={"identifier": "patient"})
    assert {"rows_in_both", "repeated_identifier"} <= {notice.code for notice in found.notices}


def in_row_3(column, value):
    return lambda frame: frame.assign(**{column: frame[column].astype(object).mask(frame.index == 3, value)})


def same(frame):
    return frame


@pytest.mark.parametrize(
    ("change_trial", "change_target", "choices", "code", "field", "named"),
    [
        (same, lambda t: t.drop(columns="x2"), {}, "missing_column", "covariates.1", ["target.csv", "x2"]),
        (same, same, {"trial": {"outcome": "Z"}}, "missing_column", "trial.outcome", ["trial.csv", "Z"]),
        (lambda t: t.assign(A=1), same, {}, "one_arm", "trial.control", ["trial.csv", "A"]),
        (lambda t: t.assign(Y=t.Y.mask(t.A == 1)), same, {}, "one_arm", "trial.treated", ["trial.csv", "A"]),
        (same, same, {"trial": {"control": "1.0"}}, "same_arm", "trial.control", ["trial.csv", "A"]),
        (in_row_3("x3", "high"), same, {}, "text_in_number", "covariates.2", ["trial.csv", "x3", "high"]),
        (in_row_3("Y", "<0.5"), same, {}, "text_in_number", "trial.outcome", ["trial.csv", "Y", "<0.5"]),
        (lambda t: t.assign(Y=4), same, {}, "constant_outcome", "trial.outcome", ["trial.csv", "Y"]),
        (lambda t: t.assign(Y=0), same, {"trial": {"event": "1"}}, "constant_outcome", "trial.event", ["Y"]),
        (same, same, {"trial": {"outcome": "age", "event": "20"}}, "not_yes_no", "trial.event", ["age"]),
        (same, same, {"trial": {"outcome": "x1"}}, "column_used_twice", "covariates.0", ["x1"]),
        (same, same, {"trial": {"treated": None}}, "unfinished", "trial.treated", []),
        (same, same, {"target": {"keep": {"site": ["east"]}}}, "no_rows", "target.keep", ["target.csv", "site"]),
        (same, lambda t: t.assign(x1=np.nan), {}, "no_rows", "covariates.0", ["target.csv", "x1"]),
        (
            same,
            same,
            {"target": {"within": {"age": {"low": 9, "high": 1}}}},
            "reversed_range",
            "target.within",
            ["age"],
        ),
        (same, same, {"target": {"weight": "x1"}}, "illegal_weight", "target.weight", ["target.csv", "x1"]),
        (
            same,
            in_row_3("age", 1.5),
            {"target": {"weight": "age", "weight_kind": "frequency"}},
            "illegal_weight",
            "target.weight",
            ["age"],
        ),
        (in_row_3("site", "east"), same, {"trial": {"stratum": "site"}}, "one_arm_stratum", "trial.stratum", ["site"]),
        (
            same,
            same,
            {"trial": {"stratum": "site", "treatment_probability": 0.5}},
            "probability_and_strata",
            "trial.stratum",
            [],
        ),
        (lambda t: t.assign(site=t.A), same, {"trial": {"cluster": "site"}}, "one_cluster", "trial.cluster", ["site"]),
        (
            same,
            lambda t: t.assign(site="x"),
            {"target": {"cluster": "site"}},
            "one_cluster",
            "target.cluster",
            ["site"],
        ),
        (
            same,
            lambda t: t.assign(x1=99.5),
            {"estimation": {"trim": True}},
            "nothing_covered",
            "estimation.trim",
            ["x1"],
        ),
        (
            same,
            same,
            {"estimation": {"interactions": [("x1", "age")]}},
            "unknown_covariate",
            "estimation.interactions",
            ["age"],
        ),
    ],
)
def test_bad_input_is_refused_with_its_place_and_a_remedy(
    tmp_path, frames, change_trial, change_target, choices, code, field, named
):
    numbers = [{"name": name, "kind": "number"} for name in USUAL]
    with pytest.raises(InputError) as caught:
        analyse(study_of(tmp_path, (change_trial(frames[0]), change_target(frames[1])), numbers, **choices))
    assert (caught.value.code, caught.value.field) == (code, field)
    assert all(f"“{name}”" in caught.value.cause for name in named)
    assert caught.value.remedy


@pytest.mark.parametrize("text", ["", "x1,x2,x3\n"])
def test_an_empty_file_is_refused_by_name(tmp_path, frames, text):
    study = study_of(tmp_path, frames)
    study.target.file.write_text(text)
    with pytest.raises(InputError, match=r"target\.csv") as caught:
        analyse(study)
    assert caught.value.field.startswith("target.")


@pytest.mark.parametrize("arm_of_ours", [np.nan, 0])
def test_a_stacked_files_own_patients_are_not_lost_from_the_trial(tmp_path, arm_of_ours):
    trial, target = shifted(np.random.default_rng(0), 200, 300)
    stacked = pd.concat([trial.assign(ours=0), target.assign(ours=1, A=arm_of_ours)], ignore_index=True)
    results = analyse(study_of(tmp_path, (stacked, stacked), target={"keep": {"ours": ["1"]}}))
    assert (results.rows.trial, [loss.lost for loss in results.rows.losses]) == (200, [0, 0])
    assert not any(each.count for each in results.rows.trial_flow.missing)
    assert not codes(results) & {"many_rows_lost", "uneven_loss"}


def test_missing_values_are_counted_in_the_two_arms_only(tmp_path):
    trial, target = shifted(np.random.default_rng(0), 600, 100)
    trial["A"] = trial.index % 3
    trial.loc[:89, "Y"] = np.nan
    rows = analyse(study_of(tmp_path, (trial, target))).rows
    assert {each.column: each.count for each in rows.trial_flow.missing}["Y"] == 60
    assert [(loss.lost, loss.randomized) for loss in rows.losses] == [(30, 200), (30, 200)]
