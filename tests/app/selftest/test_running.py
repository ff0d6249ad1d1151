import datetime
import sys
from pathlib import Path

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QProcess
from PySide6.QtWidgets import QWidget

from trialbridge_app.commands.command_line import main
from trialbridge_app.selftest import runner
from trialbridge_app.selftest.checks import Check, Comparison
from trialbridge_app.shell import selftest_dialog

MINUTES = 60_000


def text_of_only_page(path):
    (page,) = PdfReader(path).pages
    return " ".join(page.extract_text().split())


def with_checks(monkeypatch, *found):
    checks = [Check("A check", "Closed form", lambda each=each: [Comparison("effect", each, 2.0)]) for each in found]
    monkeypatch.setattr(runner, "all_checks", lambda folder: checks)


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("TRIALBRIDGE_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def window(qtbot):
    window = QWidget()
    qtbot.addWidget(window)
    window.show()
    return window


def started(window):
    selftest_dialog.show_selftest(window)
    return window.findChild(selftest_dialog.SelfTestDialog)


def test_the_whole_self_test_passes_from_the_window_and_leaves_the_users_folder_alone(
    qtbot, window, home, tmp_path, monkeypatch
):
    day, shown = datetime.date.today(), started(window)
    qtbot.waitUntil(lambda: "Checking" not in shown.answer.text, timeout=10 * MINUTES)
    assert "passed every check" in shown.answer.text, shown.log.toPlainText()
    monkeypatch.setattr(selftest_dialog.dialogs, "file_to_save", lambda *arguments: tmp_path / "record.pdf")
    shown.save.click()
    text = text_of_only_page(tmp_path / "record.pdf")
    assert f"passed all {len(runner.all_checks(tmp_path))} checks" in text
    assert str(day) in text or str(datetime.date.today()) in text
    assert not home.exists()


def test_a_wrong_result_fails_on_the_screen_in_the_record_and_in_the_status(monkeypatch, tmp_path, capsys):
    with_checks(monkeypatch, 2.0, 2.5)
    assert main(["selftest", "--out", str(tmp_path)]) == 1
    for text in (capsys.readouterr().out, text_of_only_page(*tmp_path.glob("selftest-*.pdf"))):
        assert "FAILED 1 of its 2 checks" in text
        assert "effect is 2.5, and should be 2.0" in text


def test_the_record_keeps_to_one_page_when_everything_fails_at_length(monkeypatch, tmp_path):
    checks = [
        Check(check.title, check.reference, lambda: [Comparison("very long 名 " * 50, 1, 2)])
        for check in runner.all_checks(tmp_path)
    ]
    monkeypatch.setattr(runner, "all_checks", lambda folder: checks)
    assert not runner.run(tmp_path)
    assert "Checked by" in text_of_only_page(*tmp_path.glob("selftest-*.pdf"))


def test_the_record_goes_to_the_users_folder_if_the_current_one_cannot_be_written(monkeypatch, tmp_path, home, capsys):
    with_checks(monkeypatch, 2.0)
    (tmp_path / "a file").touch()  # Unlike a read-only folder, this stops root too.
    monkeypatch.setattr(runner, "_CURRENT_FOLDER", tmp_path / "a file")
    assert main(["selftest"]) == 0
    assert str(*home.glob("selftest-*.pdf")) in capsys.readouterr().out


@pytest.mark.parametrize("command", [["no-such-program"], [sys.executable, "-c", "pass"]])
def test_a_check_that_does_not_run_is_no_pass(qtbot, window, monkeypatch, command):
    monkeypatch.setattr(selftest_dialog, "command", lambda: command)
    shown = started(window)
    qtbot.waitUntil(lambda: "could not be finished" in shown.answer.text, timeout=MINUTES)
    assert not shown.save.isEnabled()


def test_closing_the_window_stops_the_check_and_removes_its_files(window, monkeypatch):
    monkeypatch.setattr(selftest_dialog, "command", lambda: [sys.executable, "-c", "import time; time.sleep(600)"])
    shown = started(window)
    assert shown.process.waitForStarted(MINUTES)
    folder = Path(shown.process.arguments()[-1])
    assert folder.is_dir()
    window.close()
    assert shown.process.state() == QProcess.ProcessState.NotRunning
    assert not folder.exists()
