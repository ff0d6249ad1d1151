import numpy as np
import pandas as pd
import pyreadstat
import pytest

from trialbridge.tables.readers import statistical

DICTIONARY = """field_name,form_name,field_type,field_label,select_choices_or_calculations
id,visit,text,Record,
arm,visit,radio,<b>Arm</b>,"1, Drug, high dose | 2, <5 mg"
died,visit,yesno,Died?,
pain,visit,checkbox,Pain,"-1, None | A, Head"
"""


def sav(tmp_path, columns, **declarations):
    pyreadstat.write_sav(pd.DataFrame(columns), tmp_path / "data.sav", **declarations)
    return tmp_path / "data.sav"


def test_declared_missing_values_are_not_analysed(read, tmp_path, monkeypatch):
    monkeypatch.setattr(statistical, "_CELLS_PER_PASS", 4)
    path = sav(
        tmp_path,
        {"age": [50, 9999, -3, 61.125], "sex": [1, 2, 9, 1]},
        column_labels=["Age in years", "Sex"],
        variable_value_labels={"sex": {1: "Male", 2: "Female", 9: "Not known"}},
        missing_ranges={"age": [9999, {"lo": -9, "hi": -1}], "sex": [9]},
    )
    age, sex = read(path).columns
    np.testing.assert_equal(age.numbers(), [50, np.nan, np.nan, 61.125])
    assert (age.label, len(age.decisions)) == ("Age in years", 2)
    assert (sex.kind, sex.categories()[1]) == ("category", ("Male", "Female"))
    np.testing.assert_equal(sex.numbers(), [1, 2, np.nan, 1])
    assert sex.matches(["male"]).tolist() == sex.matches(["1"]).tolist() == [True, False, False, True]
    assert read(path, columns={"sex": {"missing": ["Female"]}}).column("sex").missing.sum() == 2


def test_a_portable_file_declares_missing_values_too(read, tmp_path):
    pyreadstat.write_por(pd.DataFrame({"A": [1.0, 9999, 3]}), tmp_path / "data.por")
    text = "".join((tmp_path / "data.por").read_text().splitlines())
    # Record 8 declares a missing value, and record F begins the data. B39 is 9999 in base 30.
    text = text.replace("/F1/B39/", "/8B39/F1/B39/")[:-5]
    lines = "".join(text[start : start + 80] + "\r\n" for start in range(0, len(text), 80))
    np.testing.assert_equal(read(lines).column("A").numbers(), [1, np.nan, 3])


def test_single_precision_is_read_as_stata_lists_it(read, tmp_path):
    pd.DataFrame({"x": np.float32([5.1, 0.3])}).to_stata(tmp_path / "data.dta")
    assert read(tmp_path / "data.dta").column("x").numbers().tolist() == [5.1, 0.3]


@pytest.mark.parametrize("labels", [{1: "0", 2: "1", 3: "2"}, {1: "Other", 2: "other", 3: "A"}, {1: "2"}])
def test_each_level_is_found_by_its_own_name_however_labels_clash(read, tmp_path, labels):
    x = read(sav(tmp_path, {"x": [1, 2, 3]}, variable_value_labels={"x": labels})).column("x")
    assert [x.matches([name]).tolist() for name in x.categories()[1]] == np.eye(3, dtype=bool).tolist()


def test_a_code_labelled_unknown_among_measurements_is_a_suspect(read, tmp_path):
    path = sav(tmp_path, {"x": [0, 61, 75, 80]}, variable_value_labels={"x": {0: "Not recorded", 80: "80+"}})
    x = read(path).column("x")
    assert (x.kind, x.suspects) == ("number", ("0",))


def test_redcap_dictionary(read, refusal, contents, tmp_path):
    (labels := tmp_path / "dictionary.csv").write_text(DICTIONARY)
    raw = "id,arm,died,pain____1,pain___a,visit_complete\n1,1,0,1,0,2\n2,2,1,0,1,0\n"
    table = read(raw, labels_file=labels)
    assert contents(table) == {
        "id": [1, 2],
        "arm": ["Drug, high dose", "<5 mg"],
        "died": ["No", "Yes"],
        "pain____1": ["Checked", "Unchecked"],
        "pain___a": ["Unchecked", "Checked"],
        "visit_complete": ["Complete", "Incomplete"],
    }
    assert [table.column(name).label for name in ("arm", "pain___a")] == ["Arm", "Pain (choice=Head)"]
    for other in (labels, tmp_path / "table.csv", tmp_path / "absent.csv"):
        assert refusal("a,b\n1,2\n", labels_file=other).field == "labels_file"
