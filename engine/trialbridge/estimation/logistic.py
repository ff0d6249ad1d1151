"""Logistic regression by Newton's method, for a whole batch of resamples at once.

Convergence is judged by the Newton decrement gᵀH⁻¹g, which does not depend on the columns' scales and which
falls to zero even under separation, where the coefficients diverge but the fitted probabilities settle.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from trialbridge.arrays import Flags, Floats, Integers
from trialbridge.estimation.regressors import Heartbeat, Regressors, near_singular, no_heartbeat

_MOST_CAREFUL_STEPS = 120
_MOST_QUICK_STEPS = 7
_SETTLED = 1e-10
_NEGLIGIBLE = 1e-13
_HESSIAN_STILL_GOOD = 0.03
_STILL_MOVING = 0.05
_ONLY_DIVERGENCE_LEFT = 0.2
_WELL_CONDITIONED = 1e4
_SINGULAR_IF_ROUGH = 1e-5
_ROUGH_NOISE = 1e-6
_DOUBTED = np.ones(1, dtype=bool)

Weights = Sequence[Floats]
"""For each block, (batch, its rows)."""


@dataclass(frozen=True)
class Block:
    """Rows of a regression. Their first column, times `sign`, is 1 where the response is 1, and −1 where it is 0.

    So rows with both responses can share a block, if those with a 0 are negated.
    """

    regressors: Regressors
    sign: float = 1.0
    columns: slice = field(default_factory=lambda: slice(0, None))
    """Which of the model's coefficients apply to these rows."""

    def margins(self, coefficients: Floats, rows: slice = slice(None)) -> Floats:
        """(batch, rows): the log odds of the response that each row has."""
        matrix = self.regressors.matrix[rows]
        margins: Floats = (self.sign * coefficients[:, self.columns]).astype(matrix.dtype) @ matrix.T
        return margins

    def separated(self, drift: Floats) -> Flags:
        """(batch, rows): those that the fit predicts with certainty, in the limit."""
        return self.margins(drift) > _STILL_MOVING

    def is_perfect(self, coefficients: Floats, weights: Floats) -> Flags:
        """(batch,): complete separation, where the fit puts every row on its own response's side."""
        return np.asarray(((self.margins(coefficients) > 1e-6) | (weights == 0)).all(axis=1))


@dataclass(frozen=True)
class Solution:
    coefficients: Floats
    """(batch, p); NaN where Newton's method did not converge."""
    drift: Floats
    """(batch, p): the direction in which the coefficients still diverge; next to zero unless separated."""
    doubtful: Flags
    """(batch,): the rows may not determine every coefficient."""


class Logistic:
    """A model fitted once to the full data, and from there to any resample."""

    def __init__(
        self, blocks: Sequence[Block], weights: Weights, heartbeat: Heartbeat, penalty: Floats | None = None
    ) -> None:
        """`weights` are (1, rows). With a `penalty` P, the loss gains ½ βᵀPβ."""
        self._blocks = blocks
        self._penalty = np.zeros((blocks[0].regressors.width,) * 2) if penalty is None else penalty
        zeros, ones = sum(
            np.bincount(block.sign * block.regressors.matrix[:, 0] > 0, weight[0], minlength=2)
            for block, weight in zip(blocks, weights, strict=True)
        ) + np.zeros(2)
        self._tolerance = _SETTLED * max(1.0, min(zeros, ones) / 1000)
        start = np.zeros((1, len(self._penalty)))
        start[0, [block.columns.start for block in blocks]] = np.log(ones / zeros)
        self.full = Solution(*self._careful(start, self._loss(start, weights, heartbeat), weights, heartbeat), _DOUBTED)
        centre = np.nan_to_num(self.full.coefficients)
        hessian = _ridged(self._derivatives(centre, weights, heartbeat)[1])[0]
        self._inverse_hessian = np.linalg.inv(hessian)
        self._errors = [block.sign / _one_plus_exp(block.margins(centre))[0] for block in blocks]
        self._can_be_rough = bool(np.linalg.cond(hessian) < _WELL_CONDITIONED)

    def refit(self, weights: Weights, heartbeat: Heartbeat = no_heartbeat) -> Solution:
        """Fit each row of `weights`: a few undamped steps suit most, and the rest go on with care."""
        coefficients, converged, doubtful = self._quick(weights, heartbeat)
        drift = np.zeros_like(coefficients)
        if (pending := np.flatnonzero(~converged)).size:
            weights = _rows(weights, pending)
            start = np.repeat(self.full.coefficients, len(pending), axis=0)
            so_far = np.nan_to_num(coefficients[pending] - start).clip(-10, 10)
            start, loss = self._downhill(start, so_far, self._loss(start, weights, heartbeat), weights, heartbeat)
            coefficients[pending], drift[pending] = self._careful(start, loss, weights, heartbeat)
        return Solution(coefficients, drift, doubtful)

    def _quick(self, weights: Weights, heartbeat: Heartbeat) -> tuple[Floats, Flags, Flags]:
        """The coefficients, whether they have converged, and whether their Hessian is near singular.

        Steps that need a new Hessian are taken in single precision, at twice the speed. That only bends the
        path: a fit ends on exact gradients, with the last Hessian.
        """
        coefficients, previous = self._first_step(weights, heartbeat)
        rough = self._can_be_rough
        gradient, hessian = self._derivatives(coefficients, weights, heartbeat, rough=rough)
        doubtful = near_singular(hessian, _SINGULAR_IF_ROUGH)
        going = ~(doubtful & rough)
        converged, exact = np.zeros_like(going), np.full_like(going, not rough)
        for _attempt in range(_MOST_QUICK_STEPS):
            decrement = np.full_like(previous, np.inf)
            step, decrement[going] = _newton_step(gradient[going], hessian[going])
            coefficients[going] += step
            # The next decrement would be smaller again by at least the same factor.
            converged |= exact & ((decrement**2 < _NEGLIGIBLE * previous) | (decrement < self._tolerance))
            going &= ~converged & (decrement < np.maximum(previous / 4, _ROUGH_NOISE * ~exact))
            previous, near = decrement, decrement < _HESSIAN_STILL_GOOD
            if (chosen := np.flatnonzero(going & near)).size:
                gradient[chosen] = self._derivatives(coefficients, weights, heartbeat, chosen, curvature=False)[0]
            if (chosen := np.flatnonzero(going & ~near)).size:
                gradient[chosen], hessian[chosen] = self._derivatives(
                    coefficients, weights, heartbeat, chosen, rough=rough
                )
            if not going.any():
                break
            exact = near | (not rough)
        return coefficients, converged, doubtful

    def _first_step(self, weights: Weights, heartbeat: Heartbeat) -> tuple[Floats, Floats]:
        """Nearly free, since at the full data's solution every resample has the same probabilities."""
        gradient = np.repeat(-self.full.coefficients @ self._penalty, len(weights[0]), axis=0)
        for block, weight, errors in zip(self._blocks, weights, self._errors, strict=True):
            gradient[:, block.columns] += block.regressors.sums(weight, heartbeat, errors)
        step = gradient @ self._inverse_hessian
        return self.full.coefficients + step, np.vecdot(gradient, step)

    def _careful(self, start: Floats, loss: Floats, weights: Weights, heartbeat: Heartbeat) -> tuple[Floats, Floats]:
        """The coefficients and their drift, by steps that never raise the loss."""
        coefficients, drift = np.full_like(start, np.nan), np.zeros_like(start)
        active, current, previous = np.arange(len(start)), start, np.full(len(start), np.inf)
        for _attempt in range(_MOST_CAREFUL_STEPS):
            step, decrement = _newton_step(*self._derivatives(current, weights, heartbeat))
            done = decrement < self._tolerance
            coefficients[active[done]], drift[active[done]] = (current + step)[done], step[done]
            going = np.flatnonzero(decrement >= self._tolerance)
            if not going.size:
                break
            if len(going) < len(active):
                weights = _rows(weights, going)
            step = step[going] * self._stride(decrement[going], previous[going])[:, None]
            active, previous = active[going], decrement[going]
            current, loss = self._downhill(current[going], step, loss[going], weights, heartbeat)
        return coefficients, drift

    def _stride(self, decrement: Floats, previous: Floats) -> Floats:
        """Under separation each step only divides the decrement by e, so most of them are taken at once."""
        diverging = (np.abs(decrement / previous - 1 / np.e) < 0.04) & (decrement < _ONLY_DIVERGENCE_LEFT)
        return np.where(diverging, np.maximum(np.log(decrement / self._tolerance) - 3, 1), 1.0)

    def _downhill(
        self, start: Floats, step: Floats, loss: Floats, weights: Weights, heartbeat: Heartbeat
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

    def _loss(self, coefficients: Floats, weights: Weights, heartbeat: Heartbeat) -> Floats:
        loss: Floats = np.vecdot(coefficients @ self._penalty, coefficients) / 2
        for block, weight in zip(self._blocks, weights, strict=True):
            for rows in block.regressors.slices(heartbeat, len(coefficients)):
                margin = block.margins(coefficients, rows)
                loss += np.vecdot(weight[:, rows], np.log1p(np.exp(-np.abs(margin))) - np.minimum(margin, 0))
        return loss

    def _derivatives(
        self,
        coefficients: Floats,
        weights: Weights,
        heartbeat: Heartbeat,
        chosen: Integers | None = None,
        *,
        rough: bool = False,
        curvature: bool = True,
    ) -> tuple[Floats, Floats]:
        """The gradient and the Hessian of the `chosen` fits, or of all; in single precision if `rough`."""
        fits = slice(None) if chosen is None or len(chosen) == len(coefficients) else chosen
        coefficients = coefficients[fits]
        gradient = -coefficients @ self._penalty
        hessian = np.repeat(self._penalty[None], len(coefficients), axis=0)
        for exact, weight in zip(self._blocks, weights, strict=True):
            block = Block(exact.regressors.single, exact.sign, exact.columns) if rough else exact
            for rows in block.regressors.slices(heartbeat, len(coefficients)):
                divisor = _one_plus_exp(block.margins(coefficients, rows))
                errors = np.divide(weight[fits, rows], divisor, out=None if curvature else divisor, dtype=divisor.dtype)
                gradient[:, block.columns] += block.sign * (errors @ block.regressors.matrix[rows])
                if curvature:
                    errors -= np.divide(errors, divisor, out=divisor)
                    hessian[:, block.columns, block.columns] += block.regressors.partial_gram(errors, rows)
        return gradient, hessian


def probabilities(coefficients: Floats, matrix: Floats) -> Floats:
    """(batch, rows): the fitted probability of a response of 1."""
    reciprocal = _one_plus_exp(-coefficients @ matrix.T)
    return np.divide(1.0, reciprocal, out=reciprocal)


def _one_plus_exp(margin: Floats) -> Floats:
    """Written over its argument. One over it is the probability given to the wrong response."""
    with np.errstate(over="ignore"):
        np.exp(margin, out=margin)
    margin += 1.0
    return margin


def _newton_step(gradient: Floats, hessian: Floats) -> tuple[Floats, Floats]:
    step = np.linalg.solve(_ridged(hessian), gradient[..., None])[..., 0].astype(np.float64)
    return step, np.abs(np.vecdot(gradient, step))


def _ridged(hessian: Floats) -> Floats:
    """Enough to solve a singular system. It bends the path, never the solution, where the gradient is zero."""
    size = hessian.diagonal(axis1=1, axis2=2).mean(axis=1)
    ridged: Floats = hessian + (1e-14 * size + 1e-100)[:, None, None] * np.eye(hessian.shape[1])
    return ridged


def _rows(weights: Weights, chosen: Integers) -> Weights:
    return [each[chosen] for each in weights]
