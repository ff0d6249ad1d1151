"""All that differs between kinds of outcome: how one is read, modelled, summarised, bounded and displayed."""

import math
from abc import ABC, abstractmethod
from typing import Literal

from trialbridge.arrays import Floats
from trialbridge.language import _
from trialbridge.problems import InputError
from trialbridge.samples.selection import Selection
from trialbridge.study import OwnOutcomes, Span, Trial
from trialbridge.tables import Column


class OutcomeKind(ABC):
    regression: Literal["least_squares", "logistic"] = "least_squares"
    prediction_bounds: Span = (-math.inf, math.inf)
    """Where a forest's prediction for one patient is kept."""
    bounds: Span = (-math.inf, math.inf)
    """What an arm's mean can be."""
    is_risk = False
    """An arm's mean is a probability, so it has odds, a ratio and a number needed to treat."""
    display_factor = 1.0
    least_decimals = 0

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
    def read_own(self, selection: Selection, column: Column, own: OwnOutcomes) -> Floats:
        """Our own patients' outcome, which unlike the trial's may be the same for all."""

    def count_events(self, outcome: Floats) -> tuple[int] | tuple[()]:
        """How many of these patients had the event, if this kind has events."""
        return ()

    @abstractmethod
    def _values(self, selection: Selection, column: Column, trial: Trial) -> Floats: ...
