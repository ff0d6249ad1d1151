"""The kinds of outcome. Each is one object, which the rest of the code asks; its words are in `narrative.outcomes`."""

from trialbridge.samples.outcomes.kind import OutcomeKind
from trialbridge.samples.outcomes.measurement import Measurement
from trialbridge.samples.outcomes.yes_no import YesNo
from trialbridge.study import Trial

__all__ = ["Measurement", "OutcomeKind", "YesNo", "outcome_kind"]


def outcome_kind(trial: Trial) -> OutcomeKind:
    if trial.paper:
        return YesNo() if trial.paper.is_about_events else Measurement()
    return Measurement() if trial.event is None else YesNo()
