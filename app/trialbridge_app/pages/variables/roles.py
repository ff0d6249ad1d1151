"""Choosing the trial's treatment and outcome."""

from functools import partial

from PySide6.QtWidgets import QWidget

from trialbridge.language import _
from trialbridge.narrative.outcomes import outcome_words
from trialbridge.samples.levels import MOST_OUTCOME_LEVELS
from trialbridge.samples.outcomes import outcome_kind
from trialbridge.tables import category_key
from trialbridge_app.pages.common.column_options import column_options, level_options
from trialbridge_app.state import edits
from trialbridge_app.state.document import Document
from trialbridge_app.widgets.basics import Card, elided, fill, form, holder, label, row
from trialbridge_app.widgets.bindings import Bindings
from trialbridge_app.widgets.choice import Option
from trialbridge_app.widgets.messages import Banner

_WORDS_FOR_AN_EVENT = ("1", "yes", "y", "true")
_MOST_OUTCOME_VALUES = MOST_OUTCOME_LEVELS + 1  # The event, and those that are none.


def _change(document: Document, **changes: str | None) -> None:
    document.edit(edits.with_trial_roles(document.study, **changes))


def _pair(first: QWidget, second: QWidget, names: tuple[str, str]) -> QWidget:
    for field, name in zip((first, second), names, strict=True):
        field.setAccessibleName(name)
    return holder(row(first, second, shares=(1, 1)))


class TreatmentCard(Card):
    def __init__(self, document: Document, fields: Bindings) -> None:
        super().__init__(_("Treatment"))
        self._document, self.problem = document, Banner("treatment.problem", stacked=True)
        choose = _("Choose…")
        column = fields.choice("trial.treatment", self._columns, self._choose_column, choose)
        treated = fields.choice("trial.treated", self._arms, partial(self._choose_arm, "treated", "control"), choose)
        control = fields.choice("trial.control", self._arms, partial(self._choose_arm, "control", "treated"), choose)
        treated_name = fields.text("trial.treated_label", _("its name, such as aspirin"))
        control_name = fields.text("trial.control_label", _("its name, such as placebo"))
        layout = form(
            (_("Column"), column),
            (_("Treated"), _pair(treated, treated_name, (_("Value of the treated arm"), _("Name of the treatment")))),
            (_("Control"), _pair(control, control_name, (_("Value of the control arm"), _("Name of the control")))),
        )
        fill(self.body, layout, self.problem, None)

    def _columns(self) -> list[Option]:
        return column_options(self._document.findings.tables.get("trial"))

    def _arms(self) -> list[Option]:
        return level_options(self._document.findings.tables.get("trial"), self._document.study.trial.treatment)

    def _choose_column(self, name: str) -> None:
        if name != self._document.study.trial.treatment:
            _change(self._document, treatment=name, treated=None, control=None)

    def _choose_arm(self, arm: str, other_arm: str, value: str) -> None:
        """Which arm is the treated one is never guessed; but of two arms, choosing one settles the other."""
        others = [each for each, _words in self._arms() if each != value]
        _change(self._document, **{arm: value}, **({other_arm: others[0]} if len(others) == 1 else {}))


class OutcomeCard(Card):
    def __init__(self, document: Document, fields: Bindings) -> None:
        super().__init__(_("Outcome"))
        self._document, self.problem = document, Banner("outcome.problem", stacked=True)
        column = fields.choice("trial.outcome", self._columns, self._choose_column, _("Choose…"))
        name = fields.text("trial.outcome_label", _("its name in the report"))
        kind = fields.choice("trial.event", self._kinds, lambda event: _change(document, event=event))
        self._unit = fields.text("trial.outcome_unit", _("its unit, such as mmHg"))
        direction = fields.choice("trial.higher_is_better", self._directions)
        self._important = fields.number(
            "trial.important_difference", lambda: outcome_kind(document.study.trial).display_factor
        )
        self._important.setPlaceholderText(_("optional"))
        self._important.setAccessibleName(_("Smallest effect that matters"))
        self._important_unit = label(wrap=False)
        direction.setAccessibleName(_("Which direction is better"))
        layout = form(
            (_("Column"), _pair(column, name, (_("Outcome column"), _("Name of the outcome")))),
            (_("Kind"), _pair(kind, self._unit, (_("Kind of outcome"), _("Unit of the outcome")))),
            (_("Better"), direction),
        )
        layout.addRow(
            row(label(_("Smallest effect that matters"), wrap=False), self._important, self._important_unit, None)
        )
        fill(self.body, layout, self.problem, None)

    def refresh(self) -> None:
        words = outcome_words(self._document.study.trial)
        self._unit.setVisible(words.takes_unit)
        self._important_unit.setText(elided(words.unit, 20))

    def _columns(self) -> list[Option]:
        return column_options(self._document.findings.tables.get("trial"))

    def _values(self, name: str | None) -> list[str]:
        values = [value for value, _words in level_options(self._document.findings.tables.get("trial"), name)]
        return values if len(values) <= _MOST_OUTCOME_VALUES else []

    def _kinds(self) -> list[Option]:
        events = [
            (each, _("Yes/no: the event is “{value}”").format(value=each))
            for each in self._values(self._document.study.trial.outcome)
        ]
        return [(None, _("A measurement")), *events]

    def _directions(self) -> list[Option]:
        return [(None, _("Not said yet")), *outcome_words(self._document.study.trial).direction_choices.items()]

    def _choose_column(self, name: str) -> None:
        values = self._values(name)
        if name != self._document.study.trial.outcome:
            event = next((each for each in values if category_key(each) in _WORDS_FOR_AN_EVENT), None)
            _change(self._document, outcome=name, event=event if len(values) == 2 else None)
