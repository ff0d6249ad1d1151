"""Made-up trials with a time to an event, an ordered outcome, or patients who were lost."""

import numpy as np
import pandas as pd
from scipy.special import expit

from tests.frames import study_of

NAMES = ("x1", "x2", "x3")
HORIZON = 3.0
LEVELS = tuple("ABCDEFG")
"""Worst first."""
THRESHOLDS = np.array([-1.8, -1.0, -0.3, 0.4, 1.1, 2.0])
TIMED = {"outcome": "status", "event": "1", "time": "time", "time_unit": "years", "horizon": HORIZON}
ORDERED = {"outcome": "level", "levels": LEVELS}
YES_NO = {"outcome": "Y", "event": "1"}
SHIFT = 0.4


def patients(random, size, shift=0.0):
    """Ours are higher in x1 and x2."""
    columns = {"x1": random.normal(shift, 1, size), "x2": random.normal(shift, 1, size)}
    return pd.DataFrame(columns | {"x3": 1.0 * (random.random(size) < 0.4)})


def event_rate(frame, arm):
    return 0.25 * np.exp(0.5 * frame.x1 + 0.3 * frame.x3 + frame.get("frailty", 0) - arm * (0.5 + 0.3 * frame.x2))


def competing_rate(frame):
    return 0.12 * np.exp(0.4 * frame.x1)


def censoring_rate(frame, arm, by_covariates=False):
    return 0.13 * np.exp(by_covariates * ((0.7 - 1.1 * arm) * frame.x1 + 0.3 * (1 - arm)))


def latent(frame, arm):
    return -0.7 * frame.x1 - 0.3 * frame.x3 + frame.get("frailty", 0) + arm * (0.4 + 0.3 * frame.x2)


def with_outcomes(random, frame, *, by_covariates=False, competing=False, loss=False):
    """Every kind of outcome, for patients with an arm A. Censoring and loss may depend on the arm and on x1."""
    size, arm = len(frame), frame.A
    times = np.array(
        [
            random.exponential(1, size) / censoring_rate(frame, arm, by_covariates),
            random.exponential(1, size) / event_rate(frame, arm),
            random.exponential(1, size) / competing_rate(frame) if competing else np.full(size, np.inf),
        ]
    )
    times[0] = np.minimum(times[0], 2 * HORIZON)
    rank = np.searchsorted(THRESHOLDS, latent(frame, arm) + random.logistic(size=size))
    frame = frame.assign(
        time=times.min(axis=0).round(2), status=times.argmin(axis=0), level=np.array(LEVELS)[rank], Y=1.0 * (rank < 3)
    )
    if loss:
        is_lost = random.random(size) < expit(-2.2 + 0.5 * arm + (0.2 + arm) * frame.x1)
        frame.loc[is_lost, ["level", "Y", "time"]] = np.nan
    return frame


def frames(seed=0, size=600, ours=600, **options):
    random = np.random.default_rng(seed)
    trial = patients(random, size).assign(A=np.arange(size) % 2)
    target = with_outcomes(random, patients(random, ours, SHIFT).assign(A=0), **options).drop(columns="A")
    return with_outcomes(random, trial, **options), target


def study(folder, tables, trial, **others):
    return study_of(folder, tables, NAMES, trial=trial, **others)
