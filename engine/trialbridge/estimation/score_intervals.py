"""Intervals for risks that rest on few events, where resampling gives too little spread, or none.

A risk gets Wilson's score interval, and a difference joins two such by Newcombe's (1998) method:

    upper end = difference + √(u₁² + l₀²)

with u₁ the distance up to the first risk's upper limit, and l₀ down to the second's lower one. The intervals are
handed on as draws, in the order of the resamples, so that whatever is built on draws agrees with them.
"""

import numpy as np
from scipy.special import ndtri

from trialbridge.arrays import Floats
from trialbridge.estimation.bootstrap import Draws, interval_rank, standard_error
from trialbridge.results import Estimate

FEW_EVENTS = 20


def wilson_distance(risk: float, size: float, z: Floats | float) -> Floats:
    """From a risk to its limit at z standard errors, with the sign of z."""
    risk = min(max(risk, 0.0), 1.0)
    spread = np.sqrt(risk * (1 - risk) / size + np.square(z) / (4 * size**2))
    distance: Floats = (np.square(z) * (0.5 - risk) / size + z * spread) / (1 + np.square(z) / size)
    return distance


def implied_size(draws: Draws, at_most: float) -> float:
    """How many independent patients would give a risk the spread that its draws have."""
    variance, binomial = standard_error(draws) ** 2, float(draws[0] * (1 - draws[0]))
    return min(binomial / variance, at_most) if variance > 0 and binomial > 1e-6 else at_most


def wilson_draws(draws: Draws, size: float, level: float) -> Draws:
    """A risk's draws, moved so that their percentile interval is Wilson's."""
    moved: Draws = draws[0] + wilson_distance(draws[0], size, _scores(draws, level))
    return moved


def newcombe_draws(arms: Draws, sizes: Floats, level: float) -> Draws:
    """Both arms' draws, moved so that the percentile interval of their difference is Newcombe's."""
    z = _scores(arms[:, 1] - arms[:, 0], level)
    apart = np.column_stack([wilson_distance(arms[0, 0], sizes[0], -z), wilson_distance(arms[0, 1], sizes[1], z)])
    joined = np.linalg.norm(apart, axis=1, keepdims=True)
    moved: Draws = arms[0] + apart * np.abs(apart) / np.maximum(joined, 1e-300)
    return moved


def newcombe_difference(first: Estimate, second: Estimate) -> Estimate:
    """The first less the second, from their own intervals."""
    value = first.value - second.value
    if first.low is None or first.high is None or second.low is None or second.high is None:
        return Estimate(value)
    down = np.hypot(first.value - first.low, second.high - second.value)
    up = np.hypot(first.high - first.value, second.value - second.low)
    return Estimate(value, value - float(down), value + float(up))


def newcombe_ratio(first: Estimate, second: Estimate) -> Estimate:
    """The ratios k at which the interval of first − k·second ends at zero (Donner and Zou 2012)."""

    def lowest(top: float, top_low: float, bottom: float, bottom_high: float) -> float:
        product, reach = top * bottom, max(top_low, 0.0) * (2 * top - top_low)
        return reach and reach / (
            product + max(product**2 - reach * bottom_high * (2 * bottom - bottom_high), 0) ** 0.5
        )

    value = first.value / second.value
    if first.low is None or first.high is None or second.low is None or second.high is None:
        return Estimate(value)
    inverse = lowest(second.value, second.low, first.value, first.high)
    low = lowest(first.value, first.low, second.value, second.high)
    return Estimate(value, low, 1 / inverse) if inverse else Estimate(value)


def _scores(draws: Draws, level: float) -> Floats:
    """A normal score for each draw, by its rank, scaled so that the interval's ends are exactly at the level's."""
    count, fitted = len(draws) - 1, draws[1:][~np.isnan(draws[1:])]
    # A resample that could not be fitted borrows another's rank, since the interval needs none of them.
    filled = np.where(np.isnan(draws[1:]), np.resize(fitted, count), draws[1:])
    scores = ndtri((1 + filled.argsort(kind="stable").argsort()) / (count + 1))
    scale = ndtri((1 - level) / 2) / ndtri(interval_rank(count, level) / (count + 1))
    return np.append(0.0, scores * scale)
