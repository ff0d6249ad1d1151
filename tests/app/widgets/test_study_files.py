import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from tests import small_studies
from trialbridge.study import load_study, save_study
from trialbridge_app.state.steps import DATA, OVERLAP, REPORT


def test_unsaved_changes_are_asked_about_and_what_is_being_typed_is_saved(app, tmp_path):
    app.open(small_studies.study(tmp_path, scenarios=()), REPORT)
    app.find("report.protocol").setFocus()
    QTest.keyClicks(app.find("report.protocol"), "P-17")
    app.will_answer(QMessageBox.StandardButton.Cancel)
    assert not app.window.close()
    app.will_answer(QMessageBox.StandardButton.Save)
    assert app.window.close()
    assert load_study(tmp_path / "s.trialbridge").report.protocol == "P-17"
    assert app.document.preferences.recent == [tmp_path / "s.trialbridge"]


def test_a_changed_file_is_pointed_out_until_it_is_accepted(app, tmp_path):
    app.open(small_studies.study(tmp_path), DATA)
    app.window.files.save()
    small_studies.write(tmp_path, *small_studies.frames(effect=-3))
    app.document.notice_changed_files()
    app.settle()
    app.window.files.save()
    assert "has changed since the study was saved" in app.page.cards["trial"].problem.text
    assert app.document.findings.results.main.estimate.value == pytest.approx(-3)
    app.click("Use it as it is now")
    assert "file_changed" not in [each.code for each in app.document.findings.notices]


def test_missing_files_are_asked_for_and_found_together(app, tmp_path):
    study = small_studies.study(tmp_path / "data")
    save_study(study, tmp_path / "s.trialbridge")
    (tmp_path / "data").rename(tmp_path / "moved")
    app.window.files.open(tmp_path / "s.trialbridge")
    app.settle()
    assert "Find the file" in app.page.cards["trial"].problem.findChildren(type(app.window.footer.next))[0].text()
    app.will_pick(tmp_path / "moved" / "trial.csv")
    app.click("trial.file")
    assert app.document.findings.results.main.estimate.value == pytest.approx(2)


def test_a_saved_example_takes_its_tables_along(app, tmp_path):
    app.click("indomethacin")
    app.go_to(OVERLAP)
    app.go_to(DATA)
    app.will_pick(tmp_path / "mine.trialbridge")
    assert app.window.files.save()
    app.settle()
    assert app.window.sidebar.statuses[OVERLAP] == "done"
    assert load_study(tmp_path / "mine.trialbridge").trial.file == tmp_path / "indomethacin.csv"
    assert (tmp_path / "indomethacin.csv").is_file()
