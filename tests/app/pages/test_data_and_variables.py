"""The Data and Variables pages, on files as hospitals keep them."""

import pandas as pd
import pytest
from PySide6.QtWidgets import QPushButton

from tests import small_studies
from trialbridge.study import Bounds
from trialbridge_app.state.steps import DATA, OVERLAP, VARIABLES
from trialbridge_app.widgets.choice import Choice
from trialbridge_app.widgets.numbers import NumberEdit


def test_a_cell_that_is_no_number_is_shown_with_its_row_and_the_decision_is_kept(app, tmp_path):
    trial, target = small_studies.frames()
    trial["pressure"] = trial.pressure.astype(object)
    trial.loc[5, "pressure"] = "<60"
    app.open(small_studies.study(tmp_path, tables=(trial, target)), VARIABLES)
    assert "row 7" in app.page.covariates.problem.text
    assert len(app.study.covariates) == 3
    app.click("Decide about those cells")
    app.click("Show “pressure”")
    assert "“<60” in row 7 is not a number" in app.text
    app.click("Read it as a number")
    app.type(app.dialog.findChild(NumberEdit), "57,5")
    app.click(app.dialog.ok)
    assert app.study.trial.columns["pressure"].replace == {"<60": "57.5"}
    assert any("<60" in each for each in app.document.findings.results.rows.trial_flow.decisions)


def test_a_suspect_code_is_pointed_out(app, tmp_path):
    trial, target = small_studies.frames()
    target.loc[:19, "age"] = 999
    app.open(small_studies.study(tmp_path, tables=(trial, target)), DATA)
    app.click("Show “age”")
    app.click("Yes, treat it as missing")
    assert app.document.findings.results.rows.target == 380


def test_a_family_of_codes_is_settled_in_one_click(app, tmp_path):
    trial, target = small_studies.frames()
    target.loc[:9, "age"], target.loc[10:19, "age"] = -99, -96
    app.open(small_studies.study(tmp_path, tables=(trial, target)), DATA)
    app.click("Show “age”")
    app.click("Yes, treat them as missing")
    assert app.document.findings.results.rows.target == 380


def test_a_code_can_stand_for_another_number(app, tmp_path):
    trial, target = small_studies.frames()
    target.loc[:19, "age"] = 300
    app.open(small_studies.study(tmp_path, tables=(trial, target)), DATA)
    app.click("Show “age”")
    app.click("It stands for another number")
    app.type(app.dialog.findChild(NumberEdit), "91")
    app.click(app.dialog.ok)
    assert app.study.target.columns["age"].replace == {"300": "91"}


def test_a_unit_is_dropped_in_one_click_and_can_be_restored(app, tmp_path):
    trial, target = small_studies.frames()
    typed = target.assign(pressure=target.pressure.map("{:.1f} mmHg".format))
    app.open(small_studies.study(tmp_path, tables=(trial, typed)), DATA)
    app.click("Show “pressure”")
    app.click("Yes: read")
    assert any("“mmHg”" in each for each in app.document.findings.results.rows.target_flow.decisions)
    app.click("Undo these decisions")
    assert app.study.target.columns == {}


def test_only_the_visible_rows_of_a_filtered_sheet_can_be_used(app, tmp_path):
    study = small_studies.study(tmp_path)
    with pd.ExcelWriter(tmp_path / "ward.xlsx", engine="xlsxwriter") as writer:
        pd.read_csv(study.target.file).to_excel(writer, index=False)
        for row in range(1, 101):
            writer.sheets["Sheet1"].set_row(row, options={"hidden": True})
    app.open(study.but(target=study.target.but(file=tmp_path / "ward.xlsx")), DATA)
    assert app.document.findings.results.rows.target == 400
    app.click("only the visible ones (300)")
    rows = app.document.findings.results.rows
    assert (rows.target, app.study.target.reading.hidden_rows) == (300, "skip")
    assert any("filtered rows were left out" in each for each in rows.target_flow.decisions)


def test_an_ambiguous_number_is_asked_about(app, tmp_path):
    trial, target = small_studies.frames()
    target = target.assign(
        age=target.age.round().astype(int), income=1, pressure=[f"{each:.0f},250" for each in target.pressure]
    )
    app.open(small_studies.study(tmp_path, tables=(trial, target)), DATA)
    assert app.document.findings.results is None
    app.click("Show “pressure”")
    question = app.document.findings.tables["target"].column("pressure").question
    app.click(dict(question.options)[","][:40])
    assert app.document.findings.results.balance[1].target_mean == pytest.approx(130, abs=3)


def test_several_columns_get_a_type_at_once(app, tmp_path):
    app.open(small_studies.study(tmp_path), DATA)
    app.page.browser.columns.selectAll()
    app.choose(app.page.browser.panel.kind, "Category")
    assert {each.kind for each in app.document.findings.tables["trial"].columns} == {"category"}
    app.document.undo()
    app.settle()
    assert app.document.findings.results is not None


def test_columns_are_paired_and_a_unit_is_converted(app, tmp_path):
    trial, target = small_studies.frames()
    study = small_studies.study(tmp_path, tables=(trial, target.assign(months=12 * target.age).drop(columns="age")))
    app.open(study.but(covariates=study.covariates[1:]), VARIABLES)
    app.click("pair")
    for box, name in zip(app.dialog.findChildren(Choice), ("age", "months"), strict=True):
        app.choose(box, name)
    app.click(app.dialog.ok)
    assert "their units may differ" in app.text
    app.click(app.dialog.ok)
    assert "as if in different units" in app.text
    app.go_to(OVERLAP)
    app.click("Check the units")
    app.choose(app.dialog.units.conversion, "from months to years (likely)")
    app.click(app.dialog.ok)
    assert app.document.findings.results.balance[-1].target_mean == pytest.approx(target.age.mean())
    assert "as if in different units" not in app.text


def test_categories_are_matched_across_the_files(app, tmp_path):
    trial, target = small_studies.frames()
    app.open(
        small_studies.study(tmp_path, tables=(trial, target.assign(sex=target.sex.map({"F": 1, "M": 2})))), VARIABLES
    )
    assert "the files code it differently" in app.page.covariates.problem.text
    assert "Leave out" not in [each.text()[:9] for each in app.page.findChildren(QPushButton)]
    app.click("Match the categories")
    for code, name in (("1", "F"), ("2", "M")):
        app.choose(app.dialog.categories.fields["target"][code], name)
    app.click(app.dialog.ok)
    women = next(row for row in app.document.findings.results.balance if row.level == "F")
    assert women.target_count == (target.sex == "F").sum()


def test_a_range_filter_is_added_and_its_rows_are_counted(app, tmp_path):
    target = small_studies.frames()[1]
    app.open(small_studies.study(tmp_path), VARIABLES)
    app.click("target.add_filter")
    dialog = app.dialog
    app.choose(dialog.column, "age")
    app.type(dialog.high, "7x")
    app.type(dialog.low, "50")
    app.click(dialog.ok)
    assert dialog.isVisible()
    app.type(dialog.high, "75")
    app.click(dialog.ok)
    assert app.study.target.within == {"age": Bounds(low=50, high=75)}
    assert ("Our patients", "Left out: “age” above 75", str((target.age > 75).sum())) in app.page.rows.table.rows


def test_squares_and_interactions_are_ticked(app, tmp_path):
    app.open(small_studies.study(tmp_path), VARIABLES)
    app.click(app.page.terms.toggle)
    for down, across in ((0, 0), (2, 1)):
        app.page.terms.grid.setCurrentCell(down, across)
        app.qtbot.keyClick(app.page.terms.grid, " ")
        app.settle()
    assert (app.study.covariates[0].squared, app.study.estimation.interactions) == (True, (("pressure", "sex"),))


def test_a_bad_choice_is_explained_beside_its_field_and_the_others_are_kept(app, tmp_path):
    trial, target = small_studies.frames()
    app.open(small_studies.study(tmp_path, tables=(trial.assign(ward=7), target)), VARIABLES)
    before = app.study
    app.choose("trial.outcome", "ward")
    assert "“trial.csv”, the outcome “ward” is the same for every patient" in app.page.outcome.problem.text
    assert (app.study.covariates, app.study.trial.treated) == (before.covariates, before.trial.treated)
    assert app.window.sidebar.statuses[VARIABLES] == "attention"


def test_a_slip_in_a_category_is_warned_of_and_merged_with_a_click(app, tmp_path):
    trial, target = small_studies.frames()
    trial.loc[[300, 301], "arm"] = ["drug.", "**drug**"]
    app.open(small_studies.study(tmp_path, tables=(trial, target.assign(blood=["A+", "A-"] * 200))), VARIABLES)
    assert "398 trial patients" in app.page.answer.text
    app.click("Decide on the Data page")
    app.click("Show “arm”")
    for _slip in range(2):
        app.click("Yes, read it as “drug”")
    assert app.document.findings.results.rows.trial == 400
    assert "Both files were read. Check" in app.page.answer.text
