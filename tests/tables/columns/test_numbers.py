import numpy as np
import pytest

from trialbridge.problems import InputError
from trialbridge.study.sources import ColumnChoices
from trialbridge.tables import Ambiguous, Unreadable


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["0,435", "1,234"], [0.435, 1.234]),
        (["1,234.5", "1,234", "12"], [1234.5, 1234, 12]),
        (["1.234,5", "1.234"], [1234.5, 1234]),
        (["1,234,567", "2,000"], [1234567, 2000]),
        (["850.5", "1,234"], [850.5, 1234]),
        (["1 234,5", "1\u202f234", "1'234"], [1234.5, 1234, 1234]),
        (["12,34,567.5"], [1234567.5]),
        (["−3.5", "–2", "+4", "１２"], [-3.5, -2, 4, 12]),
        (["12%", "7.5 %", "15"], [12, 7.5, 15]),
        (["$1,200.50", "-$3"], [1200.5, -3]),
        (["1E-3", ".5", "5.", "'7"], [0.001, 0.5, 5, 7]),
        (["1.5", "2,5"], [1.5, 2.5]),
        (["1.234", "2.500"], [1.234, 2.5]),
    ],
)
def test_ways_to_write_numbers(column, cells, expected):
    x = column(cells)
    assert (x.kind, x.numbers().tolist()) == ("number", expected)


@pytest.mark.parametrize(
    ("cells", "delimiter", "beside"),
    [
        (["1,234", "2,500"], ",", "a"),
        (["1,234", "2,500"], ",", "1.5"),
        (["1,234", "2,500"], ";", "a"),
        (["1.234", "2.500"], ";", "a"),
        (["1.234", "2.500"], ";", "1,5"),
        (["1.234", "850"], "\t", "a"),
        (["1,234", "0.9", "1.1"], ",", "a"),
    ],
)
def test_a_mark_that_may_be_either_is_asked_about(column, cells, delimiter, beside):
    x = column(cells, delimiter, beside)
    with pytest.raises(Ambiguous, match=r"columns\.x\.decimal") as caught:
        x.numbers()
    assert caught.value.question == x.question
    assert x.parsed_text(0) == "?"
    for answer, label in x.question.options:
        answered = column(cells, delimiter, beside, decimal=answer)
        assert answered.numbers()[0] == (1.234 if answer == cells[0][1] else 1234)
        assert label.endswith(f"is {answered.parsed_text(0)}")
        assert "as the user chose" in " ".join(answered.decisions) or len(cells) > 2


def test_other_columns_can_settle_a_mark(column):
    assert column(["1,234", "2,500"], ";", "1,5").numbers().tolist() == [1.234, 2.5]
    assert column(["1.234", "850"], ";", "1,5").numbers().tolist() == [1234, 850]


def test_a_doubt_in_one_column_leaves_the_others_usable(read):
    text = "age;cost\n50;1,234\n"
    assert read(text).column("age").numbers().tolist() == [50]
    assert not read(text).questions
    assert read(text, reading={"decimal": "."}).column("cost").numbers().tolist() == [1234]


def test_a_chosen_mark_never_turns_a_plain_decimal_into_hundreds(column):
    assert column(["0,435", "1,234"], decimal=".").numbers().tolist() == [0.435, 1234]


@pytest.mark.parametrize("cell", ["<0.5", "inf", "1e999", "1,2,3", "1_000", "12 kg", "(3)", "#DIV/0!", "1 2"])
def test_text_among_numbers_is_never_dropped(column, cell):
    x = column(["1.5", cell, "2.5", "3.5", cell])
    assert x.unreadable == (Unreadable(cell, 2, (3, 6)),)
    assert not x.missing.any()
    with pytest.raises(InputError, match="row 3 of the column “x”") as caught:
        x.numbers()
    assert caught.value.code == "text_in_number"
    assert cell in caught.value.cause
    np.testing.assert_equal(x.numbers(np.array([1, 0, 1, 1, 0], dtype=bool)), [1.5, np.nan, 2.5, 3.5, np.nan])


def test_the_user_decides_about_unreadable_cells(column):
    x = column(["1,5", "<0,5", " Refused", "2,5"], ";", replace={"<0,5": 1.125}, missing=["refused"])
    np.testing.assert_equal(x.numbers(), [1.5, 1.125, np.nan, 2.5])
    assert (x.raw_text(1), x.parsed_text(1)) == ("<0,5", "1.125")
    assert len(x.decisions) == 3


def test_percentages_among_fractions_are_not_mixed_in(column):
    assert [each.text for each in column(["0.12", "15%", "0.3"]).unreadable] == ["15%"]


def test_missing_words_and_codes(column):
    x = column(["", "NA", "n/a", "#N/A", ".", "999.0", "-99", "4"], missing=[999, "-99"])
    assert x.missing.tolist() == [True] * 7 + [False]
    assert column(["9,999", "1,200.5"], missing=["9999"]).missing.tolist() == [True, False]
    assert column(["NA", "EU"], not_missing=["NA"]).categories()[1] == ("EU", "NA")


@pytest.mark.parametrize("date", ["2024-03-01", "1/3/24", "01.03.2024 14:05", "01MAR2024", "March 1, 2024"])
def test_dates_are_not_numbers(column, date):
    x = column([date, date])
    assert x.kind == "date"
    with pytest.raises(InputError, match="“x” holds dates"):
        x.numbers()


def test_choices_leave_the_loaded_table_as_it_was(read):
    table = read("a,b\n1,999\n2,5\n")
    chosen = table.with_choices({" B": ColumnChoices(missing=("999",), replace={"5": "6"})})
    np.testing.assert_equal(chosen.column("b").numbers(), [np.nan, 6])
    table.column("b").numbers()[:] = 0
    assert table.column("b").numbers().tolist() == [999, 5]
    assert chosen.column("a") is table.column("a")
