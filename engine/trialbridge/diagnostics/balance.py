"""The baseline table: how the trial differs from the target, before and after weighting."""

from dataclasses import replace

import numpy as np

from trialbridge.arrays import Floats
from trialbridge.estimation.regressors import Heartbeat
from trialbridge.language import _
from trialbridge.privacy import Privacy
from trialbridge.problems import Notice
from trialbridge.results import Balance
from trialbridge.samples import Patients, Samples, Variable


def measure_balance(
    samples: Samples, weights: Floats | None, privacy: Privacy, heartbeat: Heartbeat
) -> tuple[Balance, ...]:
    """A row for each number and for each category. `weights` are the trial patients', if any exist."""
    rows: list[Balance] = []
    for position, variable in enumerate(samples.variables):
        heartbeat()
        trial, target = samples.trial.values[:, position], samples.target.values[:, position]
        if variable.is_number:
            row = _compare(variable, trial, target, samples, weights)
            rows.append(_suppressed(row) if betrays_small_count(samples, position, privacy) else row)
        else:
            rows += _category_rows(variable, trial, target, samples, weights, privacy, heartbeat)
    return tuple(rows)


def betrays_small_count(samples: Samples, position: int, privacy: Privacy) -> bool:
    """The mean and SD of a number that has only two or three values are counts in disguise."""
    sources = samples.trial, samples.target
    return privacy.is_small(*(patients.rarest_count(patients.values[:, position]) for patients in sources))


def balance_notices(samples: Samples, balance: tuple[Balance, ...], privacy: Privacy) -> list[Notice]:
    """Where hiding counts is not enough."""
    notices = []
    if privacy.is_small(len(samples.trial), samples.target.headcounts.sum()):
        message = _(
            "The trial or our patients are so few that even their averages come close to describing single "
            "patients. Check that the results may be shared."
        )
        notices.append(Notice("tiny_group", message, "report", serious=True))
    if any(row.suppressed for row in balance) and not any(
        variable.is_number and np.isinf(samples.trial.rarest_count(values))
        for variable, values in zip(samples.variables, samples.trial.values.T, strict=True)
    ):
        message = _(
            "Small counts are hidden, but no covariate is a continuous measurement, so they could be worked out "
            "from the weights and the overlap figures. Merge the rare categories before sharing the results."
        )
        notices.append(Notice("small_counts_inferable", message, "report", serious=True))
    return notices


def mean_and_sd(values: Floats, patients: Patients) -> tuple[float, float]:
    mean = float(np.average(values, weights=patients.weight))
    size = patients.effective_size
    variance = np.average((values - mean) ** 2, weights=patients.weight) * size / max(size - 1, 1e-9)
    return mean, float(np.sqrt(variance)) if np.ptp(values) else 0.0


def _compare(variable: Variable, trial: Floats, target: Floats, samples: Samples, weights: Floats | None) -> Balance:
    trial_mean, trial_sd = mean_and_sd(trial, samples.trial)
    target_mean, target_sd = mean_and_sd(target, samples.target)
    weighted = None if weights is None else float(np.average(trial, weights=weights))
    # Where the target's patients are all alike, the trial's spread is the only yardstick.
    yardstick = target_sd or trial_sd or 1.0
    return Balance(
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


def _category_rows(
    variable: Variable,
    trial: Floats,
    target: Floats,
    samples: Samples,
    weights: Floats | None,
    privacy: Privacy,
    heartbeat: Heartbeat,
) -> list[Balance]:
    count = len(variable.levels)
    in_trial = np.bincount(trial.astype(int), minlength=count).tolist()
    in_target = np.bincount(target.astype(int), samples.target.headcounts, minlength=count).astype(int).tolist()
    hidden_in_trial, hidden_in_target = privacy.hidden_parts(in_trial), privacy.hidden_parts(in_target)
    rows = []
    for level, name in enumerate(variable.levels):
        if not in_trial[level] and not in_target[level]:
            continue
        heartbeat()
        row = _compare(variable, 1.0 * (trial == level), 1.0 * (target == level), samples, weights)
        row = replace(
            row,
            # The name of a category that almost nobody has may itself point to a patient.
            level=_("a rare category") if privacy.is_small(in_trial[level] + in_target[level]) else name,
            trial_sd=None,
            target_sd=None,
            trial_count=in_trial[level],
            target_count=in_target[level],
        )
        # Weighting makes the trial's share mirror the target's, so that goes too.
        rows.append(_suppressed(row, level in hidden_in_trial, level in hidden_in_target))
    return rows


def _suppressed(row: Balance, trial: bool = True, target: bool = True) -> Balance:
    if trial:
        row = replace(row, trial_mean=None, trial_sd=None, trial_count=None)
    if target:
        row = replace(row, target_mean=None, target_sd=None, target_count=None)
    return replace(row, weighted_mean=None, before=None, after=None, suppressed=True) if trial or target else row
