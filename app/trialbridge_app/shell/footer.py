"""The bar at the foot of the window: progress, Cancel, Back and Next."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame, QProgressBar

from trialbridge.language import _
from trialbridge_app.state.document import Document
from trialbridge_app.widgets.basics import button, label, row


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
        layout = row(self._bar, self.cancel, self._activity, None, self.back, self.next, spacing=10)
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

    def _show_progress(self, share: float, activity: str) -> None:
        self._bar.setValue(int(1000 * share))
        self._activity.setText(activity[:80])
