"""Files that version 0.1.0 misread, each beside a clean twin."""

import numpy as np
import pytest

from trialbridge.study import load_study
from trialbridge.tables import read_table

ANSWERS = {
    "hash-metadata-rows": {},
    "three-header-rows": {},
    "r-write-table": {},
    "backslash-quote": {},
    "html-as-xls": {},
    "xml2003-as-xls": {},
    "percent-format-mixed": {},
    "summary-rows-unlabelled": {},
    "numeric-value-labels": {"score": {"numbers_from": "labels"}},
    "units-in-cells": {"weight": {"unit": "kg"}},
    "castor-missing-codes": {"score": {"missing": ["-99", "-96"]}},
    "labelled-missing-code": {"score": {"missing": ["0"]}},
}


def twins(reference, name):
    odd, clean = (load_study(reference / "faults" / "files" / name / f"{each}.toml") for each in ("study", "clean"))
    side = "trial" if odd.trial.file.stem == "in" else "target"
    return getattr(odd, side), getattr(clean, side)


@pytest.mark.parametrize("name", ANSWERS)
def test_the_odd_file_gives_its_twin_once_its_questions_are_answered(reference, name):
    odd, clean = twins(reference, name)
    assert [each.name for each in read_table(odd).columns if each.needs_decision] == list(ANSWERS[name])
    table = read_table(odd.but(columns=ANSWERS[name]))
    assert table.questions == ()
    for column in read_table(clean).columns[1:]:
        if column.kind == "number":
            np.testing.assert_allclose(table.column(column.name).numbers(), column.numbers(), rtol=1e-14)


@pytest.mark.parametrize(
    ("name", "column"),
    [("age-300", "age"), ("formula-placeholder-zero", "diabetes"), ("formula-no-cache-remedy", "weight")],
)
def test_the_column_at_fault_needs_a_decision(reference, name, column):
    assert [each.name for each in read_table(twins(reference, name)[0]).columns if each.needs_decision] == [column]


@pytest.mark.parametrize("name", ["repeated-patients-unnoticed", "repeated-patients-merged"])
def test_the_patients_identifier_is_found(reference, name):
    assert read_table(twins(reference, name)[0]).patient_column.name == "Patient"
