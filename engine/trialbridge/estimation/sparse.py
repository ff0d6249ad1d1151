"""Categories with too few patients to fit: finding them, and the penalty that stands in for those patients."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from trialbridge.arrays import Flags, Floats, Integers
from trialbridge.estimation.design import Design
from trialbridge.estimation.regressors import Heartbeat, covariance
from trialbridge.samples import Samples

_OFTEN_MISSED = 0.005
_LEAST_VARIANCE = 1e-6


@dataclass(frozen=True)
class RareCategories:
    """Those that the target has, and that an arm lacks in more than one resample of 200."""

    columns: Flags
    """The design's columns that stand for their covariates."""
    patients: Flags
    """The target's rows that are in one."""
    unmatched: Flags
    """The target's rows that are in one which an arm lacks altogether."""

    @classmethod
    def of(cls, design: Design, heartbeat: Heartbeat) -> "RareCategories":
        samples = design.samples
        columns = np.zeros(len(design.terms), dtype=bool)
        patients, unmatched = np.zeros((2, len(samples.target)), dtype=bool)
        for term in dict.fromkeys(design.terms):
            heartbeat()
            if not (coded := list(_categories(samples, term))):
                continue
            trial_codes, target_codes, sizes = zip(*coded, strict=True)
            trial, target = (np.ravel_multi_index(codes, sizes) for codes in (trial_codes, target_codes))
            missed = np.max([_chance_of_missing(samples, arm, trial, int(np.prod(sizes))) for arm in samples.arms], 0)
            if (rare := (missed > _OFTEN_MISSED)[target]).any():
                columns |= [each == term for each in design.terms]
                patients |= rare
                unmatched |= (missed == 1)[target]
        return cls(columns, patients, unmatched)


def spread_penalty(design: Design) -> Floats:
    """P such that βᵀPβ adds up, term by term, the variance over the trial of what the term predicts.

    That leaves the intercept free, and depends on no unit and on no choice of a reference category. A category
    about which the rows say nothing gets the average of its covariate's other categories.
    """
    owner = np.array([design.terms.index(term) for term in design.terms[1:]])
    spread = covariance(design.trial_gram[None])[0] * np.equal.outer(owner, owner)
    return np.pad(spread + _LEAST_VARIANCE * np.eye(len(spread)), (1, 0))


def _categories(samples: Samples, term: tuple[int, ...]) -> Iterator[tuple[Integers, Integers, int]]:
    """For each variable of a term, its codes in the trial and in the target, and how many there are.

    A number with the same value for most patients, such as a 0 or 1, has two categories: that value, and the rest.
    """
    for position in term:
        variable = samples.variables[position]
        trial, target = samples.trial.values[:, position], samples.target.values[:, position]
        if not variable.is_number:
            yield trial.astype(np.intp), target.astype(np.intp), len(variable.levels)
        elif np.mean(trial == (usual := np.median(trial))) > 0.5:
            yield (trial != usual).astype(np.intp), (target != usual).astype(np.intp), 2


def _chance_of_missing(samples: Samples, arm: Integers, codes: Integers, count: int) -> Floats:
    """For each category, the chance that a resample of an arm's patients, or of its clusters, has none of it."""
    held, units = codes[arm], len(arm)
    if (cluster := samples.trial.cluster) is not None:
        held, units = np.unique(cluster[arm] * count + held) % count, len(np.unique(cluster[arm]))
    chance: Floats = (1 - np.bincount(held, minlength=count) / units) ** units
    return chance
