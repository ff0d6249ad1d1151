import datetime
import io
import zipfile

import openpyxl
import pytest

from trialbridge.tables import sheet_names

TABLE = [["site", "age"], ["North", 50], ["South", 61], ["East", 47]]


def workbook(edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book.worksheets[0])
    book.save(data := io.BytesIO())
    return data.getvalue()


def ods(rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "calcext", "manifest")
    )
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", f"<manifest:manifest {spaces}/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="a">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return data.getvalue()


def ods_row(value, text="", row="", cell=""):
    kind = '"string"' if value is None else f'"float" office:value="{value}"'
    return (
        f"<table:table-row {row}><table:table-cell office:value-type={kind} {cell}>"
        f"<text:p>{text}</text:p></table:table-cell></table:table-row>"
    )


def test_choice_of_sheet(read, refusal, tmp_path):
    only = read(workbook(blank=[], data=TABLE))
    assert (only.sheet, only.notices) == ("data", ())
    data = workbook(notes=[["Exported today"], ["by the ward"]], data=TABLE, more=TABLE[:2])
    first = read(data, "book.xlsx")
    assert (first.sheet, [notice.code for notice in first.notices]) == ("data", ["sheet_assumed"])
    assert sheet_names(tmp_path / "book.xlsx") == ("notes", "data", "more")
    assert read(data, sheet="More ").row_count == 1
    assert "“notes”, “data” and “more”" in refusal(data, sheet="other").remedy
    assert refusal("a,b\n1,2\n", sheet="data").code == "missing_sheet"
    assert sheet_names(tmp_path / "table.csv") == ()


def test_a_table_away_from_the_corner_keeps_its_row_numbers(read):
    table = read(workbook(data=[[], [], *([None, None, *row] for row in TABLE)]))
    assert table.row_numbers.tolist() == [4, 5, 6]
    assert table.column("age").numbers().tolist() == [50, 61, 47]


@pytest.mark.parametrize("cell", ["#DIV/0!", "=A1+1", datetime.date(2024, 1, 5), True])
def test_a_cell_that_is_no_number_is_shown_with_its_row(read, cell):
    rows = [[], *([None, *row] for row in [*TABLE, ["West", cell], ["Centre", "#N/A"]])]
    age = read(workbook(data=rows)).column("age")
    assert [each.rows for each in age.unreadable] == [(6,)]
    assert age.missing.tolist() == [False] * 4 + [True]


def test_an_error_in_opendocument_is_not_the_zero_stored_with_it(read):
    error = ods_row(0, "#DIV/0!", cell='calcext:value-type="error"')
    x = read(ods(ods_row(None, "x") + ods_row(1) + error + ods_row(2))).column("x")
    assert [(each.text, each.rows) for each in x.unreadable] == [("#DIV/0!", (3,))]


def test_merged_and_hidden_rows(read, contents):
    def edit(sheet):
        sheet.merge_cells("A2:A3")
        sheet.row_dimensions[4].hidden = True

    table = read(workbook(edit, data=TABLE))
    assert contents(table) == {"site": ["North", "North", "East"], "age": [50, 61, 47]}
    assert [notice.code for notice in table.notices] == ["hidden_rows"]


def test_small_files_that_would_unpack_to_gigabytes_are_refused(refusal):
    assert refusal(workbook(lambda sheet: sheet.cell(1_000_000, 4_000, 1), data=TABLE)).code == "too_large"
    row = ods_row(1, row='table:number-rows-repeated="1000000"', cell='table:number-columns-repeated="1000"')
    assert refusal(ods(row)).code == "too_large"


def test_formatting_far_from_the_table_is_no_obstacle(read):
    def edit(sheet):
        sheet.cell(1_000_000, 16_000).number_format = "0.00"

    assert read(workbook(edit, data=TABLE)).row_count == 3
