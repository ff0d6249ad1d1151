"""Never edit the saved files: they stand for those on users' disks."""

import tomllib

import numpy as np
import pandas as pd
import pytest

from tests.outcomes import naive
from tests.study.test_file import SAVED, assert_holds
from trialbridge import analyse, load_study, save_study


def time_lost(arm):
    known = arm.dropna(subset="time")
    return naive.aalen_johansen(known.time.values, known.status.values, 3.0)[1]


def mean_score(arm):
    return arm.level.map(dict(zip("ABCDEFG", (0, 0, 0.3, 0.6, 0.75, 0.9, 1), strict=True))).mean()


def weighted_risk(arm):
    return np.average(arm.Y.fillna(0), weights=naive.loss_weights(arm[["x1", "x3"]], arm.Y.notna().to_numpy()))


@pytest.mark.parametrize(
    ("name", "mean"), [("time-to-event", time_lost), ("ordered", mean_score), ("lost", weighted_risk)]
)
def test_a_saved_study_of_each_kind_opens_whole_and_means_the_same(tmp_path, name, mean):
    path = SAVED.with_name(f"{name}.trialbridge")
    study = load_study(path)
    assert_holds(study, tomllib.loads(path.read_text("utf-8")))
    save_study(study, tmp_path / "copy")
    assert load_study(tmp_path / "copy") == study
    control, treated = (mean(rows) for _arm, rows in pd.read_csv(study.trial.file).groupby("A"))
    assert analyse(study).estimates.trial.estimate.value == pytest.approx(treated - control, abs=1e-6)
