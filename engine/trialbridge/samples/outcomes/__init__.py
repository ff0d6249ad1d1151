"""The kinds of outcome. Each is one object, which the rest of the code asks; its words are in `narrative.outcomes`."""

from trialbridge.samples.outcomes.kind import OUTCOME_KEYS, OutcomeKind
from trialbridge.samples.outcomes.measurement import Measurement
from trialbridge.samples.outcomes.ordered import Cut, Ordered, Ranking, Score
from trialbridge.samples.outcomes.record import Record
from trialbridge.samples.outcomes.time_to_event import FollowUp, RestrictedMean, RiskByHorizon, TimeLost, TimeToEvent
from trialbridge.samples.outcomes.yes_no import YesNo
from trialbridge.study import Trial

__all__ = [
    "OUTCOME_KEYS",
    "Cut",
    "FollowUp",
    "Measurement",
    "Ordered",
    "OutcomeKind",
    "Ranking",
    "Record",
    "RestrictedMean",
    "RiskByHorizon",
    "Score",
    "TimeLost",
    "TimeToEvent",
    "YesNo",
    "benefit_is_positive",
    "outcome_kind",
]


def outcome_kind(trial: Trial) -> OutcomeKind:
    """Any one key of a kind chooses it, so that an unfinished study is never analysed as a plainer one."""
    if trial.paper:
        return YesNo() if trial.paper.is_about_events else Measurement()
    if trial.levels or trial.scores or trial.cut is not None or trial.measure in ("cut", "score"):
        is_cut = trial.measure == "cut" or (trial.measure is None and trial.cut is not None)
        return Cut(trial) if is_cut else Score(trial)
    if trial.measure in ("restricted_mean", "time_lost"):
        return TimeLost(trial) if trial.measure == "time_lost" else RestrictedMean(trial)
    if trial.time is not None or trial.horizon is not None or trial.competing or trial.censored:
        return RiskByHorizon(trial)
    return Measurement() if trial.event is None else YesNo()


def benefit_is_positive(trial: Trial) -> bool | None:
    """Whether an estimate above zero is good. Ask this, and never `higher_is_better`, which may be about an event."""
    return outcome_kind(trial).benefit_is_positive(trial)
