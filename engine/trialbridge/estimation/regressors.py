"""Weighted least squares for a whole batch of resamples at once.

A resample is a vector of weights on the rows, so a batch's Gram matrices are one matrix product: the weights
times a table of each row's pairwise products.
"""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from trialbridge.arrays import Floats

Heartbeat = Callable[[], None]
"""Called between slices of long work, so that it can be cancelled."""

_ROWS_IN_CACHE = 2048
_LARGEST_PRODUCT_TABLE = 4_000_000
_SINGULAR = 1e-11


def no_heartbeat() -> None:
    """For work that nobody waits on."""


class Regressors:
    """A (rows, columns) matrix, prepared for weighted sums."""

    def __init__(self, matrix: Floats) -> None:
        self.matrix = np.asfortranarray(matrix)
        self.rows, self.width = matrix.shape
        self._pairs = np.triu_indices(self.width)

    def slices(self, heartbeat: Heartbeat = no_heartbeat) -> Iterator[slice]:
        """Runs of rows short enough for a batch's arithmetic on them to stay in the processor's cache."""
        for start in range(0, self.rows, _ROWS_IN_CACHE):
            heartbeat()
            yield slice(start, start + _ROWS_IN_CACHE)

    def gram(self, weights: Floats, heartbeat: Heartbeat = no_heartbeat) -> Floats:
        """Σ w x xᵀ for each row of `weights`: (batch, rows) gives (batch, columns, columns)."""
        total = np.zeros((len(weights), self.width, self.width))
        for rows in self.slices(heartbeat):
            total += self.partial_gram(weights[:, rows], rows)
        return total

    def partial_gram(self, weights: Floats, rows: slice) -> Floats:
        if self.width > 2 * len(weights):  # The table of products would cost more than it saves.
            part = self.matrix[rows]
            return np.stack([(part.T * each) @ part for each in weights])
        products = self._products(rows) if self._table is None else self._table[:, rows]
        upper = weights @ products.T
        gram = np.empty((len(weights), self.width, self.width))
        first, second = self._pairs
        gram[:, first, second] = gram[:, second, first] = upper
        return gram

    def mean(self, weights: Floats) -> Floats:
        """Weighted column means, where the first column is all ones."""
        sums = weights @ self.matrix
        means: Floats = sums / sums[:, :1]
        return means

    @cached_property
    def _table(self) -> Floats | None:
        fits = self.rows * len(self._pairs[0]) <= _LARGEST_PRODUCT_TABLE
        return self._products(slice(None)) if fits else None

    def _products(self, rows: slice) -> Floats:
        columns = self.matrix[rows].T
        products = np.empty((len(self._pairs[0]), columns.shape[1]))
        start = 0
        for position, column in enumerate(columns):
            np.multiply(column, columns[position:], out=products[start : start + self.width - position])
            start += self.width - position
        return products


def solve(gram: Floats, moments: Floats, needed: Floats | None = None) -> Floats:
    """Solve a batch of normal equations: (batch, p, p) and (batch, p) give (batch, p).

    Where the rows leave some coefficients undetermined, the answer is NaN, unless `needed`, the Gram matrix
    of the points at which the fit will be used, shows that no prediction depends on them.
    """
    if is_regular(gram):
        regular: Floats = np.linalg.solve(gram, moments[..., None])[..., 0].astype(np.float64)
        return regular
    values, vectors, flat = _spectrum(gram)
    scaled = np.einsum("bij,bi->bj", vectors, moments) / np.where(flat, np.inf, values)
    solution: Floats = np.einsum("bij,bj->bi", vectors, scaled)
    solution[undetermined(gram, needed).any(axis=1)] = np.nan
    return solution


def undetermined(gram: Floats, needed: Floats | None = None) -> Floats:
    """(batch, p): how much each column takes part in needed directions that the rows do not span."""
    if is_regular(gram):
        return np.zeros(gram.shape[:2])
    _values, vectors, flat = _spectrum(gram)
    if needed is not None:
        flat &= np.einsum("bij,ik,bkj->bj", vectors, needed, vectors, optimize=True) > _SINGULAR * needed.trace()
    involvement: Floats = np.einsum("bij,bj->bi", vectors**2, flat)
    return involvement


def is_regular(gram: Floats) -> bool:
    """A quick test that no matrix of the batch is near singular."""
    try:
        pivots = np.linalg.cholesky(gram).diagonal(axis1=1, axis2=2) ** 2
    except np.linalg.LinAlgError:
        return False
    return bool((pivots > 1e-7 * gram.diagonal(axis1=1, axis2=2).max(axis=1, keepdims=True)).all())


def covariance(gram: Floats) -> Floats:
    """The covariance of the other columns, from Gram matrices whose first column is all ones."""
    moments = gram / gram[:, :1, :1]
    return moments[:, 1:, 1:] - moments[:, 1:, :1] * moments[:, :1, 1:]


def _spectrum(gram: Floats) -> tuple[Floats, Floats, np.ndarray]:
    values, vectors = np.linalg.eigh(np.nan_to_num(gram))
    return values, vectors, values <= _SINGULAR * values[:, -1:]
