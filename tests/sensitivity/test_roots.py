import numpy as np
import pytest

from trialbridge.sensitivity.formula import Move, Slopes, noise_share, noise_to_signal
from trialbridge.sensitivity.response import Response
from trialbridge.sensitivity.scales import SCALES
from trialbridge.sensitivity.surfaces import Curve


def test_an_intervals_end_is_followed_to_zero_just_before_it_becomes_infinite():
    """With R² = 0.5 the low end is 100 − (1 − λ)/(λ − 0.5): zero at λ = 51/101, and infinite from 0.5 down."""
    r2 = np.append(0.2, np.linspace(0.1, 0.5, 39))

    def move(at, kept):
        return Move(Slopes(np.array(-1.0)), np.array(1.0), noise_to_signal(noise_share(at["reliability"], r2[kept])))

    curve = Curve(
        Response(("reliability",), move, SCALES["difference"], np.full((40, 2), [0.0, 100.0]), np.ones(2), 0.95)
    )
    (roots,) = curve.solutions(lambda at: (at,), np.array([0.3, 0.6, 1.0]), [("low", 0.0)])
    assert roots == pytest.approx([51 / 101])
