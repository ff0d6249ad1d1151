"""Choices that an earlier release accepted still run."""

import numpy as np
import pytest

from tests.frames import codes, study_of
from tests.simulation import shifted
from trialbridge import InputError, analyse


@pytest.fixture
def frames():
    return [each.assign(grade=np.arange(len(each)) % 3) for each in shifted(np.random.default_rng(0), 120, 120)]


def test_words_for_a_numbers_values_are_passed_over(tmp_path, frames):
    named = {"name": "grade", "kind": "number", "trial_recode": {"0": "mild"}}
    results = analyse(study_of(tmp_path, frames, [named]))
    assert "text_in_recode" in codes(results)
    assert results.main == analyse(study_of(tmp_path, frames, ["grade"])).main


def test_a_date_is_a_category_only_if_many_patients_share_it(tmp_path, frames):
    trial, target = (each.assign(wave="2020-0" + (each.grade + 1).astype(str) + "-15") for each in frames)
    assert len(analyse(study_of(tmp_path, (trial, target), ["wave"])).balance) == 3
    trial.loc[:3, "wave"] = "2020-05-15"
    with pytest.raises(InputError, match="holds dates"):
        analyse(study_of(tmp_path, (trial, target), ["wave"]))
