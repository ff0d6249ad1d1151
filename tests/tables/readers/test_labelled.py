import io
import struct
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from trialbridge.tables import Ambiguous
from trialbridge.tables.readers.statistical import spss_stata_sas
from trialbridge_resources import resource_path

DICTIONARY = """field_name,form_name,field_type,field_label,select_choices_or_calculations
id,visit,text,Record,
arm,visit,radio,<b>Arm</b>,"1, Drug, high dose | 2, <5 mg"
died,visit,yesno,Died?,
pain,visit,checkbox,Pain,"-1, None | A, Head"
"""


def sav(tmp_path, columns, **declarations):
    pyreadstat.write_sav(pd.DataFrame(columns), tmp_path / "data.sav", **declarations)
    return tmp_path / "data.sav"


def test_declared_missing_values_are_not_analysed(in_process, read, tmp_path, monkeypatch):
    monkeypatch.setattr(spss_stata_sas, "_CELLS_PER_PASS", 4)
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


@pytest.mark.parametrize(
    ("code", "label", "is_suspect"),
    [(0, "Not measured", True), (0, "Ei mitattu", True), (38, "nicht erhoben", True), (39, "Lowest", False)],
)
def test_a_labelled_code_is_a_suspect_by_its_words_or_by_its_place(read, tmp_path, code, label, is_suspect):
    x = read(sav(tmp_path, {"x": [code, *range(40, 70)]}, variable_value_labels={"x": {code: label}})).column("x")
    assert x.suspects == (str(code),) * is_suspect
    assert x.value_label(str(code)) == label


def test_labels_that_are_numbers_are_asked_about_only_for_use_as_numbers(read, tmp_path):
    labels = {1: "39.7", 2: "9", 3: "<5", 9: "Lost"}
    path = sav(tmp_path, {"x": [2, 1, 9, 3, 2]}, variable_value_labels={"x": labels}, missing_ranges={"x": [9]})
    x = read(path).column("x")
    assert (x.question, x.categories()[1]) == (None, ("39.7", "9", "<5"))
    with pytest.raises(Ambiguous, match=r"1 is labelled 39\.7"):
        x.numbers()
    by_label = read(path, columns={"x": {"numbers_from": "labels", "replace": {"<5": 2.5}}}).column("x")
    np.testing.assert_equal(by_label.numbers(), [9, 39.7, np.nan, 2.5, 9])
    assert "chose the value labels" in " ".join(by_label.decisions)
    by_code = read(path, columns={"x": {"numbers_from": "codes"}}).column("x")
    np.testing.assert_equal(by_code.numbers(), [2, 1, np.nan, 3, 2])


def test_labels_that_are_numbers_with_a_unit_are_asked_about_too(read, tmp_path):
    path = sav(tmp_path, {"x": [2, 1]}, variable_value_labels={"x": {1: "68.5 kg", 2: "90 kg"}})
    with pytest.raises(Ambiguous, match=r"1 is labelled 68\.5 kg"):
        read(path).column("x").numbers()
    assert read(path, columns={"x": {"numbers_from": "labels", "unit": "kg"}}).column("x").numbers().tolist() == [
        90,
        68.5,
    ]


def test_labels_that_repeat_their_codes_raise_no_question(read, tmp_path):
    x = read(sav(tmp_path, {"x": [0, 1, 2]}, variable_value_labels={"x": {0: "0 (none)", 1: "1", 2: "2.0"}})).column(
        "x"
    )
    assert x.numbers().tolist() == [0, 1, 2]


@pytest.mark.parametrize("suffix", ["dta", "xpt"])
@pytest.mark.parametrize(
    ("encoding", "words", "is_asked"),
    [
        ("cp1250", ["Łódź", "Gdańsk"], False),
        ("cp1250", ["Gdańsk", "Toruń"], True),
        ("cp1252", ["Zürich", "Genève"], False),
        ("utf-8", ["Łódź", "Київ"], False),
    ],
)
def test_a_file_that_declares_no_encoding(read, contents, tmp_path, suffix, encoding, words, is_asked):
    stand_ins = [letter * len(word.encode(encoding)) for letter, word in zip("QW", words, strict=True)]
    frame, path = pd.DataFrame({"site": stand_ins}), tmp_path / f"old.{suffix}"
    frame.to_stata(path, version=117, write_index=False) if suffix == "dta" else pyreadstat.write_xport(frame, path)
    data = path.read_bytes()
    for stand_in, word in zip(stand_ins, words, strict=True):
        data = data.replace(stand_in.encode(), word.encode(encoding))
    table = read(data)
    assert ("does not say" in " ".join(table.decisions)) == (encoding != "utf-8")
    assert bool(table.column("site").question) == is_asked
    assert contents(read(data, reading={"encoding": encoding}) if is_asked else table) == {"site": words}


def test_a_file_stamped_before_1970_is_read_on_windows_too(in_process, read, monkeypatch):
    def as_on_windows(stamp):
        if stamp < 0:
            raise OSError(22, "Invalid argument")

    clock = SimpleNamespace(datetime=SimpleNamespace(fromtimestamp=as_on_windows))
    monkeypatch.setattr(pyreadstat._readstat_parser, "datetime", clock)
    data = bytearray(resource_path("selftest", "table.sas7bdat").read_bytes())
    data[164:180] = struct.pack("<2d", 0, 0)  # Made and changed on 1 January 1960.
    with pytest.raises(OSError, match="Invalid argument"):
        pyreadstat.read_sas7bdat(io.BytesIO(data))
    assert read(bytes(data)).row_count == 6


def test_redcap_codes_for_a_missing_value(read, contents):
    text = "id,age,smoker,clinic\n1,NASK,UNK,MSK\n2,NI,1,ENT\n3,ASKU,0,Not asked (NASK)\n4,61,NP,MSK\n"
    table = read(text)
    assert contents(table) == {
        "id": [1, 2, 3, 4],
        "age": [None, None, None, 61],
        "smoker": [None, 1, 0, None],
        "clinic": ["MSK", "ENT", None, "MSK"],
    }
    assert "“ASKU”, “NASK” and “NI”" in table.column("age").decisions[0]
    assert read("id,home,x\n1,NI,5\n2,UNK,NI\n3,GB,7\n").column("home").missing.sum() == 0
    trace = read("record_id,protein\n1,5\n2,TRC\n3,UNK\n4,7\n").column("protein")
    assert ([each.text for each in trace.unreadable], trace.missing.sum()) == (["TRC"], 1)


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
