"""New, Open and Save, with the questions that keep work from being lost."""

from pathlib import Path

from PySide6.QtWidgets import QMessageBox, QWidget

from trialbridge import InputError
from trialbridge.language import _
from trialbridge_app.state.document import Document
from trialbridge_app.state.recovery import Abandoned
from trialbridge_app.widgets import dialogs
from trialbridge_app.widgets.basics import finish_typing


class StudyFiles:
    def __init__(self, parent: QWidget, document: Document) -> None:
        self._parent, self._document = parent, document

    def new(self) -> None:
        if self.may_let_go():
            self._document.start_new()

    def choose_and_open(self) -> None:
        kinds = _("TrialBridge studies") + " (*.trialbridge *.toml)"
        if path := dialogs.file_to_open(self._parent, _("Open a study"), kinds, "studies"):
            self.open(path)

    def open(self, path: Path) -> None:
        if self.may_let_go():
            try:
                self._document.open(path)
            except InputError as refusal:
                dialogs.tell_failure(self._parent, refusal)

    def recover(self, abandoned: Abandoned) -> None:
        if self.may_let_go():
            self._document.recover(abandoned)

    def save(self) -> bool:
        finish_typing()
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        finish_typing()
        document = self._document
        stem = document.path.stem if document.path else dialogs.file_stem(document.study.title, _("study"))
        path = dialogs.file_to_save(
            self._parent, _("Save the study"), f"{stem}.trialbridge", _("TrialBridge study"), "studies"
        )
        return path is not None and self._save_to(path)

    def may_let_go(self) -> bool:
        """Whether the open study may be closed: it is saved, or the user gives it up."""
        finish_typing()
        if not self._document.is_modified:
            return True
        answers = QMessageBox.StandardButton
        box = dialogs.message_box(self._parent, QMessageBox.Icon.Question, _("Save the changes to this study?"))
        for answer, words in (
            (answers.Save, _("Save")),
            (answers.Discard, _("Don't save")),
            (answers.Cancel, _("Cancel")),
        ):
            box.addButton(answer).setText(words)
        box.setDefaultButton(answers.Save)
        chosen = box.exec()
        return self.save() if chosen == answers.Save else chosen == answers.Discard

    def _save_to(self, path: Path) -> bool:
        try:
            self._document.save(path)
        except InputError as refusal:
            dialogs.tell_failure(self._parent, refusal)
            return False
        return True
