"""Saying, for each value of the outcome, whether it is the event."""

from PySide6.QtWidgets import QWidget

from trialbridge.language import _
from trialbridge.tables import category_key
from trialbridge_app.pages.common.column_options import outcome_values, with_unknown_values
from trialbridge_app.state import edits
from trialbridge_app.state.document import Document
from trialbridge_app.widgets.basics import elided, label
from trialbridge_app.widgets.dialogs import FormDialog
from trialbridge_app.widgets.meanings import Meanings

EVENT, NO_EVENT, NOT_KNOWN = range(3)


class EventDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        self._document, trial = document, document.study.trial
        self._name = trial.outcome or ""
        unknown = edits.column_choices(document.study, "trial", self._name).missing
        events = set(map(category_key, trial.events))
        meanings = Meanings(
            outcome_values(document, "trial", self._name),
            (_("Event"), _("No event"), _("Not known")),
            lambda value: NOT_KNOWN if value in unknown else EVENT if category_key(value) in events else NO_EVENT,
            self._update,
        )
        self.groups, self._values = meanings.groups, meanings.values
        guide = label(_("Say what each value means. Patients whose outcome is not known are counted as lost."))
        super().__init__(parent, _("The event in “{name}”").format(name=elided(self._name, 50)), guide, meanings)
        self._update()
        self.accepted.connect(self._apply)

    def _update(self) -> None:
        self.ok.setEnabled(bool(self._values(EVENT) and self._values(NO_EVENT)))

    def _apply(self) -> None:
        events, unknown = self._values(EVENT), self._values(NOT_KNOWN)
        study = edits.with_outcome(self._document.study, event=events if events[1:] else events[0])
        real = self._values(NO_EVENT) if self._values(NO_EVENT)[1:] and not unknown else ()
        self._document.edit(with_unknown_values(study, "trial", self._name, unknown, real))
