"""DataFrames in place of files, and result tables as DataFrames."""

import numpy as np
import pandas as pd
import pytest

import trialbridge
from tests import small_studies
from trialbridge.analysis import Workbench
from trialbridge.progress import silent
from trialbridge.study import Source
from trialbridge.tables.frames import frame_table


def test_frames_give_what_their_files_give_and_are_left_as_they_were(tmp_path):
    study, (trial, target) = small_studies.study(tmp_path, scenarios=[]), small_studies.frames()
    from_files, before = trialbridge.analyse(study), trial.copy()
    unplaced = study.but(trial=study.trial.but(file=None), target=study.target.but(file=None))
    results = trialbridge.analyse(unplaced, trial=trial, target=target.astype({"sex": "category"}))
    assert results.estimates == from_files.estimates
    assert trialbridge.analyse(study, target=target.head(300)).rows.target == 300
    pd.testing.assert_frame_equal(trial, before)

    tables = trialbridge.result_tables(results)
    assert f"{from_files.main.estimate.value:.1f}" in tables["estimates"].to_string()
    assert tables["estimates"].select_dtypes("number").size
    with pytest.raises(TypeError):
        trialbridge.result_tables(Workbench().results(study, silent))


def test_every_dtype_is_read_as_it_is_meant():
    frame = pd.DataFrame(
        {
            "whole": pd.array([1, None, 3], dtype="Int64"),
            "flag": pd.array([True, None, False], dtype="boolean"),
            "mixed": [1.234, None, "2"],
            "coded": pd.Categorical([1.234, None, 2.5]),
            "when": pd.to_datetime(["2020-01-02", None, "2020-03-04"]),
            "long": [2**60, 2**60 + 1, 5],
            7: [1.0, np.nan, np.inf],
        },
        index=pd.Index(["a", "b", "c"], name="patient"),
    )
    table = frame_table(frame, Source(file="frame"), silent)
    assert {each.name: [each.parsed_text(row) for row in range(3)] for each in table.columns} == {
        "patient": ["a", "b", "c"],
        "whole": ["1", "", "3"],
        "flag": ["True", "", "False"],
        "mixed": ["1.234", "", "2"],
        "coded": ["1.234", "", "2.5"],
        "when": ["2020-01-02 00:00:00", "", "2020-03-04 00:00:00"],
        "long": [str(2**60), str(2**60 + 1), "5"],
        "7": ["1", "", "inf"],
    }


@pytest.mark.parametrize("frame", [pd.DataFrame(), pd.DataFrame([[1, 2]], columns=["age", "age"])])
def test_an_unusable_frame_is_refused(tmp_path, frame):
    with pytest.raises(trialbridge.InputError, match="target DataFrame"):
        trialbridge.analyse(small_studies.study(tmp_path), target=frame)
