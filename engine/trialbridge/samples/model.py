"""The patients under analysis, as arrays. They live in memory and nowhere else."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trialbridge.arrays import Flags, Floats, Integers
from trialbridge.problems import InputError, Notice
from trialbridge.results import Exclusion, MissingCount
from trialbridge.study import Covariate
from trialbridge.tables import Table


@dataclass(frozen=True)
class Variable:
    """A covariate, with the categories that the two sources have between them."""

    covariate: Covariate
    levels: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        return self.covariate.title

    @property
    def is_number(self) -> bool:
        return self.covariate.kind == "number"


@dataclass(frozen=True, eq=False)
class Patients:
    """The analysed rows of one source."""

    table: Table
    rows: Integers
    """Their positions in the table."""
    values: Floats
    """(rows, variables): a number, or a category's position among its levels. NaN awaits imputation."""
    weight: Floats
    """Frequencies, or survey weights scaled to a mean of 1, or all ones."""
    is_frequency: bool
    cluster: Integers | None
    exclusions: tuple[Exclusion, ...]
    missing: tuple[MissingCount, ...]
    decisions: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def effective_size(self) -> float:
        """How many independent, equally weighted patients the rows are worth (Kish)."""
        total = float(self.weight.sum())
        return total if self.is_frequency else total**2 / float(self.weight @ self.weight)

    @property
    def headcounts(self) -> Floats:
        """How many patients each row holds."""
        return self.weight if self.is_frequency else np.ones(len(self))

    def rarest_count(self, values: Floats) -> float:
        """The smallest count that a mean and an SD of `values` give away: they do, for up to three values."""
        between = values[(values > np.nanmin(values)) & (values < np.nanmax(values))]
        if between.size and np.ptp(between):
            return np.inf
        levels = (np.nanmin(values), np.nanmax(values), *between[:1])
        return float(min(self.headcounts[values == level].sum() for level in levels))

    @property
    def row_flags(self) -> Flags:
        flags = np.zeros(self.table.row_count, dtype=bool)
        flags[self.rows] = True
        return flags


@dataclass(frozen=True, eq=False)
class Samples:
    variables: tuple[Variable, ...]
    trial: Patients
    target: Patients
    treated: Flags
    outcome: Floats
    yes_no_outcome: bool
    stratum: Integers | None
    treatment_probability: float | None
    notices: tuple[Notice, ...]

    @cached_property
    def arms(self) -> tuple[Integers, Integers]:
        """The trial's rows in the control arm, and in the treated arm."""
        return np.flatnonzero(~self.treated), np.flatnonzero(self.treated)

    @cached_property
    def assigned_by_cluster(self) -> bool:
        cluster = self.trial.cluster
        return cluster is not None and not np.intersect1d(cluster[self.treated], cluster[~self.treated]).size


@contextmanager
def blamed_on(field: str) -> Iterator[None]:
    """Lay any refusal raised inside at the door of one key of the study."""
    try:
        yield
    except InputError as error:
        error.field = field
        raise
