"""Saying, for each value of the outcome, whether it is the event."""

from PySide6.QtWidgets import QButtonGroup, QGridLayout, QRadioButton, QWidget

from trialbridge.language import _
from trialbridge.tables import category_key
from trialbridge_app.pages.common.column_options import level_options
from trialbridge_app.state import edits
from trialbridge_app.state.document import Document
from trialbridge_app.widgets.basics import elided, label
from trialbridge_app.widgets.dialogs import FormDialog

EVENT, NO_EVENT, NOT_KNOWN = range(3)


class EventDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        self._document, trial = document, document.study.trial
        self._name = trial.outcome or ""
        unknown = edits.column_choices(document.study, "trial", self._name).missing
        values = dict(level_options(document.findings.tables["trial"], self._name, counted=True))
        values |= {each: each for each in unknown}
        events, grid = set(map(category_key, trial.events)), QGridLayout()
        self.groups: dict[str, QButtonGroup] = {}
        for line, (value, words) in enumerate(values.items()):
            group = self.groups[value] = QButtonGroup(grid)
            grid.addWidget(label(elided(words, 40), wrap=False), line, 0)
            for meaning, text in enumerate((_("Event"), _("No event"), _("Not known"))):
                group.addButton(option := QRadioButton(text), meaning)
                option.setAccessibleName(f"{value}: {text}")
                grid.addWidget(option, line, meaning + 1)
            group.button(
                NOT_KNOWN if value in unknown else EVENT if category_key(value) in events else NO_EVENT
            ).setChecked(True)
            group.idClicked.connect(self._update)
        guide = label(_("Say what each value means. Patients whose outcome is not known are left out and counted."))
        super().__init__(parent, _("The event in “{name}”").format(name=elided(self._name, 50)), guide, grid)
        self._update()
        self.accepted.connect(self._apply)

    def _values(self, meaning: int) -> tuple[str, ...]:
        return tuple(value for value, group in self.groups.items() if group.checkedId() == meaning)

    def _update(self) -> None:
        self.ok.setEnabled(bool(self._values(EVENT) and self._values(NO_EVENT)))

    def _apply(self) -> None:
        study, events, unknown = self._document.study, self._values(EVENT), self._values(NOT_KNOWN)
        study = edits.with_trial_roles(study, event=events if events[1:] else events[0])
        real = self._values(NO_EVENT) if self._values(NO_EVENT)[1:] and not unknown else ()
        kept = [each for each in edits.column_choices(study, "trial", self._name).not_missing if each not in unknown]
        choices = {"missing": unknown, "not_missing": tuple(dict.fromkeys((*kept, *real)))}
        self._document.edit(edits.with_column_choices(study, "trial", [self._name], **choices))
