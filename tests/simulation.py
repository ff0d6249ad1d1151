"""Simulated studies whose truth is known. Each gives the trial and the target as data frames.

The treatment is in column A and the outcome in Y.
"""

import numpy as np
import pandas as pd
from scipy.special import expit

PAPER_COVARIATES = ("X1", "X2", "X3", "X4", "X5")
PAPER_EFFECT = 50.0

SHIFTS = np.array([0.4, 0.3, -0.3])
STRENGTHS = np.array([2.0, -1.0, 0.5])
SHIFTED_EFFECT = 3.0 + STRENGTHS @ SHIFTS

FACTOR_STRENGTH, FACTOR_SHIFT = 3.0, 0.6


def paper(random, *, correlation=0.8, selection=-0.4, noise=1.0, size=10_000, baseline=None):
    """The simulation of Colnet et al. (2022). P is X1 plus noise."""
    covariance = np.eye(5)
    covariance[0, 4] = covariance[4, 0] = correlation
    pool, target = (1 + random.standard_normal((size, 5)) @ np.linalg.cholesky(covariance).T for _source in range(2))
    trial = pool[random.random(size) < expit(pool @ [selection, 0, -0.3, -0.3, 0])]
    frames = [pd.DataFrame(each, columns=PAPER_COVARIATES) for each in (trial, target)]
    for frame in frames:
        frame["P"] = frame.X1 + noise * random.standard_normal(len(frame))
    untreated = 5 * trial.sum(axis=1) if baseline is None else baseline(trial)
    return with_outcome(random, frames[0], untreated, trial @ [30, 30, -10, 0, 0], noise=1), frames[1]


def covariates(random, trial, target, shifts=SHIFTS):
    """Independent unit normals with shifted means, for which a logistic selection model is exactly right."""
    return [
        pd.DataFrame(random.standard_normal((size, 3)) + shift, columns=["x1", "x2", "x3"])
        for size, shift in ((trial, 0), (target, shifts))
    ]


def with_outcome(random, trial, untreated, effect, *, noise=2.0, treated=None):
    treated = random.random(len(trial)) < 0.5 if treated is None else treated
    return trial.assign(A=1 * treated, Y=untreated + treated * effect + noise * random.standard_normal(len(trial)))


def linear_parts(frame):
    """The untreated outcome and the effect, whose mean in the target is `SHIFTED_EFFECT`."""
    x = frame[["x1", "x2", "x3"]].to_numpy()
    return x.sum(axis=1), 3 + x @ STRENGTHS


def shifted(random, trial=500, target=1000, shifts=SHIFTS):
    first, second = covariates(random, trial, target, shifts)
    return with_outcome(random, first, *linear_parts(first)), second


def risks(frame, intercept=-0.7):
    """Under control and under treatment."""
    untreated = intercept + 0.5 * frame.x1 - 0.4 * frame.x3
    return expit(untreated), expit(untreated - 0.4 - 0.5 * frame.x1 + 0.3 * frame.x2)


def yes_no(random, trial=500, target=1000, intercept=-0.7):
    first, second = covariates(random, trial, target)
    treated = random.random(trial) < 0.5
    control_risk, treated_risk = risks(first, intercept)
    return first.assign(
        A=1 * treated, Y=1 * (random.random(trial) < np.where(treated, treated_risk, control_risk))
    ), second


def yes_no_effect(intercept=-0.7):
    """The target's risk difference, by Gauss-Hermite quadrature."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(24)
    grid = pd.MultiIndex.from_product([nodes + shift for shift in SHIFTS], names=["x1", "x2", "x3"]).to_frame()
    control, treated = risks(grid, intercept)
    return float(np.average(treated - control, weights=np.einsum("i,j,k->ijk", *[weights] * 3).ravel()))


def with_factor(random, trial=500, target=1000, *, link=0.6):
    """`shifted`, plus a modifier U with an SD of 1 and a slope of `link` on x1, and its proxy P = U + N(0, 0.5²).

    The target's effect is `SHIFTED_EFFECT + FACTOR_STRENGTH * FACTOR_SHIFT`, and P's reliability is 0.8.
    """
    frames = covariates(random, trial, target)
    for frame, centre in zip(frames, (0.0, FACTOR_SHIFT - link * SHIFTS[0]), strict=True):
        frame["U"] = centre + link * frame.x1 + np.sqrt(1 - link**2) * random.standard_normal(len(frame))
        frame["P"] = frame.U + 0.5 * random.standard_normal(len(frame))
    untreated, effect = linear_parts(frames[0])
    return with_outcome(random, frames[0], untreated + frames[0].U, effect + FACTOR_STRENGTH * frames[0].U), frames[1]


def with_everything(random, trial=300, target=400):
    """`with_factor`, plus a category, a yes/no outcome, strata, two kinds of cluster and weights."""
    first, second = with_factor(random, trial, target)
    for frame, shares in ((first, [0.4, 0.35, 0.25]), (second, [0.25, 0.35, 0.4])):
        frame["c"] = random.choice(["low", "mid", "top"], len(frame), p=shares)
        frame["site"] = random.integers(60, size=len(frame))
    first["event"] = 1 * (first.Y + random.normal(0, 6, trial) > 1)
    first["block"] = 1 * (random.random(trial) < 0.3 + 0.3 * first.A)
    first["ward"] = first.site % 30 + 30 * first.A
    return first, second.assign(survey=random.uniform(0.3, 3, target), times=random.integers(1, 5, target))
