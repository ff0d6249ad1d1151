"""What is proposed for two tables and, above all, what is not."""

import tomllib

import numpy as np
import pandas as pd
import pytest

from trialbridge import Study, analyse
from trialbridge.matching import propose_for, propose_pairs, propose_roles
from trialbridge.matching.levels import column_for, tied
from trialbridge.matching.roles import Arms
from trialbridge.preparing import prepare
from trialbridge.progress import silent
from trialbridge.study import PaperFactor, Source, parse_study
from trialbridge.tables.frames import frame_table
from trialbridge_app.commands.command_line import main

ROWS = 120


def around(median, spread=0.15, decimals=1):
    return (median * (1 + spread * np.random.default_rng(1).normal(size=ROWS))).round(decimals)


def of(*levels):
    return np.resize(np.array(levels, dtype=object), ROWS)


def table(columns):
    source = Source(file="table")
    return prepare(frame_table(pd.DataFrame(columns), source, silent), source)


def proposed(trial, target):
    return propose_pairs(Study(), table(trial), table(target))


def matched(proposal):
    return {level: set(proposal.target_values(level)) for level in proposal.trial.levels}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("AGE", "Age (years)"),
        ("age_yrs", "Âge à l'admission"),
        ("AGE", "Alter bei Aufnahme"),
        ("AGE", "Edad (años)"),
        ("WEIGHTBL", "Körpergewicht [kg]"),
        ("SYSBP", "PAS (mmHg)"),
        ("sbp_baseline", "Blood pressure, systolic"),
        ("PULSE", "Frecuencia cardíaca"),
        ("HRBL", "FC lpm"),
        ("LVEF", "FEVG (%)"),
        ("gripStrength", "grip_strength"),
        ("educ", "education"),
    ],
)
def test_names_for_one_thing_are_paired(first, second):
    (proposal,) = proposed({first: around(70)}, {second: around(73)})
    assert (proposal.target.name, proposal.question, proposal.covariate.target_factor) == (second, "", 1)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("age", "weight"),
        ("age", "Age at menopause"),
        ("age", "Mother's age"),
        ("age", "stage"),
        ("age", "agent"),
        ("sbp", "dbp"),
        ("sbp", "SBP at discharge"),
        ("sbp_6_months", "sbp_6_weeks"),
        ("weight", "Birth weight"),
        ("weight", "height"),
        ("weight", "Weight loss"),
        ("ldl", "hdl"),
        ("cholesterol", "HDL cholesterol"),
        ("creatinine", "Creatinine clearance"),
        ("creatinine", "creatine"),
        ("Hb", "HbA1c"),
        ("vitamin D", "vitamin"),
        ("re74", "re75"),
        ("ast_alt_ratio", "alt_ast_ratio"),
        ("time", "time"),
    ],
)
def test_like_values_and_near_names_are_not_enough(first, second):
    assert proposed({first: around(70)}, {second: around(70)}) == []


@pytest.mark.parametrize(
    ("trial", "target"),
    [
        ({"hypertension": of(0, 1)}, {"hypotension": of(0, 1)}),
        ({"diabetes": of(0, 1)}, {"Family history of diabetes": of(0, 1)}),
        ({"Previous stroke": of(0, 1)}, {"stroke": of(0, 1)}),
        ({"ht": of(0, 1)}, {"height": around(170)}),
        ({"age": of(0, 1)}, {"age": around(70)}),
        ({"died": of(0, 1)}, {"died": of(0, 1)}),
        ({"patient_id": range(ROWS)}, {"patient_id": range(ROWS)}),
        ({"sbp": around(140)}, {"systolic": around(140), "SysBP": around(141)}),
        ({"age": around(70)}, {"DOB": of("1950-01-20", "1951-02-20"), "Discharged": of("2020-01-01")}),
    ],
)
def test_other_things_that_are_no_pair(trial, target):
    assert proposed(trial, target) == []


@pytest.mark.parametrize(
    ("name", "trial", "target", "expected"),
    [
        ("sex", ("M", "F"), ("Female", "male"), {"M": {"male"}, "F": {"Female"}}),
        ("sex", ("M", "F"), ("H", "M"), {"M": {"H"}, "F": {"M"}}),
        ("sex", ("M", "F"), ("m", "w"), {"M": {"m"}, "F": {"w"}}),
        ("frail", ("Y", "N"), ("oui", "non"), {"Y": {"oui"}, "N": {"non"}}),
        ("frail", ("1", "0"), ("Sí", "No"), {"1": {"Sí"}, "0": {"No"}}),
        ("frail", ("Y", "N"), ("✓", None), {"Y": {"✓"}, "N": {""}}),
        ("nyha", ("I", "II", "III"), ("1", "2", "3"), {"I": {"1"}, "II": {"2"}, "III": {"3"}}),
        ("site", ("A", "P"), ("Posterior", "Anterior"), {"A": {"Anterior"}, "P": {"Posterior"}}),
        ("blood", ("A+", "A-"), ("a +", "a -"), {"A+": {"a +"}, "A-": {"a -"}}),
    ],
)
def test_categories_are_matched(name, trial, target, expected):
    (proposal,) = proposed({name: of(*trial)}, {name: of(*target)})
    assert (matched(proposal), proposal.question) == (expected, "")


@pytest.mark.parametrize(
    ("trial", "target"),
    [
        ({"sex": of("M", "F")}, {"sex": of(1, 2)}),
        ({"sex": of("M", "F")}, {"sex": of(0, 1)}),
        ({"sex": of(1, 2)}, {"Gender": of(1, 2)}),
        ({"sex": of(0, 1)}, {"sex": of(1, 2)}),
        ({"diabetes": of("Yes", "No")}, {"diabetes": of(1, 2)}),
        ({"grade": of("mild", "severe")}, {"grade": of(1, 2)}),
    ],
)
def test_numbered_codes_are_asked_about(trial, target):
    (proposal,) = proposed(trial, target)
    assert (proposal.covariate.trial_recode, proposal.covariate.target_recode) == ({}, {})
    assert "numbered codes" in proposal.question


def test_columns_named_for_opposite_sexes_are_turned_round():
    (proposal,) = proposed({"male": of(0, 1)}, {"Female": of(0, 1)})
    assert (matched(proposal), proposal.covariate.label) == ({"0": {"1"}, "1": {"0"}}, "Sex")


@pytest.mark.parametrize(
    ("trial", "target", "value", "converted"),
    [
        ({"Weight (kg)": around(80)}, {"weight_lb": around(170)}, 220.462, 100),
        ({"weight": around(80)}, {"wt": around(170)}, 220.462, 100),
        ({"creat": around(1.1)}, {"Créatinine (µmol/L)": around(95)}, 88.4, 1),
        ({"Glucose (mmol/l)": around(7)}, {"Blutzucker (mg/dl)": around(130)}, 180.16, 10),
        ({"temp": around(37, 0.02)}, {"Temperature (°F)": around(99, 0.02)}, 212, 100),
        ({"HbA1c (%)": around(7)}, {"HbA1c (mmol/mol)": around(55)}, 53, 7),
        ({"age": around(60)}, {"age_months": around(750)}, 120, 10),
    ],
)
def test_units_are_converted(trial, target, value, converted):
    covariate = proposed(trial, target)[0].covariate
    assert value * covariate.target_factor + covariate.target_offset == pytest.approx(converted, rel=1e-3)


def test_values_far_apart_with_no_unit_named_are_asked_about():
    (proposal,) = proposed({"age": around(60)}, {"age": around(750)})
    assert (proposal.covariate.target_factor, "units may differ" in proposal.question) == (1, True)


@pytest.mark.parametrize(
    ("levels", "decimals", "limits"),
    [
        (("<=60", "60-75", ">75"), 1, (60, 75)),
        (("<65", "65+"), 0, (64,)),
        (("18–59", "60–74", "75 and over"), 1, (59.999999, 74.999999)),
        (("60-69 years", "≥70 years"), 0, (59, 69)),
    ],
)
def test_a_number_is_cut_to_the_others_bands(levels, decimals, limits):
    (proposal,) = proposed({"age": of(*levels)}, {"Age": around(70, decimals=decimals)})
    assert proposal.target.derivation.up_to == limits
    assert bool(proposal.question) == (len(limits) == len(levels))


def test_bands_that_do_not_say_where_a_limit_belongs_are_not_guessed():
    assert proposed({"age": of("40-60", "60-80", "80-120")}, {"Age": around(70)}) == []


def test_a_body_mass_index_is_offered_in_the_right_units():
    (proposal,) = proposed({"BMI": around(26)}, {"Weight (lb)": of(150, 180, 200), "Height (m)": of(1.6, 1.8, 2.0)})
    assert proposal.target.column.numbers()[2] == pytest.approx(200 * 0.45359237 / 4)


def test_a_papers_factor_finds_its_column_by_name_and_levels():
    ward = table(
        {"Geschlecht": of("m", "w"), "DOB": of("1940-05-20", "1970-05-20", "1980-01-20"), "Admitted": of("2020-01-01")}
    )
    assert matched(propose_for("Sex", ["Men", "Women"], ward)) == {"Men": {"m"}, "Women": {"w"}}
    age = propose_for("Age", ["<70 yr", "≥70 yr"], ward).target
    assert [age.column.parsed_text(row) for row in range(3)] == ["≥70 yr", "<70 yr", "<70 yr"]
    assert len(age.derivations) == 2
    assert propose_for("Region", ["Europe", "Asia"], ward) is None


def test_the_treatment_and_the_outcome_are_proposed_but_no_arm_is_guessed():
    columns = {"Age group": of("a", "b"), "drug": of("Aspirin", "Placebo"), "arm": of("A", "B"), "death_28d": of(0, 1)}
    roles = propose_roles(table(columns | {"prior_treatment": of(0, 1)}))
    assert roles.treatments == (Arms("arm"), Arms("drug", "Aspirin", "Placebo"))
    assert roles.outcomes == ("death_28d",)


def test_the_command_prints_a_draft_that_runs_once_the_roles_are_added(tmp_path, capsys):
    trial = {
        "AGE": around(70, decimals=0),
        "SEX": of("M", "M", "F"),
        "arm": of("drug", "placebo"),
        "y": around(5)[::-1],
    }
    pd.DataFrame(trial).to_csv(tmp_path / "trial.csv", index=False)
    pd.DataFrame({"Age\n(months)": 12 * trial["AGE"], "Sexe": of("Homme", "Femme")}).to_csv(
        tmp_path / "ward.csv", index=False
    )
    assert main(["propose", str(tmp_path / "trial.csv"), str(tmp_path / "ward.csv")]) == 0
    text = capsys.readouterr().out
    assert [each["name"] for each in tomllib.loads(text)["covariates"]] == ["AGE", "SEX"]
    study = parse_study(text, tmp_path / "elsewhere")
    results = analyse(study.but(trial=study.trial.but(treatment="arm", treated="drug", control="placebo", outcome="y")))
    assert results.balance[0].target_mean == pytest.approx(trial["AGE"].mean())


def test_a_papers_wordier_names_and_joined_levels_are_tied():
    ours = table({"NYHA": of("II", "III", "IV"), "eGFR": around(60), "Age": around(60)})

    def factor(name, *levels):
        return PaperFactor(name=name, levels=[{"name": each} for each in levels])

    assert column_for(factor("Baseline eGFR (ml/min/1.73 m2)", "Low", "High"), ours) == "eGFR"
    assert column_for(factor("Age at menopause", "Early", "Late"), ours) is None
    assert column_for(classes := factor("NYHA class", "II", "III or IV"), ours) == "NYHA"
    assert [each.values for each in tied(classes, "NYHA", ours).levels] == [("II",), ("III", "IV")]
