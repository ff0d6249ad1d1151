"""The bar at the foot of the window: the conclusion or else progress, with Cancel, Back and Next."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFrame, QProgressBar, QSizePolicy

from trialbridge.language import _
from trialbridge_app.state.document import Document
from trialbridge_app.widgets.basics import button, label, restyle, row, tooltip

if TYPE_CHECKING:
    from trialbridge.results import Analysis


class Footer(QFrame):
    def __init__(self, document: Document, step_by: Callable[[int], None]) -> None:
        super().__init__()
        self.setObjectName("footer")
        self._document = document
        self._activity = label(look="note", wrap=False)
        self._bar = QProgressBar(minimum=0, maximum=1000, textVisible=False)
        self._bar.setFixedWidth(200)
        self._bar.setAccessibleName(_("Progress"))
        self.cancel = button(_("Cancel"), document.cancel, name="cancel")
        self.back = button(_("Back"), lambda: step_by(-1), name="back")
        self.next = button(_("Next"), lambda: step_by(1), "primary", "next")
        self.withholds = False
        self.conclusion = label()
        self.conclusion.setObjectName("conclusion")
        # However long its words, the bar keeps its height, so that nothing moves during a drag.
        self.conclusion.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        parts = self._bar, self.cancel, self._activity, self.conclusion, self.back, self.next
        layout = row(*parts, spacing=10, shares=(0, 0, 0, 1))
        layout.setContentsMargins(22, 6, 22, 6)
        self.setLayout(layout)
        for worker in document.workers:
            worker.progressed.connect(self._show_progress)
            worker.busy_changed.connect(self.show_state)
        self.show_state()

    def show_state(self) -> None:
        document = self._document
        is_busy = any(worker.is_busy for worker in document.workers)
        self._bar.setVisible(is_busy)
        self.cancel.setVisible(is_busy)
        if not is_busy:
            self._bar.setValue(0)
            unprotected = _("No recovery copy can be kept on this PC, so save often.")
            self._activity.setText(unprotected if document.is_unprotected else "")
        self._show_conclusion(None if is_busy or self.withholds else document.findings.results)

    def _show_conclusion(self, results: "Analysis | None") -> None:
        line, doubts = "", ""
        if results:
            # Results exist only once the numerical libraries, which this needs, have been loaded.
            from trialbridge.narrative.conclusion import conclusion_answer, conclusion_line

            answer = conclusion_answer(results)
            line, doubts = conclusion_line(results), answer.text
            restyle(self.conclusion, "standing", answer.tone)
        self.conclusion.setText(line)
        self.conclusion.setToolTip(tooltip(doubts))

    def _show_progress(self, share: float, activity: str) -> None:
        self._bar.setValue(int(1000 * share))
        self._activity.setText(activity[:80])
