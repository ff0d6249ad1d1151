"""Rows of statistics, typed or pasted as values."""

import pytest

# Ages sum to 1,190 (mean 59.5); 7 of the 20 have diabetes (0.35), and 10 smoke.
ROWS = [f"P{row},{'North' if row < 10 else 'South'},{50 + row},{int(row < 7)},{row % 2}\n" for row in range(20)]
HEADER = "id,ward,age,diabetes,smokes\n"


@pytest.mark.parametrize("end", [",,59.5,7,10", ",,,0.35,0.5", ",,59.5,35%,50%", ",,60,,", ",,,0.35,"])
def test_each_column_may_have_its_own_statistic(read, end):
    [question] = read(HEADER + "".join(ROWS) + end + "\n").questions
    assert (question.key, question.options[0][0]) == ("last_row", 21)


@pytest.mark.parametrize("end", ["P20,,60,0,1", ",North,61.5,0,1", ",,44,,", "P20,,,,"])
def test_a_last_patient_with_gaps_is_a_patient(read, end):
    table = read(HEADER + "".join(ROWS) + end + "\n")
    assert (table.row_count, table.questions) == (21, ())


@pytest.mark.parametrize(
    "line", [",{} Average,54.5,,", ",{} Ergebnis,545,7,5", ",Moyenne {},54.5,,", "Page 1 of 2,,,,", "---+----+---,,,,"]
)
def test_subtotals_and_page_marks_among_the_patients_are_skipped(read, line):
    lines = [HEADER, *ROWS[:10], line.format("North") + "\n", *ROWS[10:], line.format("South") + "\n"]
    table = read("".join(lines))
    assert (table.row_count, table.skipped_rows, table.questions) == (20, (12, 23), ())
