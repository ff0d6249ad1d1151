"""A look at a sheet's XML for what calamine does not tell: its size beforehand, and its error cells."""

import re
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from trialbridge.language import _
from trialbridge.progress import Progress
from trialbridge.tables import limits

_PIECE = 1 << 19
_CELL = rb"""<(?:\w+:)?c (?:[^>]*? )?r=["']"""
_FILLED_COLUMN = re.compile(_CELL + rb"([A-Z]+)\d[^>/]*>")
_FILLED_ROW = re.compile(_CELL + rb"[A-Z]+(\d+)[^>/]*>")
_WHOLE_CELL = re.compile(rb'<c ((?:[^>]*? )?r="([A-Z]+)(\d+)"[^>/]*)>(.*?)</c>', re.DOTALL)
_SIGN_OF_FAULT = re.compile(rb"</f>(?:</c>|<v ?/>|<v></v>)")
_HIDDEN_ROW = re.compile(rb'<row [^>]*hidden="(?:1|true)"')
_XLS_ERROR = re.compile(
    rb"\x05\x02\x08\x00.{6}[\x07\x0f\x17\x1d\x24]\x01|\x06\x00.{8}\x02\x00[\x07\x0f\x17\x1d\x24]\x00{3}\xff\xff",
    re.DOTALL,
)


@dataclass
class Findings:
    """Rows and columns count from 0.

    Attributes:
        faults: the text to show in each cell that holds an error, or a formula with no result.
        merges: the first row, last row and column of each run of cells merged downwards.
    """

    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    merges: list[tuple[int, int, int]] = field(default_factory=list)
    hidden_rows: bool = False


def xls_has_errors(piece: bytes) -> bool:
    """Whether these bytes of an .xls file hold a BOOLERR or FORMULA record with an error other than #N/A."""
    return _XLS_ERROR.search(piece) is not None


def scan_xlsx(archive: ZipFile, sheet: str, file_name: str, progress: Progress) -> Findings:
    findings = Findings()
    member = archive.getinfo(_xlsx_member(archive, sheet))
    rows = columns = 0
    rest = b""
    with archive.open(member) as stream:
        while piece := stream.read(_PIECE):
            progress(stream.tell() / member.file_size, "")
            text = rest + piece
            # Cut between cells, unless there is none to cut at.
            cut = max(text.rfind(b"c>") + 2, len(text) - _PIECE)
            text, rest = text[:cut], text[cut:]
            columns = max([columns, *map(_column_number, set(_FILLED_COLUMN.findall(text)))])
            rows = max([rows, *map(int, _FILLED_ROW.findall(text[-5000:]) or _FILLED_ROW.findall(text))])
            limits.check_shape(file_name, rows, columns, sheet=True)
            findings.hidden_rows |= b"hidden=" in text and _HIDDEN_ROW.search(text) is not None
            if b't="e"' in text or _SIGN_OF_FAULT.search(text):
                _note_faults(text, findings)
    return findings


def _note_faults(text: bytes, findings: Findings) -> None:
    for attributes, letters, row, content in _WHOLE_CELL.findall(text):
        place = (int(row) - 1, _column_number(letters) - 1)
        result = re.search(rb"<v>([^<]+)", content)
        if b't="e"' in attributes and result:
            findings.faults[place] = result[1].decode(errors="replace")
        elif content.startswith(b"<f") and not result and b't="str"' not in attributes:
            findings.faults[place] = _("(formula with no saved result)")


def _xlsx_member(archive: ZipFile, sheet: str) -> str:
    names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    book = ElementTree.fromstring(archive.read(names["xl/workbook.xml"]))
    links = ElementTree.fromstring(archive.read(names["xl/_rels/workbook.xml.rels"]))
    entry = {each.get("name"): each for each in book.iterfind(".//{*}sheet")}[sheet]
    [link] = [value for key, value in entry.items() if key.endswith("}id")]
    target = {each.get("Id"): each.get("Target", "") for each in links}[link].lower().lstrip("/")
    return names[target if target.startswith("xl/") else f"xl/{target}"]


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def scan_ods(archive: ZipFile, file_name: str, progress: Progress) -> dict[str, Findings]:
    """Every sheet is checked, because calamine unpacks them all on opening the file."""
    scanner = _OdsScanner(file_name)
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler = scanner.start, scanner.text
    member = archive.getinfo("content.xml")
    with archive.open(member) as stream:
        while piece := stream.read(_PIECE):
            progress(stream.tell() / member.file_size, "")
            parser.Parse(piece, False)
    return scanner.sheets


class _OdsScanner:
    def __init__(self, file_name: str) -> None:
        self.sheets: dict[str, Findings] = {}
        self._file_name = file_name
        self._findings = Findings()
        self._row = self._next_row = self._next_column = self._height = self._width = 0
        self._error_cell: tuple[int, int] | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._findings = self.sheets.setdefault(attributes.get("table:name", ""), Findings())
            self._next_row = self._height = self._width = 0
        elif tag == "table:table-row":
            self._row, self._next_column = self._next_row, 0
            self._next_row += int(attributes.get("table:number-rows-repeated", 1))
            self._findings.hidden_rows |= attributes.get("table:visibility", "visible") != "visible"
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._cell(attributes)

    def text(self, text: str) -> None:
        if self._error_cell and text.strip():
            self._findings.faults[self._error_cell] = text
            self._error_cell = None

    def _cell(self, attributes: dict[str, str]) -> None:
        column = self._next_column
        self._next_column += int(attributes.get("table:number-columns-repeated", 1))
        self._error_cell = (self._row, column) if attributes.get("calcext:value-type") == "error" else None
        if "office:value-type" not in attributes:
            return
        if self._next_row > self._height or self._next_column > self._width:
            self._height, self._width = self._next_row, max(self._width, self._next_column)
            limits.check_shape(self._file_name, self._height, self._width, sheet=True)
        spanned = int(attributes.get("table:number-rows-spanned", 1))
        if spanned > 1 and attributes.get("table:number-columns-spanned", "1") == "1":
            self._findings.merges.append((self._row, self._row + spanned - 1, column))
