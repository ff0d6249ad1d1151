"""The trial's treatment and outcome."""

import numpy as np

from trialbridge.arrays import Flags, Floats
from trialbridge.language import _, listed, quoted
from trialbridge.problems import InputError, Notice
from trialbridge.samples.model import blamed_on
from trialbridge.samples.selection import Selection
from trialbridge.study import Trial
from trialbridge.tables import Column

FEWEST_IN_AN_ARM = 2
MOST_OUTCOME_LEVELS = 12


def select_arms(selection: Selection, trial: Trial) -> Flags:
    """Leave out the rows in neither arm. Returns who was treated, for every row of the table."""
    column = selection.column(trial.treatment or "", "trial.treatment")
    with blamed_on("trial.treatment"):
        treated = column.matches([trial.treated or ""])
        control = column.matches([trial.control or ""])
    if (treated & control).any():
        raise InputError(
            "same_arm",
            _("In “{file}”, the treated and the control value of “{column}” are the same.").format(
                file=selection.table.file_name, column=column.name
            ),
            _("Choose a different value for each arm."),
            "trial.control",
        )
    check_arms(selection, trial, treated, control)
    selection.require(column, "no_treatment", "trial.treatment")
    description = _("In another arm of “{column}”").format(column=column.name)
    selection.leave_out(~(treated | control), "other_arm", description, "trial.treatment")
    return treated


def check_arms(selection: Selection, trial: Trial, treated: Flags, control: Flags) -> None:
    for key, value, rows in (("treated", trial.treated, treated), ("control", trial.control, control)):
        if np.count_nonzero(rows & selection.kept) < FEWEST_IN_AN_ARM:
            column = selection.table.column(trial.treatment or "")
            raise InputError(
                "one_arm",
                _(
                    "“{file}” has only one arm to analyse: too few usable rows have “{value}” in “{column}”. "
                    "The rows there hold {values}."
                ).format(
                    file=selection.table.file_name,
                    value=value,
                    column=column.name,
                    values=_named(_levels_in_use(column, selection.kept)),
                ),
                _("Choose the two values that mark the arms, and check that no filter removes one of them."),
                f"trial.{key}",
            )


def read_outcome(selection: Selection, trial: Trial) -> Floats:
    """The outcome of the rows that are left: a number, or 1 for an event and 0 for none."""
    column = selection.column(trial.outcome or "", "trial.outcome")
    names = {"file": selection.table.file_name, "column": column.name}
    if trial.event is None:
        outcome = selection.measurements(column, "trial.outcome")
        if len(np.unique(outcome)) == 2:
            message = _(
                "“{column}” has only two values but is analysed as a measurement. To get risks, name the value "
                "that counts as an event."
            ).format(**names)
            selection.notices.append(Notice("two_valued_outcome", message, "variables"))
    else:
        with blamed_on("trial.event"):
            outcome = _events(selection, column, trial.event)
    if outcome.min() == outcome.max():
        raise InputError(
            "constant_outcome",
            _("In “{file}”, the outcome “{column}” is the same for every patient.").format(**names),
            _("Choose another outcome, or check the filters."),
            "trial.outcome",
        )
    return outcome


def _events(selection: Selection, column: Column, event: str) -> Floats:
    events = column.matches([event])
    others = _levels_in_use(column, selection.kept & ~events)
    names = {
        "file": selection.table.file_name,
        "column": column.name,
        "event": event,
        "values": _named(others),
    }
    if not events[selection.kept].any():
        raise InputError(
            "constant_outcome",
            _("In “{file}”, no patient has the event “{event}” in “{column}”, which holds {values}.").format(**names),
            _("Choose the value that marks an event."),
        )
    if len(others) > MOST_OUTCOME_LEVELS:
        raise InputError(
            "not_yes_no",
            _("In “{file}”, “{column}” has too many different values to be a yes/no outcome.").format(**names),
            _("Analyse it as a measurement, or choose another column."),
        )
    if len(others) > 1:
        message = _(
            "In “{column}”, only “{event}” counts as an event; {values} all count as no event. If one of them "
            "means “not known”, declare it as a missing code."
        ).format(**names)
        selection.notices.append(Notice("several_non_events", message, "variables", serious=True))
    return events[selection.kept].astype(float)


def _levels_in_use(column: Column, rows: Flags) -> list[str]:
    codes, levels = column.categories()
    return [levels[code] for code in np.unique(codes[rows]) if code >= 0]


def _named(levels: list[str]) -> str:
    if len(levels) > MOST_OUTCOME_LEVELS:
        return _("many different values")
    return listed([quoted(level) for level in levels]) or _("no values")
