import pytest

from trialbridge.narrative.numbers import EffectScale, fixed, percent, plain, round_ticks
from trialbridge.results import Estimate


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (fixed(-1234.56, 1), "−1,234.6"),
        (fixed(-0.001, 1), "0.0"),
        (fixed(2, 0, signed=True), "+2"),
        (plain(0.02500), "0.025"),
        (plain(1200.4), "1,200"),
        (plain(1e-7), "0.0000001"),
        (percent(0.14), "14%"),
        (percent(0.0004), "under 0.1%"),
        (percent(0.996), "99.6%"),
        (percent(1), "100%"),
    ],
)
def test_rounding(text, expected):
    assert text == expected


def test_rounding_never_hides_which_side_of_zero_an_interval_ends():
    scale = EffectScale(100, 1, "percentage points", 0.9)
    assert scale.spelled_out(Estimate(-0.018, -0.034, -0.0002)) == "−1.8 percentage points (90% interval −3.4 to −0.02)"


@pytest.mark.parametrize(("low", "high"), [(-0.0043, 0.0043), (0, 1), (1e9, 1e9 + 30), (-7e3, 2.2e4), (0.37, 0.41)])
def test_ticks_are_inside_their_axis_and_say_where_they_are(low, high):
    ticks = round_ticks(low, high)
    assert 3 <= len(ticks) <= 9
    for at, text in ticks:
        assert low - 1e-12 <= at <= high + 1e-12
        assert float(text.replace("−", "-").replace(",", "")) == pytest.approx(at)
