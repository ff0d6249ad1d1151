"""Clinical tables repeat themselves: ages are whole, pressures rounded, and much else is a category.

A regression cannot tell identical rows from one row with their total weight, so it need only visit each once.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from trialbridge.arrays import Floats, Integers

_WORTH_MERGING = 0.85


@dataclass(frozen=True, eq=False)
class Distinct:
    """The different rows of a matrix; or all its rows, if too few repeat for merging them to pay."""

    matrix: Floats
    _places: Integers | None = None
    """For each row of the original, its row here."""

    @classmethod
    def of(cls, matrix: Floats, heartbeat: Callable[[], None]) -> "Distinct":
        # Sorting by any odd blend of the columns brings identical rows together.
        blend = matrix @ np.cos(np.arange(matrix.shape[1]))
        heartbeat()
        if np.count_nonzero(np.diff(np.sort(blend))) >= _WORTH_MERGING * len(matrix):
            return cls(matrix)
        heartbeat()
        order = np.argsort(blend)
        is_new = np.arange(len(matrix)) == 0
        for column in matrix.T:
            heartbeat()
            is_new[1:] |= np.diff(column[order]) != 0
        places = np.empty_like(order)
        places[order] = is_new.cumsum() - 1
        return cls(matrix.T.take(order[is_new], axis=1).T, places)

    def totals(self, weights: Floats, heartbeat: Callable[[], None]) -> Floats:
        """(batch, original rows) gives (batch, distinct rows)."""
        if self._places is None:
            return weights
        totals = np.empty((len(weights), len(self.matrix)))
        for total, each in zip(totals, weights, strict=True):
            heartbeat()
            total[:] = np.bincount(self._places, each)
        return totals
