"""Cox's regression with Breslow's ties, penalized by ½·Var(xᵀβ), so that it is always finite and free of units."""

from collections.abc import Callable

import numpy as np

from trialbridge.arrays import Flags, Floats
from trialbridge.samples.outcomes.histories import CENSORED, COMPETING, EVENT, Histories

_MOST_STEPS, _MOST_HALVINGS = 100, 50
_SETTLED = 1e-14
_NO_VARIANCE = 1e-10


def relative_hazards(histories: Histories, columns: Floats, heartbeat: Callable[[], None]) -> Floats:
    """(3, patients): exp(xᵀβ) for censoring, for the event, and for a competing one."""
    hazards = np.ones((3, len(columns)))
    if histories.leaves_by(CENSORED).any():  # Otherwise the working outcome is the outcome, whatever the models.
        rows = _whitened(columns)
        for status in (CENSORED, EVENT, COMPETING):
            hazards[status] = _fitted(histories, histories.leaves_by(status), rows, heartbeat)
    return hazards


def _whitened(columns: Floats) -> Floats:
    """Uncorrelated columns of variance 1, on which the penalty is ½ βᵀβ."""
    centred = columns - columns.mean(axis=0)
    variances, directions = np.linalg.eigh(centred.T @ centred / len(centred))
    varies = variances > _NO_VARIANCE
    rows: Floats = centred @ (directions[:, varies] / np.sqrt(variances[varies]))
    return rows


def _fitted(histories: Histories, fails: Flags, rows: Floats, heartbeat: Callable[[], None]) -> Floats:
    failures = histories.leaving(fails)
    steps, total = np.flatnonzero(failures), fails @ rows
    slopes = np.zeros(rows.shape[1])

    def loss(slopes: Floats) -> float:
        with np.errstate(all="ignore"):
            at_risk = np.log(histories.at_risk(np.exp(rows @ slopes))[steps])
            found = float(failures[steps] @ at_risk + slopes @ (slopes / 2 - total))
        return found if np.isfinite(found) else np.inf

    for _attempt in range(_MOST_STEPS if steps.size and slopes.size else 0):
        heartbeat()
        hazards = np.exp(rows @ slopes)
        at_risk = histories.at_risk(hazards)
        means = np.array([histories.at_risk(hazards * column)[steps] for column in rows.T]) / at_risk[steps]
        expected = hazards * (failures / np.where(failures > 0, at_risk, 1)).cumsum()[histories.steps]
        gradient = total - expected @ rows - slopes
        hessian = (rows.T * expected) @ rows - (means * failures[steps]) @ means.T + np.eye(len(slopes))
        move, before = np.linalg.solve(hessian, gradient), loss(slopes)
        for _halving in range(_MOST_HALVINGS):
            if loss(slopes + move) <= before + 1e-12 * abs(before):
                break
            move /= 2
        slopes = slopes + move
        if gradient @ move < _SETTLED:
            break
    return np.exp(rows @ slopes)
