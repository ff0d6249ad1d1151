import numpy as np
import pytest

from trialbridge.sensitivity.formula import noise_share, proxy_bias
from trialbridge.sensitivity.landscapes import Curve


def test_an_intervals_end_is_followed_to_zero_just_before_it_becomes_infinite():
    """With R² = 0.5 the low end is 100 − (1 − λ)/(λ − 0.5): zero at λ = 51/101, and infinite from 0.5 down."""
    r2 = np.append(0.2, np.linspace(0.1, 0.5, 39))
    curve = Curve(
        "reliability",
        lambda reliability, estimate, r2: estimate - proxy_bias(-1.0, 1.0, noise_share(reliability, r2)),
        np.full(40, 100.0),
        [r2],
        0.95,
    )
    (roots,) = curve.solutions(lambda at: (at,), np.array([0.3, 0.6, 1.0]), [("low", 0.0)])
    assert roots == pytest.approx([51 / 101])
