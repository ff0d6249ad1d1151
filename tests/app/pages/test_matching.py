"""From two files that share no name to an analysis, by clicks."""

import json

import pandas as pd
import pytest
from PySide6.QtWidgets import QMenu

from tests import small_studies
from trialbridge_app.pages.variables.event_dialog import EVENT, NOT_KNOWN
from trialbridge_app.pages.variables.pair_list import IN_TARGET
from trialbridge_app.state.steps import VARIABLES


def open_pair(app, folder, trial, target):
    app.take_files(*small_studies.write(folder, trial, target))
    app.go_to(VARIABLES)


def line_of(app, title):
    return [line.covariate.title for line in app.page.covariates.lines].index(title)


def test_a_wards_audit_sheet_gives_the_reference_result_in_few_clicks(app, reference, monkeypatch):
    app.take_files(reference / "data/audit/trial.csv", reference / "data/audit/ward audit.xlsx")
    gestures = []
    for name, cost in {"click": 1, "click_cell": 1, "go_to": 1, "type": 1, "choose": 2}.items():
        act = getattr(app, name)
        monkeypatch.setattr(app, name, lambda *given, act=act, cost=cost: (gestures.append(cost), act(*given)))

    app.go_to(VARIABLES)
    assert app.study.covariates == ()
    assert app.study.target.derived == {}
    app.click("RXASP: Y against N")
    assert "The report would say “RXASP = Y” and “RXASP = N”" in app.text
    app.type("trial.treated_label", "aspirin")
    app.type("trial.control_label", "no aspirin")
    app.click("OCCODE")
    app.click("say which are the event")
    for value, meaning in {"1": EVENT, "2": EVENT, "0": NOT_KNOWN, "9": NOT_KNOWN}.items():
        app.click(app.dialog.groups[value].button(meaning))
    app.click(app.dialog.ok)
    app.type("trial.outcome_label", "death or dependence")
    app.choose("trial.higher_is_better", "bad")
    for position in range(len(app.page.covariates.lines)):
        app.click_cell(app.page.covariates.list, position)

    assert sum(gestures) <= 35
    assert {each.name for each in app.study.covariates} == {"AGE", "RSBP", "RDELAY", "SEX", "RCONSC", "RATRIAL"}
    results, expected = app.document.findings.results, json.loads((reference / "cases/audit.expected.json").read_text())
    assert (results.rows.trial, results.rows.target) == (expected["rows.trial"]["is"], expected["rows.target"]["is"])
    for name in ("g_formula", "ipsw", "aipsw"):
        wanted = expected[f"estimates.{name}.value"]
        assert results.estimates[name].estimate.value == pytest.approx(wanted["is"], abs=wanted["within"])
    assert "The report would say" not in app.text


def test_numbered_codes_are_asked_about_and_not_ticked_with_the_rest(app, tmp_path):
    trial, target = small_studies.frames()
    open_pair(app, tmp_path, trial, target.assign(Gender=target.sex.map({"F": 1, "M": 2})).drop(columns="sex"))
    app.click("tick_all")
    assert "sex" not in [each.name for each in app.study.covariates]
    app.click_cell(app.page.covariates.list, line_of(app, "Gender"))
    for code, name in (("1", "F"), ("2", "M")):
        app.choose(app.dialog.categories.fields["target"][code], name)
    app.click(app.dialog.ok)
    assert app.study.covariates[-1].target_recode == {"1": "F", "2": "M"}


def test_a_pair_is_changed_from_its_own_line(app, tmp_path):
    trial, target = small_studies.frames()
    app.open(small_studies.study(tmp_path, tables=(trial, target.assign(second=target.pressure + 1))), VARIABLES)
    app.click_cell(app.page.covariates.list, line_of(app, "pressure"), IN_TARGET)
    menu = app.page.findChild(QMenu)
    next(each for each in menu.actions() if each.text() == "second").trigger()
    menu.close()
    app.settle()
    assert [each.name_in_target for each in app.study.covariates] == ["age", "second", "sex"]


def test_a_column_is_worked_out_with_its_question_answered_and_its_failures_shown(app, tmp_path):
    trial, target = small_studies.frames()
    born = ["01/02/2030", *(f"01/02/{2020 - round(age)}" for age in target.age[1:])]
    open_pair(app, tmp_path, trial, target.drop(columns="age").assign(first=born, then="2020-01-15"))
    app.click("derive")
    app.choose("derived.from", "first")
    app.choose("derived.to", "then")
    assert not app.dialog.ok.isEnabled()
    app.click("The month comes first")
    assert "1 row has no value, because “then” is before “first”: row 2." in app.dialog.verdict.text
    model = app.dialog.rows.model()
    assert [model.index(row, 3).data() for row in range(2)] == ["(fails)", str(round(target.age[1]))]
    app.click(app.dialog.ok)
    assert app.study.target.dates["first"].day_first is False
    assert "1 row has no value" in app.text
    app.click_cell(app.page.covariates.list, line_of(app, "Age"))
    assert app.study.covariates[0].target_name == "Age"
    app.click("Remove")
    assert (app.study.target.derived, app.study.covariates) == ({}, ())


def test_a_tick_lets_a_duration_cross_midnight(app, tmp_path):
    trial, target = small_studies.frames()
    open_pair(app, tmp_path, trial, target.assign(first="23:00", then="01:30"))
    app.click("derive")
    for field, value in (("from", "first"), ("to", "then"), ("unit", "Hours")):
        app.choose(f"derived.{field}", value)
    assert "next day" in app.dialog.verdict.text
    app.click("derived.overnight")
    assert app.dialog.rows.model().index(0, 3).data() == "2.5"
    app.click(app.dialog.ok)
    assert app.study.target.derived["Hours"].overnight


def test_a_proposed_age_waits_for_the_order_of_day_and_month(app, tmp_path):
    trial, target = small_studies.frames()
    dated = target.drop(columns="age").assign(
        DOB=[f"01/02/{2020 - round(age)}" for age in target.age], Admitted="2020-03-01"
    )
    study = small_studies.study(tmp_path, tables=(trial, dated))
    app.open(study.but(covariates=study.covariates[1:]), VARIABLES)
    app.click_cell(app.page.covariates.list, line_of(app, "Age"))
    assert app.page.answer.headline.text() == "1 thing below needs to be put right."
    app.click("The day comes first")
    assert app.document.findings.results.balance[-1].target_mean == pytest.approx(target.age.round().mean())


def test_all_problems_show_at_once(app, tmp_path):
    trial, target = small_studies.frames()
    target = target.assign(sex=target.sex.map({"F": 1, "M": 2})).astype({"age": object})
    target.loc[0, "age"] = "old"
    app.open(small_studies.study(tmp_path, tables=(trial.assign(score=1), target)), VARIABLES)
    assert app.page.answer.headline.text() == "3 things below need to be put right."
    assert "the same for every patient" in app.page.outcome.problem.text
    assert "“old”" in app.page.covariates.problem.text
    assert "code it differently" in app.page.covariates.problem.text


def test_repeated_patients_are_cut_to_one_row_each_in_a_click(app, tmp_path):
    trial, target = small_studies.frames()
    target = target.assign(patient_id=range(1000, 1400), visit=1)
    app.open(
        small_studies.study(tmp_path, tables=(trial, pd.concat([target, target.assign(visit=2, age=target.age + 1)]))),
        VARIABLES,
    )
    app.click("Keep each patient's first row")
    assert app.document.findings.results.balance[0].target_mean == pytest.approx(target.age.mean())
    app.click("target.one_row")
    app.choose(app.dialog.which, "last")
    app.choose(app.dialog.order, "visit")
    app.click(app.dialog.ok)
    assert app.document.findings.results.balance[0].target_mean == pytest.approx(target.age.mean() + 1)
    assert "more than one row" not in app.text


def test_an_arm_and_an_outcome_on_two_rows_are_combined_in_a_click(app, tmp_path):
    trial, target = small_studies.frames()
    trial = trial.assign(patient_id=range(1000, 1400))
    long = pd.concat([trial.drop(columns="score"), trial[["patient_id", "score"]]])
    app.open(small_studies.study(tmp_path, tables=(long, target)), VARIABLES)
    app.click("Combine each patient's rows")
    assert app.document.findings.results.rows.trial == 400
