"""The words for each kind of outcome. Sentences take `treated`, `control`, `outcome`, `patients` and `size`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from trialbridge.language import _, with_unit
from trialbridge.samples.outcomes import Measurement, OutcomeKind, YesNo, outcome_kind
from trialbridge.study import Trial


@dataclass(frozen=True, kw_only=True)
class OutcomeWords:
    """A mapping is by whether the treatment raises the outcome, or by whether higher is better."""

    unit: str
    takes_unit: bool
    """The user names the unit."""
    measure: str
    question: str
    estimated: Mapping[bool, str]
    suggested: Mapping[bool, str]
    direction: Mapping[bool, str]
    direction_choices: Mapping[bool, str]
    arms_title: str
    arms_header: tuple[str, str]
    models: str
    fared: str
    """It takes `care`, `predicted` and `observed`."""
    gap_rule: str


def outcome_words(trial: Trial) -> OutcomeWords:
    words: dict[type[OutcomeKind], Callable[[Trial], OutcomeWords]] = {Measurement: _measurement, YesNo: _yes_no}
    return words[type(outcome_kind(trial))](trial)


def _measurement(trial: Trial) -> OutcomeWords:
    unit = trial.outcome_unit
    return OutcomeWords(
        unit=unit,
        takes_unit=True,
        measure=_("Mean difference"),
        question=_("Compared with {control}, how would {treated} change {outcome} for {patients}?"),
        estimated={
            True: _("On average, {outcome} is estimated to be {size} higher with {treated} than with {control}."),
            False: _("On average, {outcome} is estimated to be {size} lower with {treated} than with {control}."),
        },
        suggested={
            True: _("The data suggest that {treated} raises {outcome} for {patients}."),
            False: _("The data suggest that {treated} lowers {outcome} for {patients}."),
        },
        direction={True: _("Higher is better."), False: _("Lower is better.")},
        direction_choices={True: _("Higher is better"), False: _("Lower is better")},
        arms_title=_("Means under each treatment"),
        arms_header=(with_unit(_("If treated"), unit), with_unit(_("If not"), unit)),
        models=_(
            "The outcome in each arm was modelled by least squares, and trial participation by logistic regression."
        ),
        fared=_("With {care}, the trial predicts that {outcome} averages {predicted}; it averaged {observed}."),
        gap_rule=_("The check fails if the gap is clear of chance and over 0.2 of the trial's SD: a rule of thumb."),
    )


def _yes_no(trial: Trial) -> OutcomeWords:
    return OutcomeWords(
        unit=_("percentage points"),
        takes_unit=False,
        measure=_("Risk difference"),
        question=_("Compared with {control}, how would {treated} change the chance of {outcome} for {patients}?"),
        estimated={
            True: _("The chance of {outcome} is estimated to be {size} higher with {treated} than with {control}."),
            False: _("The chance of {outcome} is estimated to be {size} lower with {treated} than with {control}."),
        },
        suggested={
            True: _("The data suggest that {treated} raises the chance of {outcome} for {patients}."),
            False: _("The data suggest that {treated} lowers the chance of {outcome} for {patients}."),
        },
        direction={True: _("A higher chance is better."), False: _("A lower chance is better.")},
        direction_choices={False: _("The event is bad"), True: _("The event is good")},
        arms_title=_("Risks under each treatment"),
        arms_header=(_("Risk if treated (%)"), _("Risk if not (%)")),
        models=_("The outcome in each arm, and trial participation, were modelled by logistic regression."),
        fared=_("With {care}, the trial predicts a {predicted}% chance of {outcome}; it was {observed}%."),
        gap_rule=_(
            "The check fails if the gap is clear of chance and the odds differ over 1.25 times: a rule of thumb."
        ),
    )
