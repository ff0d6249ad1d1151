import pytest

HEADER = "id,sex,age,weight\n"
ROWS = ["P1,F,50,60.5\n", "P2,M,61,80\n", "P3,F,47,71\n", "P4,M,72,90\n", "P5,F,55,58\n", "P6,M,65,77\n"]
BODY = "".join(ROWS)
CLEAN = {
    "id": ["P1", "P2", "P3", "P4", "P5", "P6"],
    "sex": ["F", "M"] * 3,
    "age": [50, 61, 47, 72, 55, 65],
    "weight": [60.5, 80, 71, 90, 58, 77],
}


@pytest.mark.parametrize(
    ("text", "skipped"),
    [
        ("Registry\nExported:,2024-03-01\n\n" + HEADER + BODY, (1, 2)),
        ("Patient,,Measured,\n" + HEADER + BODY, (1,)),
        ("Ward,North,By,Office\n\n" + HEADER + BODY, (1,)),
        ("#Patient,Sex,Age,Weight\n#STRING,STRING,NUMBER,NUMBER\n#1,1,1,1\n" + HEADER + BODY, (1, 2, 3)),
        ("// made by,the export,of the,ward\n" + HEADER + BODY, (1,)),
        (HEADER + "Response,Sex?,How old?,How heavy?\n{QID0},{QID1},{QID2},{QID3}\n" + BODY, (2, 3)),
        (HEADER + "id,gender,age,weight_kg\nCDE:2003301,CDE:2200604,CDE:2006657,CDE:651\n" + BODY, (2, 3)),
        (HEADER + "#STRING,STRING,NUMBER,NUMBER\n#1,1,1,1\n" + BODY, (2, 3)),
        (HEADER + ",,(years),\n" + BODY, (2,)),
        (HEADER + "-,-,years,kg\n" + BODY, (2,)),
        (HEADER + "".join(ROWS[:3]) + "ID,Sex,Age,Weight\n" + "".join(ROWS[3:]), (5,)),
        (HEADER + "".join(ROWS[:3]) + "Subtotal,,158,211.5\n" + "".join(ROWS[3:]), (5,)),
        (HEADER + BODY + "Total,,350,436.5\nMean,,58.3,72.8\n", (8, 9)),
        (HEADER + BODY + ",Total,350,436.5\n", (8,)),
        (HEADER + BODY + "\nSource: the ward, second floor\nPatients:,6\n", (9, 10)),
        (HEADER + BODY + "(6 rows affected)\n", (8,)),
        (HEADER + BODY + "* weighed on admission,,,\n", (8,)),
        ("```csv\n" + HEADER + BODY + "```\n", (1, 9)),
        (HEADER + "# first batch\n" + BODY, (2,)),
        (HEADER + BODY.replace("\n", ",\n") + ",,,\n \n\x1a", ()),
        ((HEADER + BODY).replace(",", "  "), ()),
        ((HEADER + BODY).replace("F", "F\0"), ()),
    ],
)
def test_clutter_is_skipped_and_accounted_for(read, contents, text, skipped):
    table = read(text)
    assert contents(table) == CLEAN
    assert (table.skipped_rows, table.questions) == (skipped, ())
    assert (table.decisions != read(HEADER + BODY).decisions) >= bool(skipped)


@pytest.mark.parametrize(
    "last", ["P7,,,", "P7,F,,", ",F,,", ",,<18,", "P7,X,refused,refused", "\nP7,F,44,70", "extra,,,"]
)
def test_a_patient_in_the_last_row_is_not_taken_for_a_note(read, last):
    table = read(HEADER + BODY + last + "\n")
    assert (table.row_count, table.questions) == (7, ())


@pytest.mark.parametrize("first", ["P0,,,", "P0,F,refused,refused", "P0,F,NA,NA", ",,<18,<40"])
def test_a_patient_in_the_first_row_is_not_taken_for_a_header(read, first):
    table = read(HEADER + first + "\n" + BODY)
    assert (table.row_count, [column.name for column in table.columns]) == (7, list(CLEAN))


def test_a_row_that_numbers_the_columns_is_no_patient(read):
    assert read("a,b,c,d,e\n1,2,3,4,5\n" + "1,F,50,60,70\n" * 4).row_count == 4
    assert read("id,age\n" + "".join(f"#{number},50\n" for number in range(9))).row_count == 9


def test_total_can_be_a_category_or_a_name(read):
    assert read("operation,age\n" + "partial,50\nTotal,61\n" * 4).row_count == 8
    assert read("name,sex,age\nAnna,F,50\nBen,M,61\nMax,M,47\nEva,F,33\n").row_count == 4


@pytest.mark.parametrize("end", [",,350,436.5\n", "\nsite,beds,nurses,doctors\nNorth,20,10,3\n"])
def test_a_doubtful_end_is_asked_about(read, contents, end):
    [question] = read(HEADER + BODY + end).questions
    (leave_out, _), (keep, _) = question.options
    assert contents(read(HEADER + BODY + end, reading={question.key: leave_out})) == CLEAN
    kept = read(HEADER + BODY + end, reading={question.key: keep})
    assert (kept.row_numbers[-1], kept.questions) == (keep, ())


@pytest.mark.parametrize(
    "end",
    [
        ",,58.3,72.75\n",
        "\n,,58.33333,72.75\n,,9.46,12.2\n",
        "Średnia,,58.3,72.8\nMediana,,58,74\n",
        ",,47,58\n,,72,90\n",
        ",,,72.75\n",
    ],
)
def test_statistics_with_no_known_label_are_asked_about(read, contents, end):
    [question] = read(HEADER + BODY + end).questions
    assert contents(read(HEADER + BODY + end, reading={question.key: question.options[0][0]})) == CLEAN


@pytest.mark.parametrize(
    ("header", "names", "plain"),
    [
        ("id,sex,Before,,After,\n,,sbp,dbp,sbp,dbp", "id|sex|Before sbp|Before dbp|After sbp|After dbp", "After"),
        ("id,sex,age,kg,Pressure,\n,,,,high,low", "id|sex|age|kg|Pressure high|Pressure low", "Pressure"),
        ("id,sex,age,kg,BP,BP\n,,years,,high,low", "id|sex|age|kg|BP high|BP low", "BP"),
        ("id,Patient,,,,\n,sex,age,kg,sbp,dbp", "id|sex|age|kg|sbp|dbp", "sbp"),
    ],
)
def test_a_header_on_two_rows(read, header, names, plain):
    table = read(header + "\n" + BODY.replace("\n", ",140,85\n"))
    assert ("|".join(column.name for column in table.columns), table.row_count) == (names, 6)
    assert table.find(plain) is table.columns[4]


def test_a_missing_header_is_asked_about(read):
    table = read(BODY)
    assert (table.row_count, table.columns[0].name, table.questions[0].key) == (6, "Column 1", "header_row")
    assert read(BODY, reading={"header_row": 0}).questions == ()
    assert read(BODY, reading={"header_row": 1}).columns[0].name == "P1"


def test_numbers_can_be_names(read):
    assert [column.name for column in read("id,2019,2020\n1,5,6\n2,7,8\n").columns] == ["id", "2019", "2020"]


def test_repeated_and_empty_names(read, contents):
    table = read("a,,a,a (2),,b\n1,2,3,4,,\n")
    assert contents(table) == {"a": [1], "Column 2": [2], "a (3)": [3], "a (2)": [4], "b": [None]}
    assert [notice.code for notice in table.notices] == ["repeated_name"]


def test_rows_are_numbered_by_the_files_lines(read):
    assert read('sep=;\nTitle\n\na;b\n1;"x\ny"\n\n2;z\n').row_numbers.tolist() == [5, 8]


def test_one_column_with_decimal_commas(read, contents):
    assert contents(read("weight\n52,3\n60\n71,25\n")) == {"weight": [52.3, 60, 71.25]}


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        (HEADER + BODY + "P7,F,50,60,5\n" + ROWS[0], "ragged_row", "row 8 has 5 fields"),
        (HEADER + BODY + "P7,F,50,5,\n" + ROWS[0], "ragged_row", "row 8 has 5 fields"),
        ("id,weight\n1,52,3\n2,60,1\n3,70,2\n", "ragged_row", "row 2 has 3 fields"),
        (HEADER + BODY + "P7,F,5", "damaged_file", "middle of row 8"),
        (HEADER + 'P0,"F,1,2\n' + BODY, "open_quote", "row 2"),
        (HEADER + 'P0,"F,1,2\n' + BODY + 'P7,M",3,4\n', "open_quote", "row 2"),
        (HEADER, "no_rows", "no rows"),
        ("", "empty_file", "is empty"),
        ("\ufeff\n,,\n", "empty_file", "is empty"),
    ],
)
def test_broken_rows_are_refused_by_number(refusal, text, code, words):
    error = refusal(text)
    assert error.code == code
    assert words in error.cause


def test_short_rows_are_read_with_a_warning(read, contents):
    table = read(HEADER + "P0,F,33\n" + BODY)
    assert contents(table)["weight"][0] is None
    assert [(notice.code, notice.serious) for notice in table.notices] == [("short_rows", True)]
