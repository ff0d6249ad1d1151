"""An outcome that is a number."""

import numpy as np

from trialbridge.arrays import Floats
from trialbridge.language import _
from trialbridge.problems import Notice
from trialbridge.samples.outcomes.kind import OutcomeKind
from trialbridge.samples.selection import Selection
from trialbridge.study import OwnOutcomes, Trial
from trialbridge.tables import Column


class Measurement(OutcomeKind):
    def read_own(self, selection: Selection, column: Column, own: OwnOutcomes, weight: Floats | None = None) -> Floats:
        return selection.measurements(column, "target.own_outcomes.column")

    def _values(self, selection: Selection, column: Column, trial: Trial) -> Floats:
        outcome = selection.measurements(column, "trial.outcome")
        if len(np.unique(outcome)) == 2:
            message = _(
                "“{column}” has only two values but is analysed as a measurement. To get risks, name the value "
                "that counts as an event."
            ).format(column=column.name)
            selection.notices.append(Notice("two_valued_outcome", message, "variables"))
        return outcome
