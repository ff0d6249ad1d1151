"""SPSS, Stata and SAS files, with their labels and declared missing values."""

import codecs
import math
import os
import re
import time
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any, BinaryIO

import numpy as np
import pyreadstat

from trialbridge.language import _, quoted
from trialbridge.problems import InputError
from trialbridge.progress import Progress, part
from trialbridge.tables import limits
from trialbridge.tables.cells import Account, Cells, CellsBuilder, Variable
from trialbridge.tables.layout.header import column_names
from trialbridge.tables.readers.formats import Format, wrong_type
from trialbridge.tables.readers.stored_dates import date_writer
from trialbridge.tables.readers.text_scan import check_encoding, pieces
from trialbridge.tables.spelling import number_text, tidy

_PROGRAMS = {"sav": "SPSS", "por": "SPSS", "dta": "Stata", "sas7bdat": "SAS", "xport": "SAS"}
_CELLS_PER_PASS = 6_000_000
"""pyreadstat makes an object of every cell, so a large file is read a few columns at a time."""
_ROWS_PER_STEP = 20_000
_XPORT_RECORD = 80


class _Watched:
    """A file for pyreadstat to read through, which is the only way to follow or to stop it."""

    def __init__(self, stream: BinaryIO, progress: Progress) -> None:
        self._stream, self._progress = stream, progress
        self._size = os.fstat(stream.fileno()).st_size
        self._due = 0.0
        self.seek, self.tell = stream.seek, stream.tell
        self.interruption: Exception | None = None
        stream.seek(0)

    def read(self, size: int = -1) -> bytes:
        if self.interruption:
            return b""
        try:
            if time.monotonic() > self._due:
                self._due = time.monotonic() + 0.05
                self._progress(min(1, self.tell() / self._size), "")
            return self._stream.read(size)
        except Exception as error:
            # An exception cannot pass through the C library, so the file ends here instead.
            self.interruption = error
            return b""


def _parse(
    stream: BinaryIO, file_format: Format, file_name: str, progress: Progress, **options: object
) -> tuple[Any, Any]:
    readers: dict[Format, Callable[..., tuple[Any, Any]]] = {
        "sav": pyreadstat.read_sav,
        "por": pyreadstat.read_por,
        "dta": pyreadstat.read_dta,
        "sas7bdat": pyreadstat.read_sas7bdat,
        "sas7bcat": pyreadstat.read_sas7bcat,
        "xport": pyreadstat.read_xport,
    }
    watched = _Watched(stream, progress)
    try:
        return readers[file_format](watched, output_format="dict", **options)
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError) as error:
        if isinstance(error, UnicodeError) or re.search("encoding|character set", str(error)):
            cause = _("{file} has text that is not in the encoding that it declares, or that was chosen.")
            remedy = _("Choose its encoding (reading.encoding), such as cp1252 or utf-8.")
            cause = cause.format(file=quoted(file_name))
            raise InputError("wrong_encoding", cause, remedy, "reading.encoding") from None
        raise limits.damaged(file_name) from None
    finally:
        if watched.interruption:
            raise watched.interruption from None


def read_statistical(
    stream: BinaryIO, file_format: Format, encoding: str | None, account: Account, progress: Progress
) -> list[Variable]:
    name = account.file_name
    if file_format == "sas7bcat":
        raise InputError(
            "wrong_file_type",
            _("{file} is a SAS format catalogue: it holds labels, but no data.").format(file=quoted(name)),
            _("Choose the .sas7bdat file as the data, and this one as its labels file."),
            "file",
        )
    account.decisions.append(_("Read as {program} data.").format(program=_PROGRAMS[file_format]))
    options: dict[str, object] = {"disable_datetime_conversion": True}
    if file_format in ("sav", "dta", "sas7bdat"):
        options["user_missing"] = True
    if encoding and file_format != "por":
        options["encoding"] = _iconv_name(encoding)
        account.decisions.append(_("Text encoding: {name} (chosen by the user).").format(name=options["encoding"]))
    start = part(progress, 0, 0)
    layout = _parse(stream, file_format, name, start, metadataonly=True, **options)[1]
    rows = _row_estimate(stream, file_format, layout, name, start)
    limits.check_shape(name, rows, len(layout.column_names))

    keys = layout.column_names
    names = dict(
        zip(
            keys,
            column_names([tidy(key) for key in keys], list(range(len(keys))), account, True),
            strict=True,
        )
    )
    step = max(1, _CELLS_PER_PASS // max(rows, 1))
    variables = []
    for first in range(0, len(keys), step):
        batch = keys[first : first + step]
        stage = part(progress, first / len(keys), (first + len(batch)) / len(keys))
        selection = {"usecols": batch} if len(batch) < len(keys) else {}
        data, meta = _parse(stream, file_format, name, part(stage, 0, 0.6), **selection, **options)
        for index, key in enumerate(batch):
            values = data.pop(key)
            if (layout.number_rows or 0) > len(values):
                raise limits.damaged(name)
            limits.check_shape(name, len(values), len(keys))
            within = part(stage, 0.6 + 0.4 * index / len(batch), 0.6 + 0.4 * (index + 1) / len(batch))
            variables.append(_variable(names[key], key, values, meta, file_format, within))
    return variables


def _iconv_name(encoding: str) -> str:
    check_encoding(encoding)
    name = codecs.lookup(encoding).name.upper()
    return {"MAC-ROMAN": "MACINTOSH", "UTF-8-SIG": "UTF-8"}.get(name, name.replace("ISO8859", "ISO-8859"))


def _row_estimate(stream: BinaryIO, file_format: Format, layout: Any, name: str, progress: Progress) -> int:
    size = os.fstat(stream.fileno()).st_size
    if file_format == "xport":
        return _xport_rows(stream, size, sum(layout.variable_storage_width.values()), name, progress)
    if file_format == "por":
        stream.seek(max(0, size - 200))
        if not stream.read().rstrip(b"\r\n \x1a").endswith(b"Z"):
            raise limits.damaged(name)
    known = layout.number_rows is not None and layout.number_rows >= 0
    return int(layout.number_rows if known else size // (4 * max(1, len(layout.column_names))))


def _xport_rows(stream: BinaryIO, size: int, row_size: int, name: str, progress: Progress) -> int:
    """A transport file does not state its length, so a cut shows only as an unfinished row."""
    starts = []
    offset, tail = 0, b""
    for piece in pieces(stream, progress):
        text = tail + piece
        starts += [offset - len(tail) + found.start() for found in re.finditer(rb"HEADER RECORD\*{7}OBS", text)]
        offset, tail = offset + len(piece), text[-22:]
    if len(starts) > 1:
        raise wrong_type(_("{file} holds several SAS data sets, and TrialBridge reads files with one."), name)
    if not starts or not row_size or size % _XPORT_RECORD:
        raise limits.damaged(name)
    rows, spare = divmod(size - starts[0] - _XPORT_RECORD, row_size)
    stream.seek(size - spare)
    if stream.read().strip(b" \0"):
        raise limits.damaged(name)
    return rows


def with_catalogue(
    variables: list[Variable], stream: BinaryIO, name: str, account: Account, progress: Progress
) -> list[Variable]:
    """The variables of a SAS file with the value labels that a catalogue gives their formats."""
    formats = _parse(stream, "sas7bcat", name, progress)[1].value_labels
    catalogue = {
        _format_name(key): {_catalogue_code(value, key): label for value, label in labels.items() if value is not None}
        for key, labels in formats.items()
    }
    names = {"catalogue": quoted(name), "file": quoted(account.file_name)}
    if not any(variable.display_format in catalogue for variable in variables):
        cause = _("The catalogue {catalogue} has none of the formats that {file} uses.").format(**names)
        raise InputError("wrong_labels_file", cause, _("Choose the catalogue that came with the data."))
    account.decisions.append(_("Value labels come from the format catalogue {catalogue}.").format(**names))
    return [replace(each, value_labels=catalogue.get(each.display_format, {})) for each in variables]


def _catalogue_code(value: float | str, format_name: str) -> str:
    if isinstance(value, str):
        return value if format_name.startswith("$") else f".{value}"
    return number_text(value)


def _format_name(display: str) -> str:
    return display.upper().rstrip("0123456789.")


def _variable(name: str, key: str, values: Any, meta: Any, file_format: Format, progress: Progress) -> Variable:
    display = meta.original_variable_types.get(key) or ""
    storage = meta.readstat_variable_types[key]
    write_date = None if storage == "string" else date_writer(file_format, display)
    spans = [(each["lo"], each["hi"]) for each in meta.missing_ranges.get(key, [])]

    as_listed = lru_cache(_ROWS_PER_STEP)(lambda value: float(str(np.float32(value))))

    def cell(value: object) -> float | str:
        if isinstance(value, str):
            # A letter in a numeric variable is one of the missing values .a to .z.
            return value if storage == "string" else f".{value}"
        if not isinstance(value, int | float) or math.isnan(value):
            return ""
        if math.isinf(value):
            return str(value)
        if write_date and not any(low <= value <= high for low, high in spans):
            return write_date(value)
        # 5.1 in single precision is 5.099999904…, which would fail a limit of 5.1.
        return as_listed(value) if storage == "float" and value % 1 else value

    def code(value: object) -> str:
        text = cell(value)
        return text if isinstance(text, str) else number_text(text)

    labels = meta.variable_value_labels.get(key, {})
    missing = [*meta.missing_user_values.get(key, []), *(low for low, high in spans if low == high)]
    return Variable(
        name,
        _cells(values, cell, progress),
        label=tidy(meta.column_names_to_labels.get(key) or ""),
        value_labels={code(value): label for value, label in labels.items() if code(value)},
        missing_codes=tuple(map(code, missing)),
        missing_ranges=tuple((low, high) for low, high in spans if low != high),
        is_date=write_date is not None,
        display_format=_format_name(display),
    )


def _cells(values: Any, cell: Callable[[object], float | str], progress: Progress) -> Cells:
    builder = CellsBuilder(len(values))
    for start in range(0, len(values), _ROWS_PER_STEP):
        progress(start / len(values), "")
        builder.put_values(start, [cell(value) for value in values[start : start + _ROWS_PER_STEP]])
    return builder.finish(len(values))
