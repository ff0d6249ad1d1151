"""Narrowing many bracketed roots at once: each evaluation sorts the draws, so it pays to share it."""

from collections.abc import Callable

import numpy as np

from trialbridge.arrays import Floats

_MOST_STEPS = 100


def bracketed_roots(
    gaps: Callable[[Floats], Floats], left: Floats, right: Floats, at_left: Floats, at_right: Floats
) -> Floats:
    """The Illinois method, which halves a bracket instead while the function is infinite at one of its ends."""
    negligible = 1e-11 * np.minimum(np.abs(at_left), np.abs(at_right))
    rounding = 1e-12 * np.abs(right - left)
    for _step in range(_MOST_STEPS):
        with np.errstate(divide="ignore", invalid="ignore"):
            share = np.where(np.isinf(at_left) | np.isinf(at_right), 0.5, at_right / (at_right - at_left))
        settled = (np.abs(at_right) <= negligible) | (np.abs(right - left) <= rounding + np.spacing(np.abs(right)))
        if settled.all():
            break
        middle = right - np.where(settled, 0.0, share) * (right - left)
        at_middle = gaps(middle)
        crossed = (at_middle < 0) != (at_right < 0)
        left, at_left = np.where(crossed, right, left), np.where(crossed, at_right, at_left / 2)
        right, at_right = middle, at_middle
    return right
