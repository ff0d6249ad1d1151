"""What only the investigator can tell the report."""

import datetime
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QPlainTextEdit, QScrollArea

from trialbridge.language import _
from trialbridge.narrative.assumptions import asserted_questions
from trialbridge_app.state.document import Document
from trialbridge_app.widgets import dialogs
from trialbridge_app.widgets.basics import Card, button, clear, column, fill, form, holder, label, row, show_text
from trialbridge_app.widgets.bindings import Bindings


class _Reason(QPlainTextEdit):
    def __init__(self, question: str, commit: Callable[[str], None]) -> None:
        super().__init__()
        self._commit = commit
        self.setAccessibleName(question)
        self.setPlaceholderText(_("Not addressed"))
        self.setTabChangesFocus(True)
        self.setFixedHeight(54)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self._commit(self.toPlainText().strip())


class Details(QScrollArea):
    def __init__(self, document: Document, fields: Bindings) -> None:
        super().__init__()
        self._document = document
        self.reasons: dict[str, _Reason] = {}
        self._questions, self._logo, self._date_problem = column(spacing=4), label(), label(look="problem")
        self._date_problem.hide()
        self._remove_logo = button(_("Remove"), partial(document.set, "report.logo", None), "link")
        logo = row(self._logo, self._remove_logo, button(_("Choose…"), self._choose_logo), shares=(1,))
        who = form(
            (_("Title"), fields.text("title")),
            (_("Investigator"), fields.text("report.investigator")),
            (_("Institution"), fields.text("report.institution")),
            (_("Protocol number"), fields.text("report.protocol")),
            (_("Who our patients are"), fields.text("target.description")),
            (_("Who the trial's were"), fields.text("trial.description")),
            (_("Source of the data"), fields.text("credit")),
            (_("Logo"), holder(logo)),
            (_("Paper"), fields.choice("report.paper", [("a4", _("A4")), ("letter", _("US Letter"))])),
            (_("Date"), fields.text("report.date", _("today, or type year-month-day"), self._set_date)),
            (_("Hide counts from 1 to"), fields.whole_number("report.small_count")),
        )
        guide = label(_("The data cannot answer these. Write why you believe each holds."), "note")
        cards = Card("", who, self._date_problem), Card(_("Assumptions"), guide, self._questions)
        content = holder(column(*cards, None, spacing=10))
        content.setObjectName("pageBody")
        self.setWidget(content)
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def refresh(self) -> None:
        report, questions = self._document.study.report, asserted_questions(self._document.study)
        self._logo.setText(report.logo.name if report.logo else _("None"))
        self._remove_logo.setVisible(report.logo is not None)
        if list(questions) != list(self.reasons):
            clear(self._questions)
            self.reasons = {
                key: _Reason(question, partial(self._set_reason, key)) for key, question in questions.items()
            }
            for key, question in questions.items():
                fill(self._questions, label(question), self.reasons[key])
        for key, field in self.reasons.items():
            if not field.hasFocus() and field.toPlainText() != report.assumptions.get(key, ""):
                field.setPlainText(report.assumptions.get(key, ""))

    def _set_reason(self, key: str, reason: str) -> None:
        reasons = self._document.study.report.assumptions | {key: reason}
        self._document.set("report.assumptions", {name: text for name, text in reasons.items() if text})

    def _set_date(self, text: str) -> None:
        try:
            date = datetime.date.fromisoformat(text) if text else None
        except ValueError:
            show_text(self._date_problem, _("Write the date as year-month-day, such as 2026-03-31, or leave it empty."))
            return
        self._date_problem.hide()
        self._document.set("report.date", date)

    def _choose_logo(self) -> None:
        if path := dialogs.file_to_open(self, _("Choose a logo"), _("Pictures") + " (*.png *.jpg *.jpeg)", "logo"):
            self._document.set("report.logo", path)
