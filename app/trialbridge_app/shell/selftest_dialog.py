"""The self-test from the Help menu. It runs as another process, and so cannot disturb the open study."""

import sys
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QProcess, QProcessEnvironment, Qt, QTemporaryDir
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QProgressBar, QWidget

from trialbridge import InputError
from trialbridge.language import _
from trialbridge.saving import write_atomically
from trialbridge_app.widgets import dialogs
from trialbridge_app.widgets.basics import button, column, row
from trialbridge_app.widgets.messages import Banner


def command() -> list[str]:
    """How this installation starts itself."""
    return [sys.executable] if getattr(sys, "frozen", False) else [sys.executable, "-P", "-m", "trialbridge_app"]


def show_selftest(window: QWidget) -> None:
    dialog = window.findChild(SelfTestDialog) or SelfTestDialog(window)
    dialog.show()
    dialog.raise_()


class SelfTestDialog(QDialog):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setWindowTitle(_("Check this installation"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(620, 480)
        self.answer, self.log = Banner("selftest"), QPlainTextEdit(readOnly=True)
        self.log.setAccessibleName(_("The checks so far"))
        self._bar = QProgressBar(minimum=0, maximum=0, textVisible=False)
        self._bar.setAccessibleName(_("Progress"))
        self.save = button(_("Save the record…"), self._save, "primary", "save_record")
        self.save.setEnabled(False)
        buttons = row(self._bar, None, self.save, button(_("Close"), self.reject, name="close"))
        layout = column(self.answer, self.log, buttons, spacing=10)
        layout.setContentsMargins(16, 14, 16, 14)
        self.setLayout(layout)
        self.answer.tell(_("Checking…"), _("This takes about a minute. You can go on working."))

        self._record: tuple[str, bytes] | None = None
        self._folder, self.process = QTemporaryDir(), QProcess(self)
        self.finished.connect(self._stop)
        window.installEventFilter(self)
        self._start()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Hide and not event.spontaneous():  # Closed, and not just minimized.
            self.reject()
        return False

    def _start(self) -> None:
        if not self._folder.isValid():
            self._end(1, QProcess.ExitStatus.CrashExit)
            return
        environment = QProcessEnvironment.systemEnvironment()
        environment.insert("PYINSTALLER_RESET_ENVIRONMENT", "1")
        for name in ("TMPDIR", "TEMP", "TMP"):  # Whatever it leaves if it is stopped then goes with this folder.
            environment.insert(name, self._folder.path())
        self.process.setProcessEnvironment(environment)
        self.process.readyReadStandardOutput.connect(self._show_lines)
        self.process.finished.connect(self._end)
        self.process.errorOccurred.connect(self._notice)
        program, *arguments = command()
        self.process.start(program, [*arguments, "selftest", "--out", self._folder.path()])

    def _show_lines(self) -> None:
        while self.process.canReadLine():
            line = bytes(self.process.readLine().data()).decode(errors="replace").rstrip()
            if line and Path(self._folder.path()).name not in line:  # The record's place there is of no use.
                self.log.appendPlainText(line)

    def _notice(self, error: QProcess.ProcessError) -> None:
        if error == QProcess.ProcessError.FailedToStart:
            self._end(1, QProcess.ExitStatus.CrashExit)

    def _end(self, status: int, ending: QProcess.ExitStatus) -> None:
        self._bar.hide()
        records = Path(self._folder.path()).glob("selftest-*.pdf") if self._folder.isValid() else ()
        self._record = next(((path.name, path.read_bytes()) for path in records), None)
        self.save.setEnabled(self._record is not None)
        if self._record and status == 0 and ending == QProcess.ExitStatus.NormalExit:
            self.answer.tell(_("This installation passed every check."), _("Save the record, and keep it."), "good")
            return
        self.log.appendPlainText(bytes(self.process.readAllStandardError().data()).decode(errors="replace"))
        headline = _("This installation failed its check.") if self._record else _("The check could not be finished.")
        self.answer.tell(headline, _("Do not rely on its results until it has passed."), "poor")

    def _save(self) -> None:
        if self._record is None:
            return
        name, content = self._record
        if path := dialogs.file_to_save(self, _("Save the record"), name, _("PDF document"), "exports"):
            try:
                write_atomically(path, content)
            except InputError as refusal:
                dialogs.tell_failure(self, refusal)

    def _stop(self) -> None:
        self.process.blockSignals(True)
        self.process.kill()
        self.process.waitForFinished()
        self._folder.remove()
