"""A second, plain implementation of docs/methods/, which refits scikit-learn's models on expanded rows.

Frames hold the treatment A, the outcome Y and, optionally, a stratum and the target's weight.
"""

import numpy as np
import pandas as pd
from sklearn.linear_model import LinearRegression, LogisticRegression

from trialbridge.progress import silent


def resamples(fit, trial, target):
    """The data, then each resample that the fit drew, with a row for every copy of a patient."""
    drawn = fit.bootstrap.run(
        lambda design, heartbeat: lambda batch: {"trial": batch.trial, "target": batch.target}, silent, ""
    )
    for in_trial, in_target in zip(drawn["trial"], drawn["target"] / fit.samples.target.weight, strict=True):
        yield tuple(
            frame.iloc[np.repeat(np.arange(len(frame)), np.rint(counts).astype(int))].reset_index(drop=True)
            for frame, counts in ((trial, in_trial), (target, in_target))
        )


def logistic():
    return LogisticRegression(C=np.inf, solver="newton-cholesky", tol=1e-11, max_iter=200)


def matrices(trial, target, covariates):
    stacked = pd.get_dummies(pd.concat([trial[list(covariates)], target[list(covariates)]]), drop_first=True)
    return np.split(stacked.to_numpy(float), [len(trial)])


def weights(target):
    return target.weight.to_numpy() if "weight" in target else np.ones(len(target))


def probability(trial):
    strata = trial.stratum if "stratum" in trial else np.zeros(len(trial))
    return trial.A.groupby(strata).transform("mean").to_numpy()


def estimates(trial, target, covariates, *, yes_no=False, cap=None, normalize=True, typed=None):
    x, target_x = matrices(trial, target, covariates)
    y, e, weight = trial.Y.to_numpy(), typed or probability(trial), weights(target)
    selection = logistic().fit(
        np.vstack([x, target_x]), np.repeat([1, 0], [len(x), len(target_x)]), np.append(np.ones(len(x)), weight)
    )
    odds = np.exp(-selection.decision_function(x))
    if cap:
        odds = np.minimum(odds, cap * odds.mean())
    found = dict.fromkeys(("trial", "g_formula", "ipsw", "aipsw"), 0.0)
    for sign, arm, chance in ((1, trial.A.to_numpy() == 1, e), (-1, trial.A.to_numpy() == 0, 1 - e)):
        inverse = 1 / np.broadcast_to(chance, len(x))[arm]
        model = (logistic() if yes_no else LinearRegression()).fit(x[arm], y[arm], inverse)
        fitted, predicted = (model.predict_proba(z)[:, 1] if yes_no else model.predict(z) for z in (x[arm], target_x))
        w = odds[arm] * inverse
        w /= w.sum() if normalize else weight.sum()
        found["trial"] += sign * np.average(y[arm], weights=inverse)
        found["g_formula"] += sign * np.average(predicted, weights=weight)
        found["ipsw"] += sign * w @ y[arm]
        found["aipsw"] += sign * (np.average(predicted, weights=weight) + w @ (y[arm] - fitted))
    return found


def robinson(trial, x):
    """δ₀ and the δ of each column of `x`."""
    centred = (trial.A.to_numpy() - probability(trial))[:, None]
    return LinearRegression().fit(np.hstack([x, centred, centred * x]), trial.Y).coef_[x.shape[1] :]


def _shifts(trial, target, covariates):
    x, target_x = matrices(trial, target, covariates)
    return x, target_x, np.average(target_x, axis=0, weights=weights(target)) - x.mean(axis=0)


def target_only_bias(trial, target, covariates, strength, shift):
    _x, target_x, shifts = _shifts(trial, target, covariates)
    known = target.U.notna().to_numpy()
    slopes = LinearRegression().fit(target_x[known], target.U[known], weights(target)[known]).coef_
    return -strength * (shift - slopes @ shifts)


def trial_only_bias(trial, target, covariates, means):
    """`means` holds the target's mean of each factor, by name."""
    x, _target_x, shifts = _shifts(trial, target, covariates)
    slopes = robinson(trial, np.column_stack([x, trial[list(means)]]))
    at = [1, *(x.mean(axis=0) + shifts)]
    return robinson(trial, x) @ at - slopes @ [*at, *means.values()]


def proxy_bias(trial, target, others, reliability, shift=None):
    """For the proxy P. Given U's `shift`, the trial is taken to have recorded U."""
    x, _target_x, shifts = _shifts(trial, target, others)
    of_proxy = LinearRegression().fit(x, trial.P)
    r = 1 - (1 - reliability) / (1 - of_proxy.score(x, trial.P))
    if shift is None:
        unexplained = np.average(target.P, weights=weights(target)) - trial.P.mean() - of_proxy.coef_ @ shifts
        return -robinson(trial, np.column_stack([x, trial.P]))[-1] * unexplained * (1 - r) / r
    explained = LinearRegression().fit(x, trial.U).coef_ @ shifts
    return -robinson(trial, np.column_stack([x, trial.U]))[-1] * (shift - explained) * (1 - r)


def benchmark_bias(trial, target, covariates, name):
    x, target_x, shifts = _shifts(trial, target, (*(each for each in covariates if each != name), name))
    own = [column for column in range(x.shape[1]) if np.array_equal(x[:, column], trial[name])]
    rest = np.delete(np.arange(x.shape[1]), own)
    slopes = LinearRegression().fit(target_x[:, rest], target[name], weights(target)).coef_
    return -robinson(trial, x)[1 + own[0]] * (shifts[own[0]] - slopes @ shifts[rest])


def suggested_strength(trial, target, covariates, predictor):
    model = LinearRegression().fit(matrices(trial, target, covariates)[1], target.U, weights(target))
    x = matrices(trial, target, covariates)[0]
    modifiers = matrices(trial, target, [each for each in covariates if each != predictor])[0]
    centred = (trial.A.to_numpy() - probability(trial))[:, None]
    columns = np.column_stack([x, centred, centred * modifiers, centred[:, 0] * model.predict(x)])
    return LinearRegression().fit(columns, trial.Y).coef_[-1]
