"""Bootstrap resamples, held as counts on the rows and drawn in batches.

A batch depends only on the seed and its own number. So it can be drawn again for another statistic, and one
seed gives the same numbers on any number of threads.
"""

from dataclasses import dataclass, field

import numpy as np

from trialbridge.arrays import Floats, Integers
from trialbridge.estimation.regressors import Heartbeat, Regressors
from trialbridge.estimation.threads import once
from trialbridge.samples import Samples

_BLOCK = 1 << 16
_TRIAL_STREAM, _TARGET_STREAM = 0, 1


@dataclass(frozen=True, eq=False)
class Batch:
    """Each row's weight in `size` resamples or, if `seed` is `None`, in the data as they are."""

    samples: Samples
    heartbeat: Heartbeat
    seed: int | None = None
    number: int = 0
    size: int = 1
    _target_means: dict[Regressors, Floats] = field(default_factory=dict)

    @property
    def is_full_data(self) -> bool:
        return self.seed is None

    @once
    def trial(self) -> Floats:
        """(size, trial rows). Each arm is resampled apart, unless clusters span the arms."""
        samples, cluster = self.samples, self.samples.trial.cluster
        if self.seed is None:
            return samples.trial.weight[None]
        random = np.random.default_rng([self.seed, _TRIAL_STREAM, self.number])
        # In the order of the file, not of the labels, so that swapping the arms draws the same patients.
        groups: list[Integers] = sorted(samples.arms, key=lambda arm: arm[0])
        if cluster is not None and not samples.assigned_by_cluster:
            groups = [np.arange(len(cluster))]
        counts = np.empty((self.size, len(samples.trial)))
        for rows in groups:
            counts[:, rows] = self._counts(random, len(rows), None if cluster is None else cluster[rows])
        return counts

    @once
    def target(self) -> Floats:
        """(size, target rows): counts times weights."""
        target = self.samples.target
        if self.seed is None:
            return target.weight[None]
        random = np.random.default_rng([self.seed, _TARGET_STREAM, self.number])
        if target.is_frequency and target.cluster is None:
            total = int(target.weight.sum())
            return random.multinomial(total, target.weight / total, size=self.size).astype(float)
        counts = self._counts(random, len(target), target.cluster)
        if np.ptp(target.weight):
            counts *= target.weight
        elif target.is_frequency:
            counts *= target.weight[0]
        return counts

    @once
    def treatment_probability(self) -> Floats:
        """(size, trial rows), or (size, 1) where it is the same for all: typed, or the observed share."""
        samples = self.samples
        if samples.treatment_probability is not None:
            return np.full((self.size, 1), samples.treatment_probability)
        if samples.stratum is None:
            share: Floats = self.trial @ samples.treated.astype(float) / self.trial.sum(axis=1)
            return share[:, None]
        treated = np.stack([np.bincount(samples.stratum, each * samples.treated) for each in self.trial])
        total = np.stack([np.bincount(samples.stratum, each) for each in self.trial])
        by_row: Floats = (treated / np.maximum(total, 1))[:, samples.stratum]
        return by_row

    @once
    def arm_weights(self) -> tuple[Floats, Floats]:
        """For the control and the treated arm, (size, arm rows): counts over the probability of that arm."""
        probability = self.treatment_probability
        control, treated = (
            self.trial[:, rows] / np.maximum(chance if chance.shape[1] == 1 else chance[:, rows], 1e-12)
            for rows, chance in zip(self.samples.arms, (1 - probability, probability), strict=True)
        )
        return control, treated

    def target_mean(self, regressors: Regressors) -> Floats:
        """(size, columns): the target's means, worked out once for all who ask."""
        if regressors not in self._target_means:
            self._target_means[regressors] = regressors.mean(self.target)
        return self._target_means[regressors]

    def _counts(self, random: np.random.Generator, rows: int, cluster: Integers | None) -> Floats:
        if cluster is not None:
            names, members = np.unique(cluster, return_inverse=True)
            return self._counts(random, len(names), None)[:, members]
        # Draws are shared out among blocks first, so that counting them stays in the processor's cache.
        starts = np.arange(0, rows, _BLOCK)
        lengths = np.diff(starts, append=rows)
        counts = np.empty((self.size, rows))
        for resample, draws in zip(counts, random.multinomial(rows, lengths / rows, size=self.size), strict=True):
            self.heartbeat()
            for start, length, drawn in zip(starts.tolist(), lengths.tolist(), draws.tolist(), strict=True):
                resample[start : start + length] = np.bincount(random.integers(length, size=drawn), minlength=length)
        return counts
