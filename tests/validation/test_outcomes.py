from string import Template

import numpy as np
import pytest

from tests.outcomes import trials
from tests.validation.outcomes import HERE, KINDS, SECTIONS, Design, draw, estimates_of, fit_of
from trialbridge import analyse


def test_the_page_shows_every_section():
    assert set(Template((HERE / "outcomes.md").read_text(encoding="utf-8")).get_identifiers()) == set(SECTIONS)


@pytest.mark.parametrize("kind", ["restricted_mean", "score", "yes_no"])
def test_the_simulations_take_a_short_cut_to_the_programs_own_estimate(tmp_path, kind):
    design = Design("", kind, {"by_covariates": True, "loss": True}, size=300)
    tables, keys = draw(design, np.random.default_rng(0)), KINDS[kind].model_dump(exclude_defaults=True)
    results = analyse(trials.study(tmp_path, tables, keys, estimation={"missing_outcomes": "weight", "resamples": 10}))
    assert fit_of(design, 0).contrast("aipsw")[0] == pytest.approx(results.main.estimate.value)


def test_the_further_estimates_are_still_made():
    for design in (each for designs in SECTIONS.values() for each in designs if each.shown != ("AIPSW",)):
        assert set(design.shown) <= set(estimates_of(design, 0))
