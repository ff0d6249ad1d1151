"""The trial's two arms."""

import numpy as np

from trialbridge.arrays import Flags
from trialbridge.language import _
from trialbridge.problems import InputError, blamed_on
from trialbridge.samples.levels import levels_in_use, named_levels
from trialbridge.samples.selection import Selection
from trialbridge.study import Trial

FEWEST_IN_AN_ARM = 2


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
                    values=named_levels(levels_in_use(column, selection.kept)),
                ),
                _("Choose the two values that mark the arms, and check that no filter removes one of them."),
                f"trial.{key}",
            )
