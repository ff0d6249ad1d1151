"""Unpenalized logistic regression by Newton's method, for a whole batch of resamples at once.

Convergence is judged by the Newton decrement gᵀH⁻¹g, which does not depend on the columns' scales and which
falls to zero even under separation, where the coefficients diverge but the fitted probabilities settle.
"""

from dataclasses import dataclass

import numpy as np

from trialbridge.arrays import Flags, Floats, Integers
from trialbridge.estimation.regressors import Heartbeat, Regressors, no_heartbeat

_SIGNS = (-1.0, 1.0)
_MOST_CAREFUL_STEPS = 120
_MOST_QUICK_STEPS = 7
_SETTLED = 1e-10
_NEGLIGIBLE = 1e-14
_HESSIAN_STILL_GOOD = 0.03
_STILL_MOVING = 0.05

Pair = tuple[Floats, Floats]
"""One array for the rows whose response is 0, and one for those whose response is 1."""


@dataclass(frozen=True)
class Solution:
    coefficients: Floats
    """(batch, p); NaN where Newton's method did not converge."""
    drift: Floats
    """(batch, p): the direction in which the coefficients still diverge; next to zero unless separated."""


class Logistic:
    """A model fitted once to the full data, and from there to any resample."""

    def __init__(self, classes: tuple[Regressors, Regressors], weights: Pair, heartbeat: Heartbeat) -> None:
        """`weights` are (1, rows). The first column of both classes is all ones."""
        self._classes = classes
        totals = [float(each.sum()) for each in weights]
        self._tolerance = _SETTLED * max(1.0, min(totals) / 1000)
        start = np.zeros((1, classes[0].width))
        start[0, 0] = np.log(totals[1] / totals[0])
        self.full = self._careful(start, weights, heartbeat)
        centre = np.nan_to_num(self.full.coefficients)
        self._inverse_hessian = np.linalg.inv(_ridged(self._derivatives(centre, weights, heartbeat)[1]))[0]
        self._errors = [_error(sign * each.matrix @ centre[0]) for sign, each in zip(_SIGNS, classes, strict=True)]

    def refit(self, weights: Pair, heartbeat: Heartbeat = no_heartbeat) -> Solution:
        """Fit each row of `weights`: a few undamped steps suit most, and the rest start again with care."""
        coefficients, pending = self._quick(weights, heartbeat)
        drift = np.zeros_like(coefficients)
        if pending.size:
            start = np.repeat(self.full.coefficients, len(pending), axis=0)
            slow = self._careful(start, _rows(weights, pending), heartbeat)
            coefficients[pending], drift[pending] = slow.coefficients, slow.drift
        return Solution(coefficients, drift)

    def separated(self, solution: Solution, response: int) -> Flags:
        """(batch, rows): the rows of one class that the fit predicts with certainty, in the limit."""
        moving: Flags = _SIGNS[response] * solution.drift @ self._classes[response].matrix.T > _STILL_MOVING
        return moving

    def _quick(self, weights: Pair, heartbeat: Heartbeat) -> tuple[Floats, Integers]:
        # The first step is nearly free: at the full-data solution every resample has the same probabilities.
        gradient = np.zeros((len(weights[0]), self._classes[0].width))
        for sign, each, errors, weight in zip(_SIGNS, self._classes, self._errors, weights, strict=True):
            for rows in each.slices(heartbeat):
                gradient += sign * weight[:, rows] @ (each.matrix[rows] * errors[rows, None])
        step = gradient @ self._inverse_hessian
        coefficients = self.full.coefficients + step
        previous = np.einsum("bi,bi->b", gradient, step)
        active = np.arange(len(step))
        converged = np.zeros(len(step), dtype=bool)
        hessian = np.empty(0)
        for attempt in range(_MOST_QUICK_STEPS):
            stale = attempt > 0 and previous.max() < _HESSIAN_STILL_GOOD
            gradient, fresh = self._derivatives(coefficients[active], weights, heartbeat, curvature=not stale)
            hessian = hessian if stale else fresh
            step, decrement = _newton_step(gradient, hessian)
            coefficients[active] += step
            # The next decrement would be smaller again by at least the same factor.
            done = (decrement**2 < _NEGLIGIBLE * previous) | (decrement < self._tolerance)
            converged[active[done]] = True
            going = ~done & (decrement < previous / 4)
            if not going.any():
                break
            if not going.all():
                weights = _rows(weights, np.flatnonzero(going))
            active, previous, hessian = active[going], decrement[going], hessian[going]
        return coefficients, np.flatnonzero(~converged)

    def _careful(self, start: Floats, weights: Pair, heartbeat: Heartbeat) -> Solution:
        coefficients, drift = np.full_like(start, np.nan), np.zeros_like(start)
        active, current = np.arange(len(start)), start
        loss = self._loss(current, weights, heartbeat)
        for _attempt in range(_MOST_CAREFUL_STEPS):
            step, decrement = _newton_step(*self._derivatives(current, weights, heartbeat))
            done = decrement < self._tolerance
            coefficients[active[done]], drift[active[done]] = (current + step)[done], step[done]
            going = np.flatnonzero(decrement >= self._tolerance)
            if not going.size:
                break
            if len(going) < len(active):
                weights = _rows(weights, going)
            active = active[going]
            current, loss = self._downhill(current[going], step[going], loss[going], weights, heartbeat)
        return Solution(coefficients, drift)

    def _downhill(
        self, start: Floats, step: Floats, loss: Floats, weights: Pair, heartbeat: Heartbeat
    ) -> tuple[Floats, Floats]:
        """Take the step, halved for as long as it would raise the loss."""
        new_loss = self._loss(start + step, weights, heartbeat)
        for _attempt in range(60):
            worse = np.flatnonzero(~(new_loss <= loss * (1 + 1e-12)))
            if not worse.size:
                break
            step[worse] /= 2
            new_loss[worse] = self._loss((start + step)[worse], _rows(weights, worse), heartbeat)
        return start + step, new_loss

    def _derivatives(
        self, coefficients: Floats, weights: Pair, heartbeat: Heartbeat, *, curvature: bool = True
    ) -> tuple[Floats, Floats]:
        gradient = np.zeros_like(coefficients)
        hessian = np.zeros((*coefficients.shape, coefficients.shape[1]))
        for sign, each, weight in zip(_SIGNS, self._classes, weights, strict=True):
            signed = sign * coefficients
            for rows in each.slices(heartbeat):
                part = each.matrix[rows]
                error = _error(signed @ part.T)
                weighted = weight[:, rows] * error
                gradient += sign * (weighted @ part)
                if curvature:
                    weighted *= np.subtract(1.0, error, out=error)
                    hessian += each.partial_gram(weighted, rows)
        return gradient, hessian

    def _loss(self, coefficients: Floats, weights: Pair, heartbeat: Heartbeat) -> Floats:
        loss = np.zeros(len(coefficients))
        for sign, each, weight in zip(_SIGNS, self._classes, weights, strict=True):
            for rows in each.slices(heartbeat):
                margin = sign * coefficients @ each.matrix[rows].T
                surprise = np.log1p(np.exp(-np.abs(margin))) - np.minimum(margin, 0)
                loss += np.einsum("br,br->b", weight[:, rows], surprise)
        return loss


def probabilities(coefficients: Floats, matrix: Floats) -> Floats:
    """(batch, rows): the fitted probability of a response of 1."""
    return _error(-coefficients @ matrix.T)


def _error(margin: Floats) -> Floats:
    """1 / (1 + exp(margin)), written over its argument: the probability given to the wrong class."""
    with np.errstate(over="ignore"):
        np.exp(margin, out=margin)
    margin += 1.0
    return np.divide(1.0, margin, out=margin)


def _newton_step(gradient: Floats, hessian: Floats) -> tuple[Floats, Floats]:
    step = np.linalg.solve(_ridged(hessian), gradient[..., None])[..., 0].astype(np.float64)
    return step, np.abs(np.einsum("bi,bi->b", gradient, step))


def _ridged(hessian: Floats) -> Floats:
    """Enough to solve a singular system. It bends the path, never the solution, where the gradient is zero."""
    size = hessian.diagonal(axis1=1, axis2=2).mean(axis=1)
    ridged: Floats = hessian + (1e-14 * size + 1e-100)[:, None, None] * np.eye(hessian.shape[1])
    return ridged


def _rows(weights: Pair, chosen: Integers) -> Pair:
    return weights[0][chosen], weights[1][chosen]
