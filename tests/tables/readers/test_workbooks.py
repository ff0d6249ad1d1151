import datetime
import io
import re
import runpy
import zipfile

import openpyxl
import pytest
import xlsxwriter

from start import PROJECT
from trialbridge.tables import Ambiguous, sheet_names

xlsb = runpy.run_path(str(PROJECT / "packaging" / "xlsb_writer.py"))["xlsb"]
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
    assert [notice.code for notice in table.notices] == [offer.key for offer in table.offers] == ["hidden_rows"]
    for answer, ages in (("skip", [50, 61]), ("read", [50, 61, 47])):
        chosen = read(workbook(edit, data=TABLE), reading={"hidden_rows": answer})
        assert (contents(chosen)["age"], chosen.notices, chosen.offers) == (ages, (), ())
        assert "as the user chose" in chosen.decisions[-1]


def test_a_hidden_row_that_is_no_patient_raises_no_warning(read):
    def edit(sheet):
        sheet.row_dimensions[1].hidden = sheet.row_dimensions[9].hidden = True

    assert read(workbook(edit, data=[["Ward 3"], *TABLE])).notices == ()


def test_a_block_of_merged_cells_is_repeated_unless_it_is_a_title(read, contents):
    def edit(sheet):
        sheet.merge_cells("A1:C2")
        sheet.merge_cells("B4:C5")

    rows = [["Audit of the ward"], [], ["id", "left", "right"], [1, "clear"], [2], [3, "clear", "dull"]]
    assert contents(read(workbook(edit, data=rows))) == {
        "id": [1, 2, 3],
        "left": ["clear"] * 3,
        "right": ["clear", "clear", "dull"],
    }


def respelled(data, change):
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(result := io.BytesIO(), "w") as archive:
        for name in source.namelist():
            archive.writestr(name, change(source.read(name).decode()) if "sheet1" in name else source.read(name))
    return result.getvalue()


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
        lambda xml: re.sub(r' r="[A-Z]*\d+"', "", xml),
        lambda xml: re.sub(r' r="\d+"', "", xml),
        lambda xml: xml.replace('"', "'").replace("><", ">\n <"),
    ],
)
def test_any_legal_spelling_of_a_sheet_shows_its_errors(read, change):
    def edit(sheet):
        sheet.row_dimensions[3].hidden = True

    table = read(respelled(workbook(edit, data=[*TABLE, ["West", "#DIV/0!"], ["Centre", 70]]), change))
    assert [(each.text, each.rows) for each in table.column("age").unreadable] == [("#DIV/0!", (5,))]
    assert len(table.offers) == 1


def test_the_details_of_an_xlsb_sheet(read, refusal):
    rows = [["id", "ef"], [1, 52.1], [2, (0.6,)], [3, b"\x07"], [4, b"\x2a"], [5, 48]]
    ef = read(xlsb(rows, hidden=[5]), reading={"hidden_rows": "skip"}).column("ef")
    assert [ef.parsed_text(row) for row in range(len(ef.missing))] == ["52.1", "60", "?", ""]
    assert [(each.text, each.rows) for each in ef.unreadable] == [("#DIV/0!", (4,))]
    assert refusal(xlsb([["a"], [None] * 3_999 + [1]], numbers=[0, 1_000_000])).code == "too_large"


def test_an_xlsb_sheet_that_ends_early_is_damaged(refusal):
    with zipfile.ZipFile(io.BytesIO(xlsb(TABLE))) as whole, zipfile.ZipFile(cut := io.BytesIO(), "w") as archive:
        for name in whole.namelist():
            archive.writestr(name, whole.read(name)[: -12 if "sheet1" in name else None])
    assert refusal(cut.getvalue()).code == "damaged_file"


def test_a_time_too_large_to_be_one_is_refused_by_its_row(refusal):
    def edit(sheet):
        sheet["B3"], sheet["B3"].number_format = 2e9, "[h]:mm"

    assert "row 3" in refusal(workbook(edit, data=TABLE)).cause


def with_formats(cells):
    def edit(sheet):
        for row, cell in enumerate(cells, 2):
            sheet.cell(row, 1, row)
            sheet.cell(row, 2, cell[0]).number_format = cell[1]

    return workbook(edit, data=[["id", "x"]])


@pytest.mark.parametrize(
    ("cells", "expected", "words"),
    [
        ([(0.521, "0.0%"), (48, "General"), (0.6, "0%")], [52.1, 48, 60], "12% is read as 12"),
        ([(0.521, "0.0%"), (0.48, "General")], [0.521, 0.48], "12% is 0.12"),
        ([(0.521, "0.00%"), (0, "General")], [0.521, 0], "12% is 0.12"),
        ([(52.1, '0.0"%"'), (48, "General"), (60, r"0\%")], [52.1, 48, 60], ""),
    ],
)
def test_cells_formatted_as_percentages_are_read_on_the_scale_of_the_others(read, cells, expected, words):
    x = read(with_formats(cells)).column("x")
    assert x.numbers().tolist() == expected
    assert (words in "".join(x.decisions), bool(x.decisions)) == (True, bool(words))


def test_percentages_that_fit_neither_scale_are_asked_about(read):
    data = with_formats([(0.5, "0%"), (5, "General")])
    assert read(data).column("x").question.key == "percentages"
    for answer, first in (("shown", 50), ("stored", 0.5)):
        assert read(data, columns={"x": {"percentages": answer}}).column("x").numbers().tolist() == [first, 5]


def with_formulas(results, footer=()):
    """XlsxWriter stores 0 as a formula's result, unless it is given another."""
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["hba1c", "diabetes"])
        for row, result in enumerate(results, 1):
            sheet.write(row, 0, 4 + row)
            sheet.write_formula(row, 1, f"=IF(A{row + 1}>6.5,1,0)", None, result)
        for row, formulas in enumerate(footer, len(results) + 1):
            sheet.write_row(row, 0, formulas)
    return data.getvalue()


def test_formulas_that_were_never_calculated_are_not_read_as_zero(read):
    table = read(with_formulas([0, 0, 0]))
    assert table.column("hba1c").numbers().tolist() == [5, 6, 7]
    for use in (table.column("diabetes").numbers, table.column("diabetes").categories):
        with pytest.raises(Ambiguous, match="Open the file in Excel and save it"):
            use()
    for answer, missing in (("zero", 0), ("missing", 3)):
        chosen = read(with_formulas([0, 0, 0]), columns={"diabetes": {"formulas": answer}}).column("diabetes")
        assert (chosen.question, chosen.missing.sum(), len(chosen.decisions)) == (None, missing, 1)
    assert read(with_formulas([0, 0, 1])).column("diabetes").numbers().tolist() == [0, 0, 1]


def test_formulas_with_no_result_get_their_remedy(read):
    bmi = read(workbook(data=[["kg", "bmi"], [70, "=A2/3"], [80, "=A3/3"]])).column("bmi")
    with pytest.raises(Ambiguous, match="Open the file in Excel and save it"):
        bmi.numbers()


def test_formulas_that_sum_up_their_columns_are_no_patients(read):
    footer = [["=AVERAGE(A2:A4)", "=ROUND(AVERAGE($B$2:$B$4),1)"], ["=STDEV(A2:A4)"]]
    table = read(with_formulas([0, 0, 1], footer))
    assert (table.row_count, [notice.code for notice in table.notices]) == (3, ["totals_skipped"])
    assert read(with_formulas([0, 0, 1], [[8, "=SUM(A2:A5)"]])).row_count == 4


def test_small_files_that_would_unpack_to_gigabytes_are_refused(refusal):
    assert refusal(workbook(lambda sheet: sheet.cell(1_000_000, 4_000, 1), data=TABLE)).code == "too_large"
    row = ods_row(1, row='table:number-rows-repeated="1000000"', cell='table:number-columns-repeated="1000"')
    assert refusal(ods(row)).code == "too_large"


def test_formatting_far_from_the_table_is_no_obstacle(read):
    def edit(sheet):
        sheet.cell(1_000_000, 16_000).number_format = "0.00"

    assert read(workbook(edit, data=TABLE)).row_count == 3
