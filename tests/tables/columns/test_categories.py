import json

import numpy as np
import pytest

from trialbridge.problems import InputError
from trialbridge.tables import category_key, cells, describe


def test_spellings_of_one_category_are_one_level(column):
    x = column(["Yes ", "yes", "Yes", "None", "", "Se\u0301vère", "Sévère"])
    codes, names = x.categories()
    assert (codes.tolist(), names) == ([2, 2, 2, 0, -1, 1, 1], ("None", "Sévère", "Yes"))
    assert "count as one category" in x.decisions[0]
    assert column(["Yes", "No"]).decisions == ()


def test_levels_are_in_natural_order_and_codes_keep_their_digits(column):
    assert column(["site 10", "site 2", "10", "9.0", "9"]).categories()[1] == ("9", "10", "site 2", "site 10")
    x = column(["007", "7", "010"])
    assert (x.kind, x.categories()[1]) == ("category", ("007", "7", "010"))
    long = ["12345678901234567890", "12345678901234567891"]
    assert column(long).categories()[1] == tuple(long)
    assert column(long).matches(long[:1]).tolist() == [True, False]
    assert column(["5%", "10%"], kind="category").categories()[1] == ("5%", "10%")


def test_levels_are_the_same_when_texts_are_stored_more_than_once(column, monkeypatch):
    monkeypatch.setattr(cells, "_TEXTS_REMEMBERED", 1)
    x = column(["a", "b", "", "c"] * 400)
    assert x.categories()[0].tolist() == [0, 1, -1, 2] * 400
    assert (x.summary.distinct, x.decisions) == (3, ())


def test_category_key():
    assert len({category_key(text) for text in ["1", "1.0", " 1 ", "1,0", "+1"]}) == 1
    assert category_key(" YES\u00a0") == category_key("yes")
    assert category_key("007") != category_key("7")


@pytest.mark.parametrize(
    ("values", "rows"),
    [(["1"], [0, 1]), (["YES"], [2]), ([""], [3, 4]), (["na"], [4]), (["7"], [5]), (["1.00", "x"], [0, 1])],
)
def test_matches(column, values, rows):
    assert np.flatnonzero(column(["1", "1.0", "yes ", "", "NA", "007", "10"]).matches(values)).tolist() == rows


def test_columns_are_found_by_a_forgiving_name(read, refusal):
    table = read("Age ,dose,Dose\n1,2,3\n")
    assert table.find(" AGE").name == "Age"
    assert table.find("Dose").numbers().tolist() == [3]
    assert table.find("DOSE") is None
    with pytest.raises(InputError, match=r"“table.csv” has no column “agee”.*“Age”"):
        table.column("agee")
    error = refusal("a,b\n1,2\n", columns={"c": {"kind": "number"}})
    assert (error.code, error.field) == ("missing_column", "columns.c")


@pytest.mark.parametrize(
    ("values", "suspects"),
    [
        ([*range(20, 90), 999], ("999",)),
        ([*range(20, 90), -99, 9998, 9999], ("-99", "9998", "9999")),
        ([*range(20, 90), -1], ("-1",)),
        ([1, 2, 3, 1, 2, 9], ("9",)),
        ([*range(18, 45), 99], ("99",)),
        ([*range(500, 50_000, 70), *[9999] * 30], ("9999",)),
        ([*range(40, 75), -99, -96], ("-99", "-96")),
        ([*range(40, 75), -95, -97, -98], ("-98", "-97", "-95")),
        ([*range(40, 75), -1, -3], ("-3", "-1")),
        ([*range(40, 75), -2], ("-2",)),
        ([*range(40, 75), 995, 996], ("995", "996")),
        ([*range(40, 75), *[99981, 99988] * 2], ("99981", "99988")),
        ([*range(18, 90), *[300] * 4], ("300",)),
        ([*range(18, 90), *[150] * 2, 999], ("150", "999")),
        ([*range(18, 90), *[300, 301, 304] * 2], ("300", "301", "304")),
        ([*range(45, 120), 0, 0], ("0",)),
        ([0, 1] * 9 + [8, 9], ("8", "9")),
        ([1, 2] * 9 + [-2, -3], ("-3", "-2")),
        ([*range(20, 76), *[97, 98, 99] * 2], ("97", "98", "99")),
        (["F", "M", "F", -99], ("-99",)),
        ([0, 1, 2, 3, 0, 1, 7], ()),
        ([*range(1, 60), *[0] * 15], ()),
        ([*range(-5, 40)], ()),
        ([0, 10, 20, 40, 300] * 5, ()),
        ([*range(20), 30, 45, 70, 120, 250, 250], ()),
        ([*range(20, 90), 99], ()),
        ([45, 52, 61, 70, 99], ()),
        ([*range(60, 180)], ()),
        ([*range(11)], ()),
        ([-1, 0, 1, 0], ()),
        ([*range(-12, 12)], ()),
        ([*range(1, 1200)], ()),
        ([5, 20, 80, 150, 300, 620, 999], ()),
    ],
)
def test_suspect_missing_codes(column, values, suspects):
    assert column(values).suspects == suspects


@pytest.mark.parametrize(
    ("more", "suspects"), [([120] * 3, ("120",)), ([300.5, 304], ("300.5", "304")), ([160], ()), (range(90, 130), ())]
)
def test_codes_for_a_great_age(column, more, suspects):
    assert column([*range(18, 90), *more], name="Age (years)").suspects == suspects


def test_a_suspect_is_cleared_by_either_answer(column):
    values = [*range(20, 90), 999]
    assert column(values, missing=[999]).suspects == column(values, not_missing=["999.0"]).suspects == ()


@pytest.mark.parametrize(
    ("name", "values", "expected"),
    [
        ("PatientID", [5, 17, 3, 88], True),
        ("x", range(100, 160), True),
        ("x", [f"AB{n}" for n in range(40)], True),
        ("x", np.random.default_rng(1).normal(size=60), False),
        ("age", np.random.default_rng(1).permutation(np.arange(20, 90))[:22], False),
        ("income", np.random.default_rng(1).integers(10_000, 90_000, 60), False),
        ("lipid", [5, 17, 3, 88], False),
        ("site_id", [1, 2, 3] * 30, False),
    ],
)
def test_identifiers(column, name, values, expected):
    assert column(values, name=name).looks_like_identifier is expected


def test_summaries(column):
    number = column([1, 2, "", 10, 2]).summary
    assert (number.missing, number.distinct, number.text) == (1, 3, "median 2, from 1 to 10")
    assert column(["b", "a", "B ", "c", "d"]).summary.text == "b (2), a (1), c (1), …"


def test_description_is_strict_json_and_lists_open_questions(read):
    text = "cost;big;sex;none;lab\n1,234;1e308;F;;1\n2,345;1.7e308;M;;<2\n;1.5e308;F;;3\n"
    described = json.loads(json.dumps(describe(read(text)), allow_nan=False))
    cost, big, sex, none, lab = described["columns"]
    assert (described["rows"], cost["missing"], none["kind"]) == (3, 1, "empty")
    assert [question["key"] for question in described["questions"]] == ["columns.cost.decimal"]
    assert (big["median"], sex["categories"]) == (1.5e308, {"F": 2, "M": 1})
    assert lab["unreadable"] == [{"text": "<2", "count": 1, "rows": [3]}]
