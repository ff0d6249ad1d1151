from string import Template

import numpy as np
import pytest

from tests.simulation import covariates, risks, yes_no_effect
from tests.validation.__main__ import HERE, SECTIONS
from tests.validation.coverage import estimator_rows, pattern_rows, performance
from tests.validation.designs import DESIGNS
from trialbridge.results import Estimate


def test_the_page_shows_every_section():
    assert set(Template((HERE / "page.md").read_text(encoding="utf-8")).get_identifiers()) == set(SECTIONS)


@pytest.mark.parametrize(("misses", "shown"), [(5, "95.0 ± 2.2"), (10, "**90.0 ± 3.0**")])
def test_coverage_is_counted_and_marked_when_it_is_off(misses, shown):
    estimates = [Estimate(3.0, 2.0, 4.0)] * misses + [Estimate(0.5, -0.5, 1.5)] * (100 - misses)
    assert performance(estimates, 0.0)[-1] == shown


def test_the_true_risk_difference_is_that_of_a_huge_target():
    control, treated = risks(covariates(np.random.default_rng(0), 1, 400_000)[1])
    assert yes_no_effect() == pytest.approx((treated - control).mean(), abs=0.001)


def test_the_simulations_still_run():
    linear = [design for design in DESIGNS.values() if "learner" not in design.options]
    assert {len(row) for design in linear for row in estimator_rows(design, 2)} == {7}
    assert {len(row) for row in pattern_rows(2)} == {6}
