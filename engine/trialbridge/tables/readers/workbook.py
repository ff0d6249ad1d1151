"""A sheet of an Excel or OpenDocument workbook becomes a grid of cells."""

import datetime
import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import BinaryIO
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

import numpy as np
from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from trialbridge.language import _, listed, quoted
from trialbridge.problems import InputError
from trialbridge.progress import Progress, part, silent
from trialbridge.tables import limits
from trialbridge.tables.cells import Account, CellsBuilder, Grid
from trialbridge.tables.readers.formats import wrong_type
from trialbridge.tables.readers.sheet_scan import Findings, scan_ods, scan_xlsx, xls_has_errors
from trialbridge.tables.readers.stored_dates import clock_text
from trialbridge.tables.readers.text_scan import pieces
from trialbridge.tables.spelling import fold
from trialbridge.waiting import wait_for

_CELLS_PER_STEP = 30_000


def list_sheets(stream: BinaryIO, file_name: str) -> tuple[str, ...]:
    with _refusing(file_name):
        return tuple(_Workbook(stream, file_name, silent).names)


def read_sheet(stream: BinaryIO, chosen: str | None, account: Account, progress: Progress) -> Grid:
    file = quoted(account.file_name)
    with _refusing(account.file_name):
        book = _Workbook(stream, account.file_name, part(progress, 0, 0.1))
        if chosen is None:
            sheet, findings, others = book.first_table(part(progress, 0.1, 0.5))
        else:
            sheet, findings = book.load(book.resolve(chosen), part(progress, 0.1, 0.5))
            others = False
        account.sheet = sheet.name
        if sheet.end is None:
            raise limits.empty(account)
        grid = _grid(sheet, findings, account, part(progress, 0.5, 1))

    if others:
        message = _("{file} has several sheets and none was chosen, so {sheet} was read.")
        account.decisions.insert(0, message.format(file=file, sheet=quoted(sheet.name)))
        account.warn("sheet_assumed", account.decisions[0])
    else:
        sentence = (
            _("Sheet: {sheet} (chosen by the user).") if chosen else _("Sheet: {sheet} (the only one with data).")
        )
        account.decisions.insert(0, sentence.format(sheet=quoted(sheet.name)))
    if findings.hidden_rows:
        message = _("{file} has hidden or filtered rows. They were read like the others.")
        account.warn("hidden_rows", message.format(file=file))
    if book.unplaced_errors:
        message = _(
            "{file} has cells with errors such as #DIV/0!, which were read as missing. "
            "Save it as .xlsx to see where they are."
        )
        account.warn("error_cells", message.format(file=file))
    return grid


@contextmanager
def _refusing(file_name: str) -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise limits.password_protected(file_name) from None
    except (
        CalamineError,
        BadZipFile,
        zlib.error,
        ParseError,
        ExpatError,
        EOFError,
        KeyError,
        ValueError,
        NotImplementedError,
    ):
        raise limits.damaged(file_name) from None
    except BaseException as error:
        # calamine's panics have no class that can be imported.
        if type(error).__name__ == "PanicException":
            raise limits.damaged(file_name) from None
        raise


class _Workbook:
    """A workbook whose size is checked before any of it is unpacked."""

    def __init__(self, stream: BinaryIO, file_name: str, progress: Progress) -> None:
        self._file_name = file_name
        self._xlsx: ZipFile | None = None
        self._ods: dict[str, Findings] = {}
        self.unplaced_errors = False
        stream.seek(0)
        if stream.read(2) == b"PK":
            self._check_archive(ZipFile(stream), progress)
        else:
            self._check_compound_file(stream, progress)
        stream.seek(0)
        # The helper thread may outlive a cancelled read, so it must not touch the file.
        content = io.BytesIO(stream.read())
        self._book = wait_for(lambda: CalamineWorkbook.from_filelike(content), part(progress, 1, 1))
        sheets = [each for each in self._book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        self.names = [each.name for each in sheets]
        self._visible = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
        if not sheets:
            raise limits.empty(Account(file_name))

    def _check_archive(self, archive: ZipFile, progress: Progress) -> None:
        limits.check_bytes(self._file_name, sum(member.file_size for member in archive.infolist()))
        names = {name.lower().replace("\\", "/") for name in archive.namelist()}
        manifest = archive.read("META-INF/manifest.xml") if "meta-inf/manifest.xml" in names else b""
        if b"encryption-data" in manifest or any(member.flag_bits & 1 for member in archive.infolist()):
            raise limits.password_protected(self._file_name)
        if "xl/workbook.xml" in names:
            self._xlsx = archive
        elif "mimetype" in names and b"spreadsheet" in archive.read("mimetype"):
            self._ods = scan_ods(archive, self._file_name, progress)
        elif "xl/workbook.bin" not in names:
            raise wrong_type(_("{file} is a ZIP archive or a document, not a workbook."), self._file_name)

    def _check_compound_file(self, stream: BinaryIO, progress: Progress) -> None:
        for piece in pieces(stream, progress):
            if "EncryptedPackage".encode("utf-16-le") in piece:
                raise limits.password_protected(self._file_name)
            if "WordDocument".encode("utf-16-le") in piece and not self._file_name.lower().endswith(".xls"):
                raise wrong_type(_("{file} is a Word document, not a workbook."), self._file_name)
            self.unplaced_errors |= xls_has_errors(piece)

    def resolve(self, chosen: str) -> str:
        alike = [name for name in self.names if fold(name) == fold(chosen)]
        if chosen in alike or len(alike) == 1:
            return chosen if chosen in alike else alike[0]
        raise InputError(
            "missing_sheet",
            _("{file} has no sheet {sheet}.").format(file=quoted(self._file_name), sheet=quoted(chosen)),
            _("Choose one that it has: {names}.").format(names=listed([quoted(name) for name in self.names])),
            "sheet",
        )

    def load(self, name: str, progress: Progress) -> tuple[CalamineSheet, Findings]:
        findings = self._ods.get(name, Findings())
        if self._xlsx:
            findings = scan_xlsx(self._xlsx, name, self._file_name, part(progress, 0, 0.5))
        return wait_for(lambda: self._book.get_sheet_by_name(name), part(progress, 0.5, 0.5)), findings

    def first_table(self, progress: Progress) -> tuple[CalamineSheet, Findings, bool]:
        """The first sheet that looks like a table, or else is not empty, and whether others have content."""
        names = sorted(self.names, key=lambda name: name not in self._visible)
        filled: list[tuple[CalamineSheet, Findings]] = []
        tables = filled[:]
        for name in names:
            try:
                sheet, findings = self.load(name, part(progress, 1, 1) if filled else progress)
            except InputError:
                if not tables:
                    raise
                return *tables[0], True
            filled += [(sheet, findings)] * (sheet.end is not None)
            tables += [(sheet, findings)] * (min(sheet.height, sheet.width) > 1)
            if tables and len(filled) > 1:
                break
        return *(tables or filled or [self.load(names[0], progress)])[0], len(filled) > 1


def _grid(sheet: CalamineSheet, findings: Findings, account: Account, progress: Progress) -> Grid:
    left = sheet.start[1] if sheet.start else 0
    height = sheet.end[0] + 1 if sheet.end else 0
    limits.check_shape(account.file_name, height, sheet.width, sheet=True)
    builders = [CellsBuilder(height) for _column in range(sheet.width)]
    # These rows begin at the sheet's first row, but at its first used column.
    rows = sheet.iter_rows()
    done = 0
    while block := list(islice(rows, max(20, _CELLS_PER_STEP // sheet.width))):
        for builder, values in zip(builders, zip(*block, strict=True), strict=True):
            builder.put_values(done, [each if type(each) is float else _cell(each) for each in values])
        done += len(block)
        progress(done / height, "")

    def inside(row: int, column: int) -> bool:
        return row < height and 0 <= column - left < sheet.width

    for (row, column), text in findings.faults.items():
        if inside(row, column):
            builders[column - left].put_values(row, [text])
    merged = sheet.merged_cell_ranges or []
    merges = findings.merges + [(top, bottom, a) for (top, a), (bottom, b) in merged if a == b and bottom > top]
    for top, bottom, column in merges:
        if inside(top, column):
            builders[column - left].repeat(top, until=bottom + 1)
    if merges:
        account.decisions.append(_("A cell merged over several rows was read as the value of each of them."))
    return Grid([builder.finish(height) for builder in builders], np.arange(1, height + 1))


def _cell(value: object) -> float | str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int):
        return float(value)
    if isinstance(value, datetime.timedelta):
        return clock_text(value.total_seconds())
    return str(value)
