"""The least .xlsb workbook that holds some rows, for samples and tests: no free library writes that format."""

import io
import struct
import zipfile
from collections.abc import Collection, Sequence

Cell = float | str | bytes | tuple[float] | None
"""Bytes are an error's code, and a number alone in a tuple is formatted as a percentage."""

_LINK = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def xlsb(rows: Sequence[Sequence[Cell]], hidden: Collection[int] = (), numbers: Sequence[int] = ()) -> bytes:
    """`numbers` places the rows, counting from 0, if they do not simply follow each other."""
    numbers = numbers or range(len(rows))
    sheet = _record(129) + _record(148, struct.pack("<4I", 0, numbers[-1], 0, max(map(len, rows)) - 1)) + _record(145)
    for number, row in zip(numbers, rows, strict=True):
        sheet += _record(0, struct.pack("<IIHBBBI", number, 0, 300, 0, 0x10 * (number in hidden), 0, 0))
        sheet += b"".join(_cell(column, value) for column, value in enumerate(row))
    entry = _record(156, struct.pack("<II", 0, 1) + _text("rId1") + _text("Sheet1"))
    styles = b"".join(_record(47, struct.pack("<HH12x", 0, number)) for number in (0, 10))
    parts = {
        "_rels/.rels": _links("officeDocument", "xl/workbook.bin"),
        "xl/_rels/workbook.bin.rels": _links("worksheet", "worksheets/sheet1.bin"),
        "xl/workbook.bin": _record(131) + _record(143) + entry + _record(144) + _record(132),
        "xl/styles.bin": _record(278) + _record(617, struct.pack("<I", 2)) + styles + _record(618) + _record(279),
        "xl/worksheets/sheet1.bin": sheet + _record(146) + _record(130),
    }
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def _cell(column: int, value: Cell) -> bytes:
    place = struct.pack("<II", column, isinstance(value, tuple))
    if value is None:
        return b""
    if isinstance(value, str):
        return _record(6, place + _text(value))
    if isinstance(value, bytes):
        return _record(3, place + value)
    return _record(5, place + struct.pack("<d", value[0] if isinstance(value, tuple) else value))


def _links(kind: str, target: str) -> bytes:
    return (
        '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
        f'<Relationship Id="rId1" Type="{_LINK}/{kind}" Target="{target}"/></Relationships>'
    ).encode()


def _text(text: str) -> bytes:
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _record(kind: int, data: bytes = b"") -> bytes:
    return _number(kind) + _number(len(data)) + data


def _number(number: int) -> bytes:
    return bytes([number]) if number < 0x80 else bytes([number & 0x7F | 0x80]) + _number(number >> 7)
