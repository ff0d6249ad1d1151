"""Web pages and XML documents that are saved under the name .xls."""

import quopri

import pytest

from trialbridge.tables import sheet_names

EXPECTED = {"site": ["Zürich & Co", "Zürich & Co", "North wing"], "age": [50, None, 1047.5]}
TABLE = (
    "<table><tr><th>site<th>age<tr><td rowspan=2>Z&uuml;rich &amp; Co</td><td><b>5</b>0</td></tr>"
    "<tr><td>&nbsp;</td></tr><TR><TD>North<br>wing<td x:num='1047.5'>1,048</table>"
)


@pytest.mark.parametrize(
    "data",
    [
        TABLE.encode(),
        f"\n<!DOCTYPE html><html><style>td {{}}</style><body><h1>Ward</h1>{TABLE}<script>1<2</script>".encode("utf-16"),
        f"<div><table><tr><td>Report of the ward</td></tr></table>{TABLE}</div>".encode(),
        f"<table><tr><td>{TABLE}</td></tr></table>".encode(),
        f'<?xml version="1.0"?><html><meta charset="iso-8859-2">{TABLE}'.replace("&uuml;", "ü").encode("iso-8859-2"),
        b"MIME-Version: 1.0\nContent-Type: multipart/related; boundary=B\n\n--B\nContent-Type: text/html\n"
        b"Content-Transfer-Encoding: quoted-printable\n\n" + quopri.encodestring(TABLE.encode()) + b"\n--B--\n",
    ],
    ids=["bare", "UTF-16", "under a title", "nested", "declared code page", "web archive"],
)
def test_a_web_page(read, contents, data):
    table = read(data, "report.xls")
    assert (contents(table), table.questions, table.notices) == (EXPECTED, (), ())


def test_a_table_for_each_printed_page(read, contents):
    page = "<table><tr><td>id</td><td>age</td></tr>" + "<tr><td>P{0}</td><td>5{0}</td></tr>" * 3 + "</table>"
    table = read("".join(map(page.format, range(3))), "report.xls")
    assert (contents(table)["age"], table.questions) == ([50] * 3 + [51] * 3 + [52] * 3, ())


def xml_workbook(**sheets):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    styles = '<Styles><Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style></Styles>'
    body = "".join(f'<Worksheet ss:Name="{name}"><Table>{rows}</Table></Worksheet>' for name, rows in sheets.items())
    return f'\n<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">{styles}{body}</Workbook>'


def cell(text, kind="String", attributes="", more=""):
    return f'<Cell {attributes}><Data ss:Type="{kind}">{text}</Data>{more}</Cell>'


def test_an_xml_workbook(read, refusal, tmp_path):
    rows = [
        f'<Row ss:Index="2">{"".join(map(cell, ["site", "seen", "ef"]))}</Row>',
        "<Row>",
        cell("<B>No</B>rth", attributes='ss:MergeDown="1"', more="<Comment><Data>check</Data></Comment>"),
        cell("2024-03-01T00:00:00.000", "DateTime") + cell("52.125", "Number") + "</Row><Row>",
        cell("0.6", "Number", 'ss:Index="3" ss:StyleID="p"') + '</Row><Row ss:Hidden="1">',
        cell("South", attributes='ss:MergeAcross="1"') + cell("#DIV/0!", "Error") + "</Row>",
    ]
    text = xml_workbook(blank="", data="".join(rows))
    table = read(text, "report.xls")
    assert [[each.parsed_text(row) for each in table.columns] for row in range(3)] == [
        ["North", "2024-03-01", "52.125"],
        ["North", "", "60"],
        ["South", "", "?"],
    ]
    assert (table.row_numbers.tolist(), table.sheet, len(table.offers)) == ([3, 4, 5], "data", 1)
    assert sheet_names(tmp_path / "report.xls") == ("blank", "data")
    assert refusal(text[:-40]).code == "damaged_file"
    far = xml_workbook(data='<Row ss:Index="1000000">' + cell("x", attributes='ss:Index="4000"') + "</Row>")
    assert refusal(far).code == "too_large"
