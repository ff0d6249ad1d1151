import pytest

EXPECTED = {"id": [7, 8, 9], "note": ["ok", 'said "no", then left', '5"'], "age": [50.5, 61, 47]}


@pytest.mark.parametrize("delimiter", [",", ";", "\t", " "])
def test_a_table_as_r_writes_it(read, contents, delimiter):
    lines = ['"id"|"note"|"age"', '"1"|7|"ok"|50.5', r'"2"|8|"said \"no\", then left"|61', r'"4"|9|"5\""|47']
    table = read("\n".join(lines).replace("|", delimiter) + "\n")
    assert (contents(table), table.questions) == ({"Column 1": [1, 2, 4]} | EXPECTED, ())


def test_a_header_that_is_one_name_short_is_asked_about(read, contents):
    text = "id\tage\n1\t50\t7\n2\t61\t8\n"
    assert [question.key for question in read(text).questions] == ["unnamed_column"]
    first, last = (read(text, reading={"unnamed_column": answer}) for answer in ("first", "last"))
    assert (contents(first)["age"], contents(last)["age"], first.questions) == ([7, 8], [50, 61], ())


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ('"C:\\data\\"', "C:\\data\\"),
        ('"two\nlines\\"', "two lines\\"),
        (r'"a \"b\""', 'a "b"'),
        (r'"\"a\", b"', '"a", b'),
        ('"a \\"b\\" c\nd \\"e\\""', 'a "b" c d "e"'),
    ],
)
def test_a_backslash_escapes_a_quote_only_where_nothing_else_makes_sense(read, contents, cell, text):
    table = read("id,note,age\n" + '1,"ok",50\n' * 20_000 + f"2,{cell},61\n3,\\N,47\n")
    assert [values[-2:] for values in contents(table).values()] == [[2, 3], [text, None], [61, 47]]


def test_cells_in_single_quotes(read, contents):
    table = read("'id','ward','age'\n" + "'1','North, upper','50'\n2,'St Mary''s',''\n" * 8_000)
    assert [(name, values[-2:]) for name, values in contents(table).items()] == [
        ("id", [1, 2]),
        ("ward", ["North, upper", "St Mary's"]),
        ("age", [50, None]),
    ]


def test_apostrophes_are_not_quotes(read, contents):
    table = read("name,age\n't Hart,50\nO'Brien,'61'\nJones',47\n")
    assert contents(table) == {"name": ["'t Hart", "O'Brien", "Jones'"], "age": [50, 61, 47]}
