"""All that differs between kinds of outcome: how one is read, modelled, summarised, bounded and displayed."""

import math
from abc import ABC, abstractmethod
from typing import Literal

import numpy as np

from trialbridge.arrays import Flags, Floats
from trialbridge.language import _
from trialbridge.problems import InputError
from trialbridge.samples.outcomes.record import Record
from trialbridge.samples.selection import Selection
from trialbridge.study import OwnOutcomes, Span, Trial
from trialbridge.tables import Column

OUTCOME_KEYS = ("event", "time", "horizon", "competing", "censored", "levels", "cut", "scores", "measure")
"""The trial's keys that define the outcome, beside its column."""


class OutcomeKind(ABC):
    keys: tuple[str, ...] = ()
    own_keys: tuple[str, ...] = ()
    """Which of the outcome's keys it takes: in the trial, and beside the column of our own patients' outcomes."""
    measure: str | None = None
    regression: Literal["least_squares", "logistic"] = "least_squares"
    prediction_bounds: Span = (-math.inf, math.inf)
    """Where a forest's prediction for one patient is kept."""
    bounds: Span = (-math.inf, math.inf)
    """What an arm's mean can be. One patient's working outcome may lie beyond."""
    has_extreme_cases = False
    """A patient who was lost can be given either of the bounds."""
    is_risk = False
    """An arm's mean is a probability, so it has odds, a ratio and a number needed to treat."""
    is_censored = False
    """Some patients are followed for only part of the time."""
    events_per_column = 5
    """With fewer in an arm, its models are unstable."""
    display_factor = 1.0
    least_decimals = 0

    def benefit_is_positive(self, trial: Trial) -> bool | None:
        return trial.higher_is_better

    def columns(self, selection: Selection, trial: Trial) -> dict[str, Column]:
        """By their keys: those without which a patient has no outcome."""
        return {"trial.outcome": selection.column(trial.outcome or "", "trial.outcome")}

    def missing(self, selection: Selection, trial: Trial) -> Flags:
        """For every row of the table."""
        return np.asarray(np.logical_or.reduce([each.missing for each in self.columns(selection, trial).values()]))

    def record(self, selection: Selection, trial: Trial, treated: Flags) -> Record:
        """Of the rows that are left, some of which may have no outcome. `treated` is for every row of the table."""
        self._check_keys(trial)
        missing = self.missing(selection, trial)
        values = np.full(np.count_nonzero(selection.kept), np.nan)
        with selection.setting_aside(missing):
            known = self.read(selection, trial)
        values[~missing[selection.kept]] = known
        return Record(values)

    def read(self, selection: Selection, trial: Trial) -> Floats:
        """The outcome of the rows that are left, as the numbers whose means are compared."""
        column = selection.column(trial.outcome or "", "trial.outcome")
        outcome = self._values(selection, column, trial)
        if outcome.min() == outcome.max():
            raise InputError(
                "constant_outcome",
                _("In “{file}”, the outcome “{column}” is the same for every patient.").format(
                    file=selection.table.file_name, column=column.name
                ),
                _("Choose another outcome, or check the filters."),
                "trial.outcome",
            )
        return outcome

    @abstractmethod
    def read_own(self, selection: Selection, column: Column, own: OwnOutcomes, weight: Floats | None = None) -> Floats:
        """Our own patients' outcome, which may be the same for all. `weight` is for every row of their table."""

    def count_events(self, outcome: Floats) -> tuple[int] | tuple[()]:
        """How many of these patients had the event, if this kind has events."""
        return ()

    @abstractmethod
    def _values(self, selection: Selection, column: Column, trial: Trial) -> Floats: ...

    def _check_keys(self, trial: Trial) -> None:
        taken = (*self.keys, *["measure"] * (trial.measure == self.measure))
        for key in OUTCOME_KEYS:
            if key not in taken and getattr(trial, key) not in (None, ()):
                raise InputError(
                    "key_not_for_outcome",
                    _("The study's key trial.{key} does not go with the rest of the outcome's keys.").format(key=key),
                    _(
                        "A time to an event takes time, event and horizon, and a risk, restricted_mean or time_lost. "
                        "An ordered outcome takes levels, and a cut or a score. Remove what is of another kind."
                    ),
                    f"trial.{key}",
                )


def check_not_dates(selection: Selection, column: Column) -> None:
    if column.kind == "date":
        cause = _("In “{file}”, the outcome “{column}” holds dates or times, which must not appear in a report.")
        remedy = _("Choose a column that says whether the event happened.")
        raise InputError("date_as_category", cause.format(file=selection.table.file_name, column=column.name), remedy)
