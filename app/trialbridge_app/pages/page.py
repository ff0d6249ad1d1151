"""What the pages share."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QScrollArea

from trialbridge.language import _
from trialbridge_app.steps import DATA, step_to_mend, steps
from trialbridge_app.widgets.basics import Part, column, fill, holder
from trialbridge_app.widgets.bindings import Bindings
from trialbridge_app.widgets.messages import Action, Banner, Warnings

if TYPE_CHECKING:
    from trialbridge.narrative.terms import Answer
    from trialbridge.results import Results
    from trialbridge_app.window import MainWindow


def dropped_files(event: QDropEvent) -> list[Path]:
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]


class Page(QScrollArea):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__()
        self.main, self.document = window, window.document
        self.fields = Bindings(self.document)
        self.answer = Banner("answer")
        self.body = column(self.answer, spacing=10)
        self.body.setContentsMargins(22, 2, 22, 12)
        content = holder(self.body)
        content.setObjectName("pageBody")
        self.setWidget(content)
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def add(self, *parts: Part) -> None:
        fill(self.body, *parts)

    def refresh(self) -> None:
        """Show the study and its findings as they now are."""
        self.fields.refresh()

    def go_action(self, step: int) -> Action:
        return _("Go to {step}").format(step=steps()[step].title), partial(self.main.go_to, step)

    def explain_absence(self) -> None:
        """Say why there are no results, and what to do about it."""
        document, refusal = self.document, self.document.findings.refusal
        if document.is_paused:
            self.answer.tell(
                _("Stopped before the results were ready."), "", "caution", [(_("Resume"), document.resume)]
            )
        elif document.findings.pending:
            self.answer.tell(_("Working…"))
        elif refusal is None:
            self.answer.tell(
                _("There is nothing to show yet."), _("Choose the trial's file."), actions=[self.go_action(DATA)]
            )
        elif refusal.code == "unfinished":
            self.answer.tell(
                _("There is nothing to show yet."), refusal.remedy, actions=[self.go_action(step_to_mend(refusal))]
            )
        else:
            actions = [self.go_action(step_to_mend(refusal)), *self.remedies()]
            self.answer.tell(_("The analysis cannot be run as it stands."), str(refusal), "poor", actions)

    def remedies(self) -> list[Action]:
        """One-click answers to the current refusal."""
        refusal = self.document.findings.refusal
        if refusal and refusal.code == "unseen_category":
            return [self.restrict_action()]
        if refusal and refusal.code == "text_in_number":
            return [(_("Decide about those cells"), partial(self.main.go_to, DATA))]
        return []

    def restrict_action(self) -> Action:
        return _("Restrict to the patients whom the trial covers"), partial(self.document.set, "estimation.trim", True)


class ResultsPage(Page):
    """Shows results only while they belong to the study as it stands."""

    topic = ""

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self.warnings = Warnings("warnings")
        self.shown = column(spacing=10)
        self._shown = holder(self.shown)
        self.add(self._shown)

    def refresh(self) -> None:
        super().refresh()
        results = self.document.findings.results
        self._shown.setVisible(results is not None)
        if results is None:
            self.explain_absence()
        else:
            self.warnings.show_notices(notice for notice in results.warnings if notice.topic == self.topic)
            self.show_results(results)

    def show_results(self, results: "Results") -> None:
        raise NotImplementedError

    def tell(self, answer: "Answer", *actions: Action) -> None:
        self.answer.tell(answer.headline, " ".join(answer.details), answer.tone, actions)
