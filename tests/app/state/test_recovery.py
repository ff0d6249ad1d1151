import subprocess
import sys

import pytest

from tests import small_studies
from trialbridge.study import Study, save_study
from trialbridge_app.state.recovery import Recovery
from trialbridge_app.state.steps import START

CRASH = """
import os, sys
from pathlib import Path
from PySide6.QtCore import QCoreApplication, QTimer
from trialbridge_app.state.document import Document
application, document = QCoreApplication([]), Document()
document.open(Path(sys.argv[1]))
document.set("title", "Typed just before the crash")
timer = QTimer(interval=20)
timer.timeout.connect(lambda: list(Path(os.environ["TRIALBRIDGE_HOME"]).glob("recovery/*.trialbridge")) and os._exit(9))
timer.start()
application.exec()
"""


def test_choices_are_recovered_after_a_crash_and_no_patient_is_kept(app, tmp_path, user_folder):
    study = small_studies.study(tmp_path)
    save_study(study, tmp_path / "s.trialbridge")
    assert subprocess.run([sys.executable, "-c", CRASH, tmp_path / "s.trialbridge"], timeout=60).returncode == 9
    kept = b"".join(path.read_bytes() for path in user_folder.rglob("*") if path.is_file())
    assert not any(
        str(value).encode() in kept for value in small_studies.frames()[0].pressure[:20] if value % 0.1 > 0.005
    )
    app.window.navigator.go_to(START)
    app.click("Recover them")
    assert (app.study, app.document.path) == (
        study.but(title="Typed just before the crash"),
        tmp_path / "s.trialbridge",
    )
    assert app.document.is_modified


def test_an_open_windows_choices_are_not_offered_to_another(app, user_folder):
    app.document.set("title", "Still being worked on")
    app.qtbot.waitUntil(lambda: bool(list(user_folder.glob("recovery/*.trialbridge"))))
    assert Recovery().abandoned() == []


@pytest.mark.skipif(sys.platform == "win32", reason="Windows lets nobody rewrite a lock that is held")
def test_a_lock_from_another_host_hides_the_choices_only_while_it_is_held(qapp, user_folder):
    elsewhere = Recovery()
    elsewhere.keep(Study(title="Typed on another desktop"), None)
    (lock,) = user_folder.glob("recovery/*.lock")
    foreign = "4242\nTrialBridge\nPOOL-17\n0123456789abcdef\n\n"
    lock.write_text(foreign)
    assert Recovery().abandoned() == []
    elsewhere._lock.unlock()
    lock.write_text(foreign)
    assert [each.study.title for each in Recovery().abandoned()] == ["Typed on another desktop"]
