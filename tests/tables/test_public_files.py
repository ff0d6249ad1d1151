"""The test files of pyreadstat, haven, readxl, readODS and REDCapR, against what their makers publish."""

import csv
import json
import re

import numpy as np
import pytest

from trialbridge.tables import describe, sheet_names

REFUSED = {
    ("empty-sheets.xlsx", "empty"): "empty_file",
    ("empty-sheets.xlsx", "header_only"): "no_rows",
    ("multisheet.ods", "Sheet4"): "empty_file",
    ("missing_formats.sas7bcat", None): "wrong_file_type",
    ("test_formats_win.sas7bcat", None): "wrong_file_type",
}
# The manifest counts titles, notes and blank margins as data, and every first row as a header.
CLUTTERED = {"deaths": (10, 6), "geometry": (3, 3), "dates-1904": (1, 5), "starwars": None, "multisheet": None}


@pytest.fixture
def formats(reference):
    return reference / "formats"


def test_every_table_opens_in_its_shape_or_is_refused_for_its_cause(formats, read, refusal):
    with (formats / "MANIFEST.tsv").open(encoding="utf-8") as file:
        entries = list(csv.DictReader(file, delimiter="\t"))
    assert entries
    for entry in entries:
        path = formats / entry["file"]
        shapes = [tuple(map(int, shape)) for shape in re.findall(r"(\d+)x(\d+)", entry["as_loaded"])]
        for index, sheet in enumerate(sheet_names(path) or [None]):
            if (path.name, sheet) in REFUSED:
                assert refusal(path, sheet=sheet).code == REFUSED[path.name, sheet]
                continue
            table = read(path, sheet=sheet)
            json.dumps(describe(table), allow_nan=False)
            if shapes and (expected := CLUTTERED.get(path.stem, shapes[index])):
                assert (table.row_count, len(table.columns)) == expected, path.name


@pytest.mark.parametrize("suffix", ["csv", "sav", "zsav", "por", "dta", "sas7bdat", "xpt"])
def test_one_sample_in_every_format(formats, read, suffix):
    table = read(formats / f"pyreadstat/sample.{suffix}")
    assert table.column("mynum").numbers() == pytest.approx([1.1, 1.2, -1000.3, -1.4, 1000.3], rel=1e-15)
    assert table.column("mychar").categories()[1] == tuple("abcde")
    assert table.column("myord").numbers().tolist() == [1, 2, 3, 1, 1]
    dates = table.column("mydate")
    assert [dates.parsed_text(row) for row in (0, 3, 4)] == ["2018-05-06", "1583-01-01", ""]
    assert {table.column(name).kind for name in ("mydate", "dtime", "mytime")} == {"date"}


@pytest.mark.parametrize(
    "name",
    ["haven/iris.sav", "haven/iris.dta", "haven/iris.sas7bdat", "readxl/iris-google-doc.xlsx", "readODS/datasets.ods"],
)
def test_iris(formats, read, name):
    *measures, species = read(formats / name).columns
    assert [each.numbers().sum() for each in measures] == pytest.approx([876.5, 458.6, 563.7, 179.9], rel=1e-12)
    assert np.bincount(species.categories()[0]).tolist() == [50, 50, 50]


@pytest.mark.parametrize("name", ["readxl/datasets.xls", "readxl/datasets.xlsx", "readODS/datasets.ods"])
def test_mtcars(formats, read, name):
    table = read(formats / name, sheet="mtcars")
    assert [table.column(each).numbers().mean() for each in ("mpg", "wt")] == pytest.approx([20.090625, 3.21725])
    assert "error_cells" not in [notice.code for notice in table.notices]


def test_an_error_cell_in_an_old_workbook_is_pointed_out(formats, read):
    data = (formats / "readxl/type-me.xls").read_bytes()
    # The BOOLERR record of a cell that holds TRUE becomes that of #DIV/0!.
    faulty, count = re.subn(rb"(?s)(\x05\x02\x08\x00.{6})\x01\x00", b"\\g<1>\x07\x01", data, count=1)
    assert count == 1
    for content, expected in ((data, 0), (faulty, 1)):
        table = read(content, sheet="logical_coercion")
        assert [each.raw_text(row) for each in table.columns for row in range(table.row_count)].count(
            "#DIV/0!"
        ) == expected


def test_declared_missing_values(formats, read):
    declared, plain = (read(formats / f"pyreadstat/sample_missing.{suffix}") for suffix in ("sav", "csv"))
    for name in ("mynum", "mylabl", "myord"):
        np.testing.assert_equal(declared.column(name).numbers(), plain.column(name).numbers())
    for suffix in ("dta", "sas7bdat"):
        table = read(formats / f"pyreadstat/missing_test.{suffix}")
        assert [bool(column.missing[0]) for column in table.columns] == [True] * 8 + [False]
    assert read(formats / "pyreadstat/missing_char.sav").columns[0].missing.tolist() == [True, False]


def test_a_date_beyond_the_calendar(formats, read):
    column = read(formats / "haven/datetime.sav").column("date.posix")
    assert (column.kind, column.missing.any(), column.parsed_text(1)[:10]) == ("date", False, "2014-09-23")


def test_sas_catalogue(formats, read, refusal, contents):
    folder = formats / "pyreadstat"
    data = folder / "test_data_win.sas7bdat"
    labelled = read(data, labels_file=folder / "test_formats_win.sas7bcat")
    assert contents(labelled) == contents(read(folder / "sas_formatted.csv"))
    assert refusal(data, labels_file=folder / "missing_formats.sas7bcat").field == "labels_file"
    tagged = read(folder / "missing_test.sas7bdat", labels_file=folder / "missing_formats.sas7bcat")
    assert tagged.columns[0].matches(["missing"]).tolist() == [True]


def test_redcap_raw_export_with_its_dictionary_equals_the_label_export(formats, read, contents):
    raw = read(formats / "redcap/simple_raw.csv", labels_file=formats / "redcap/simple_dictionary.csv")
    labelled = read(formats / "redcap/simple_labels_REBUILT.csv")
    assert list(contents(raw).values()) == list(contents(labelled).values())
    assert [each.label for each in raw.columns] == [re.sub(r" \(\d\)$", "", each.name) for each in labelled.columns]


@pytest.mark.parametrize(
    ("project", "repeats"), [("longitudinal", 1), ("repeating-instruments", 1), ("checkboxes-1", 0)]
)
def test_redcap_rows_that_are_not_patients(formats, read, project, repeats):
    table = read(formats / f"redcap/{project}_raw.csv", labels_file=formats / f"redcap/{project}_dictionary.csv")
    assert [notice.code for notice in table.notices] == ["repeated_records"] * repeats


def test_redcap_with_a_different_decimal_mark_in_each_column(formats, read, contents):
    values = contents(read(formats / "redcap/decimal-comma_raw.csv"))
    assert (values["height"], values["bmi"]) == ([1.54, 1.84, 1.95, 1.61], [22.1, 27.3, 32.5, 17.7])
