"""The baseline table: how the trial differs from the target, before and after weighting."""

from dataclasses import replace

import numpy as np

from trialbridge.arrays import Floats
from trialbridge.estimation.regressors import Heartbeat
from trialbridge.results import Balance
from trialbridge.samples import Patients, Samples


def measure_balance(samples: Samples, weights: Floats | None, heartbeat: Heartbeat) -> tuple[Balance, ...]:
    """A row for each number and for each category. `weights` are the trial patients', if any exist."""
    rows: list[Balance] = []
    for position, variable in enumerate(samples.variables):
        heartbeat()
        trial, target = samples.trial.values[:, position], samples.target.values[:, position]
        if variable.is_number:
            counts = samples.trial.rarest_count(trial), samples.target.rarest_count(target)
            rarest = min(filter(None, counts), default=None)
            rows.append(replace(_compare(position, trial, target, samples, weights), rarest_count=rarest))
        for level, name in enumerate(variable.levels):
            heartbeat()
            in_trial, in_target = trial == level, target == level
            if in_trial.any() or in_target.any():
                row = _compare(position, 1.0 * in_trial, 1.0 * in_target, samples, weights)
                patients = int(samples.target.headcounts[in_target].sum())
                rows.append(replace(row, level=name, trial_count=int(in_trial.sum()), target_count=patients))
    return tuple(rows)


def mean_and_sd(values: Floats, patients: Patients) -> tuple[float, float]:
    mean = float(np.average(values, weights=patients.weight))
    size = patients.effective_size
    variance = np.average((values - mean) ** 2, weights=patients.weight) * size / max(size - 1, 1e-9)
    return mean, float(np.sqrt(variance)) if np.ptp(values) else 0.0


def _compare(position: int, trial: Floats, target: Floats, samples: Samples, weights: Floats | None) -> Balance:
    variable = samples.variables[position]
    trial_mean, trial_sd = mean_and_sd(trial, samples.trial)
    target_mean, target_sd = mean_and_sd(target, samples.target)
    weighted = None if weights is None else float(np.average(trial, weights=weights))
    # Where the target's patients are all alike, the trial's spread is the only yardstick.
    yardstick = target_sd or trial_sd or 1.0
    return Balance(
        position=position,
        covariate=variable.title,
        unit=variable.covariate.unit,
        level=None,
        trial_mean=trial_mean,
        trial_sd=trial_sd,
        weighted_mean=weighted,
        target_mean=target_mean,
        target_sd=target_sd,
        trial_count=None,
        target_count=None,
        before=(target_mean - trial_mean) / yardstick,
        after=None if weighted is None else (target_mean - weighted) / yardstick,
    )
