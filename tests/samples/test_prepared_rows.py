"""One row for each patient, blanks, several events and derived columns, as the analysis sees them."""

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader

import trialbridge
from tests.frames import codes, study_of
from trialbridge import InputError
from trialbridge.analysis import Workbench
from trialbridge.progress import silent

RANDOM = np.random.default_rng(4)
TRIAL = pd.DataFrame({"id": range(1, 81), "x": RANDOM.integers(30, 90, 80), "A": [0, 1] * 40})
TRIAL = TRIAL.assign(Y=RANDOM.normal(size=80).round(2), tick=[0, 0, 1, 1] * 20)
TARGET = TRIAL[["id", "x", "tick"]].head(60)


def sampled(folder, trial=TRIAL, target=TARGET, covariates=("x",), **keys):
    keys = {side: keys.get(f"{side}_keys", {}) for side in ("trial", "target")}
    return Workbench().samples(study_of(folder, (trial, target), covariates, **keys), silent)


@pytest.mark.parametrize("fault", ["blank-recode-ignored", "redcap-events"])
def test_an_odd_file_gives_the_result_of_its_clean_twin(reference, fault):
    odd, clean = (
        trialbridge.analyse(reference / "faults/files" / fault / f"{each}.toml") for each in ("study", "clean")
    )
    assert odd.estimates == clean.estimates
    assert codes(odd) == codes(clean)


@pytest.mark.parametrize("kind", ["category", "number"])
def test_a_blank_counts_as_the_study_says_but_an_unknown_stays_missing(tmp_path, kind):
    trial, target = (each.assign(tick=each.tick.map({0: "", 1: "1"})) for each in (TRIAL, TARGET))
    target.loc[[0, 1], "tick"] = ["9", "n/a"]
    covariate = {"name": "tick", "kind": kind, "trial_recode": {"": "0"}, "target_recode": {"": "0"}}
    samples = sampled(tmp_path, trial, target, [covariate], target_keys={"columns": {"tick": {"missing": ["9"]}}})
    levels = np.array(samples.variables[0].levels or (0, 1), dtype=int)
    assert levels[samples.trial.values[:, 0].astype(int)].tolist() == TRIAL.tick.tolist()
    assert levels[samples.target.values[:, 0].astype(int)].tolist() == TARGET.tick[2:].tolist()


def test_a_value_renamed_to_nothing_is_missing(tmp_path):
    target = TARGET.assign(tick=["?"] * 5 + TARGET.tick[5:].tolist())
    covariate = {"name": "tick", "kind": "category", "target_recode": {"?": ""}}
    assert len(sampled(tmp_path, target=target, covariates=[covariate]).target) == 55


def test_several_values_make_the_event(tmp_path):
    trial = TRIAL.assign(Y=[1, 2, 3, 4, 9] * 16)
    samples = sampled(tmp_path, trial, trial_keys={"event": [1, 2], "columns": {"Y": {"missing": [9]}}})
    assert samples.outcome.tolist() == [1, 1, 0, 0] * 16
    assert "several_non_events" not in {each.code for each in samples.notices}
    samples = sampled(tmp_path, trial, trial_keys={"event": [1, 7]})
    assert {"several_non_events", "event_matches_nothing"} <= {each.code for each in samples.notices}


@pytest.mark.parametrize(
    "visits", [(9, 10), ("31/12/2023", "01/01/2024"), ("visit 9", "visit 10"), ("2024-01-01 09:00", "2024-01-01 10:00")]
)
def test_the_first_or_the_last_row_is_kept_in_the_order_asked_for(tmp_path, visits):
    long = pd.concat([TARGET.assign(x=TARGET.x + 1, when=visits[1]), TARGET.assign(when=visits[0])])
    for one_row, order_by, added in (("first", "when", 0), ("last", "when", 1), ("first", None, 1), ("last", None, 0)):
        samples = sampled(
            tmp_path, target=long, target_keys={"identifier": "id", "one_row": one_row, "order_by": order_by}
        )
        assert samples.target.values[:, 0].tolist() == (TARGET.x + added).tolist()
        assert [(each.reason, each.count) for each in samples.target.exclusions] == [("repeat", 60)]
        assert samples.notices == ()


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"one_row": "first"}, "one_row_unfinished"),
        ({"identifier": "id", "order_by": "x"}, "one_row_unfinished"),
        ({"identifier": "id", "one_row": "last", "order_by": "when"}, "unordered_column"),
    ],
)
def test_an_order_that_is_not_known_is_refused(tmp_path, keys, code):
    with pytest.raises(InputError) as refusal:
        sampled(tmp_path, target=TARGET.assign(when=["screening", "baseline"] * 30), target_keys=keys)
    assert refusal.value.code == code


def test_combined_rows_are_filtered_as_patients_and_derived_afresh(tmp_path):
    long = pd.concat(
        [
            TRIAL[["id", "x", "A", "tick"]].assign(visit="entry"),
            TRIAL[["id"]].assign(visit="early", Y=99),
            TRIAL[["id", "Y"]].assign(visit="end", x=40),
        ]
    )
    keys = {
        "identifier": "id",
        "one_row": "combined",
        "derived": {"sum": {"formula": "[Y] + [tick]"}},
        "outcome": "sum",
    }
    filters = {"drop": {"visit": ["early"], "tick": ["0"]}, "within": {"x": {"high": 70}}}
    samples = sampled(tmp_path, long, trial_keys=keys | filters)
    wanted = TRIAL[(TRIAL.tick == 1) & (TRIAL.x <= 70)]
    assert samples.outcome == pytest.approx((wanted.Y + 1).tolist())
    assert samples.trial.values[:, 0].tolist() == wanted.x.tolist()
    unfiltered = sampled(
        tmp_path, long, trial_keys=keys | {"outcome": "Y"} | {"drop": {"visit": ["none"]}, "order_by": "x"}
    )
    assert "combined_rows_disagree" in {each.code for each in unfiltered.notices}


def test_a_missing_code_that_feeds_a_formula_is_warned_of(tmp_path):
    target = TARGET.rename(columns={"x": "raw"})
    target.loc[:5, "raw"] = 999
    samples = sampled(tmp_path, target=target, target_keys={"derived": {"x": {"formula": "[raw] / 1"}}})
    assert "suspect_missing_code" in {each.code for each in samples.notices}


def test_a_derived_column_serves_as_a_filter_and_as_a_missing_factor(tmp_path):
    derived = {"old": {"bands": "x", "up_to": [80], "names": ["no", "yes"]}, "square": {"formula": "[id] ^ 2 / 100"}}
    scenario = {"pattern": "target_only", "covariate": "square", "shift": [-1, 1], "strength": [-1, 1]}
    keys = {"derived": derived, "drop": {"old": ["yes"]}}
    results = trialbridge.analyse(study_of(tmp_path, (TRIAL, TARGET), ["x"], target=keys, sensitivity=[scenario]))
    assert results.sensitivity[0].basis.factor.target_mean == pytest.approx(
        (TARGET.id[TARGET.x <= 80] ** 2).mean() / 100
    )
    assert "“square” is worked out as [id] ^ 2 / 100." in results.rows.target_flow.decisions


def test_every_refusal_is_found_at_once_even_in_an_unfinished_study(tmp_path):
    target = TARGET.assign(tick=TARGET.tick.map({0: "a", 1: "b"})).astype({"x": object})
    target.loc[3, "x"] = "old"
    covariates = ["x", {"name": "tick", "kind": "category"}]
    study = study_of(tmp_path, (TRIAL, target), covariates, trial={"treatment": None, "event": "yes"})
    workbench = Workbench()
    for side in ("trial", "target"):
        workbench.table(study, side, silent)
    assert [each.field for each in workbench.refusals(study, silent)] == ["trial.event", "covariates.0", "covariates.1"]


def test_no_date_is_exported(tmp_path):
    born = [f"{13 + row % 15}/03/{2019 - age}" for row, age in enumerate(TARGET.x)]
    target = pd.DataFrame({"born": ["31/02/1951", "01/01/1900", "14/03/2031", *born[3:]], "seen": "2019-06-17"})
    keys = {
        "derived": {"x": {"years_between": ["born", "seen"]}},
        "columns": {"born": {"missing": ["01/01/1900"], "replace": {"31/02/1951": "28/02/1951"}}},
        "drop": {"born": [born[5], "17/07/1907"]},
    }
    study = study_of(tmp_path, (TRIAL, target), ["x"], target=keys, estimation={"resamples": 20})
    results = trialbridge.write_outputs(trialbridge.analyse(study), tmp_path / "out")
    texts = [page.extract_text() for page in PdfReader(tmp_path / "out" / "report.pdf").pages]
    assert "completed years from “born” to “seen”" in " ".join(" ".join(texts).split())
    texts += [
        path.read_text("utf-8") for path in (tmp_path / "out").rglob("*") if path.suffix in (".json", ".csv", ".txt")
    ]
    assert "derivation_failed" in codes(results)
    assert [date for date in ("/02/1951", "/1900", "/1907", "/03/", "2019-06") if date in " ".join(texts)] == []
    with pytest.raises(InputError, match="must not appear in a report"):
        sampled(
            tmp_path,
            TRIAL.assign(seen=["2019-06-18", *["2019-06-17"] * (len(TRIAL) - 1)]),
            target,
            [{"name": "seen", "kind": "category"}],
        )
