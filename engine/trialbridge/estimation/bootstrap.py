"""Running a statistic on the data and on every resample, and reading intervals from the answers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trialbridge.arrays import Floats
from trialbridge.estimation.design import Design, build_design
from trialbridge.estimation.regressors import Heartbeat
from trialbridge.estimation.resampling import Batch
from trialbridge.estimation.threads import in_parallel
from trialbridge.progress import Progress
from trialbridge.results import Estimate
from trialbridge.samples import Filling, Samples
from trialbridge.study import Estimation

MOST_FAILURES = 0.05
BATCH_SIZE = 32
_MOST_COUNTS_IN_MEMORY = 70_000_000

Draws = Floats
"""A statistic along the first axis: entry 0 from the data as they are, then one from each resample.

NaN marks a fit that failed. Formulas applied to `Draws` give a value and its uncertainty at once.
"""

Statistic = Callable[[Batch], Mapping[str, Floats]]
"""Gives named arrays whose first axis runs over the batch."""


@dataclass(frozen=True, eq=False)
class Bootstrap:
    samples: Samples
    fillings: tuple[Filling, ...]
    settings: Estimation

    @cached_property
    def design(self) -> Design:
        """The design of the data or, where values are imputed, of their first completion."""
        return self._design_of(self.fillings[0])

    def run(
        self, prepare: Callable[[Design, Heartbeat], Statistic], progress: Progress, activity: str
    ) -> dict[str, Draws]:
        """Every call sees the same resamples. They are shared out evenly among the imputations."""
        total, imputations = self.settings.resamples, len(self.fillings)
        rows = len(self.samples.trial) + len(self.samples.target)
        size = int(np.clip(_MOST_COUNTS_IN_MEMORY // (2 * rows), 1, BATCH_SIZE))
        finished: list[int] = []

        def heartbeat() -> None:
            progress(sum(finished) / total, activity)

        completions = []
        for index, filling in enumerate(self.fillings):
            heartbeat()
            design = self._design_of(filling) if index else self.design
            statistic = prepare(design, heartbeat)
            first, last = total * index // imputations, total * (index + 1) // imputations

            def work(
                start: int, design: Design = design, statistic: Statistic = statistic, last: int = last
            ) -> Mapping[str, Floats]:
                batch = Batch(design.samples, heartbeat, self.settings.seed, start, min(size, last - start))
                answers = _quietly(statistic, batch)
                finished.append(batch.size)
                return answers

            parts = [_quietly(statistic, Batch(design.samples, heartbeat))]
            parts += in_parallel(work, range(first, last, size), max(2, _MOST_COUNTS_IN_MEMORY // (size * rows)))
            completions.append({name: np.concatenate([part[name] for part in parts]) for name in parts[0]})
        return {name: _pooled([each[name] for each in completions]) for name in completions[0]}

    def _design_of(self, filling: Filling) -> Design:
        return build_design(filling.applied_to(self.samples), self.settings.interactions)


def _quietly(statistic: Statistic, batch: Batch) -> Mapping[str, Floats]:
    """A resample may divide by zero, say if it lacks an arm. That is a failure to count, not to print."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return {name: np.where(np.isfinite(values), values, np.nan) for name, values in statistic(batch).items()}


def _pooled(completions: list[Draws]) -> Draws:
    """Pool imputations, stretching their spread so that the draws have Rubin's variance, W + (1 + 1/M) B."""
    count = len(completions)
    if count == 1:
        return completions[0]
    centre = np.mean([each[0] for each in completions], axis=0)
    stretch = np.sqrt((count + 1) / (count - 1)) - 1
    return np.concatenate([[centre], *(each[1:] + stretch * (each[0] - centre) for each in completions)])


def interval_rank(resamples: int, level: float) -> int:
    """The percentile interval runs from the k-th smallest draw to the k-th largest (Efron)."""
    return max(1, int((resamples + 1) * (1 - level) / 2 + 1e-9))


def too_many_failed(draws: Draws) -> bool:
    return bool(np.isnan(draws[1:]).mean() > MOST_FAILURES)


def summarise(draws: Draws, level: float) -> Estimate:
    """The value with its percentile interval, which is withheld if over 5% of the resamples failed."""
    if too_many_failed(draws):
        return Estimate(float(draws[0]))
    ordered = np.sort(draws[1:][~np.isnan(draws[1:])])
    rank = interval_rank(len(ordered), level)
    low, high = float(ordered[rank - 1]), float(ordered[-rank])
    return Estimate(float(draws[0]), low, high) if np.isfinite([low, high]).all() else Estimate(float(draws[0]))


def standard_error(draws: Draws) -> float:
    """The spread of the resamples that did not fail; NaN if there are too few."""
    usable = draws[1:][np.isfinite(draws[1:])]
    return float(usable.std(ddof=1)) if len(usable) > 1 else float("nan")
