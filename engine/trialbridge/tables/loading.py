"""From a study's source to its table."""

import hashlib
from pathlib import Path
from typing import BinaryIO

import numpy as np

from trialbridge.arrays import Integers
from trialbridge.language import _, quoted
from trialbridge.problems import InputError
from trialbridge.progress import Progress, part, silent
from trialbridge.study.sources import Reading, Source
from trialbridge.tables import limits
from trialbridge.tables.cells import Account, Variable
from trialbridge.tables.columns.column import Column
from trialbridge.tables.columns.decimal_marks import Habits
from trialbridge.tables.encoding import encoding_question
from trialbridge.tables.layout.extraction import find_table
from trialbridge.tables.parsed_cells import ParsedCells
from trialbridge.tables.readers.delimited import read_delimited
from trialbridge.tables.readers.formats import Format
from trialbridge.tables.readers.opening import opened
from trialbridge.tables.readers.redcap import not_a_labels_file, warn_of_repeats, with_dictionary
from trialbridge.tables.readers.text_scan import pieces
from trialbridge.tables.table import Table


def read_table(source: Source, progress: Progress = silent) -> Table:
    """The source's table, with the user's choices for its columns applied."""
    return load_table(source, progress).with_choices(source.columns)


def load_table(source: Source, progress: Progress = silent) -> Table:
    """The source's table as its file gives it, whatever `source.columns` says."""
    if source.file is None:
        raise InputError("missing_file", _("No data file has been chosen."), _("Choose one."), "file")
    account = Account(source.file.name)
    activity = _("Reading {file}").format(file=source.file.name)

    def report(share: float, detail: str) -> None:
        progress(share, activity)

    with opened(source.file) as (stream, file_format):
        digest = hashlib.sha256()
        for piece in pieces(stream, part(report, 0, 0.1)):
            digest.update(piece)
        variables, row_numbers = _read(stream, file_format, source, account, part(report, 0.1, 0.85))
    if source.labels_file:
        variables = _with_labels(variables, file_format, source.labels_file, account, part(report, 0.85, 0.85))
    warn_of_repeats(variables, account)

    parsed = [
        ParsedCells.of(
            variable.cells,
            part(report, 0.85 + 0.1 * index / len(variables), 0.85 + 0.1 * (index + 1) / len(variables)),
        )
        for index, variable in enumerate(variables)
    ]
    marks: set[str] = set()
    for each in parsed:
        report(0.95, "")
        marks |= each.marks()
    habits = Habits(
        account.file_name,
        source.reading.decimal,
        frozenset(marks),
        account.delimiter,
        account.rival_encodings,
    )
    row_numbers.flags.writeable = False
    columns: list[Column] = []
    for variable, each in zip(variables, parsed, strict=True):
        columns.append(Column.of(variable, each, habits, row_numbers))
        report(0.95 + 0.05 * len(columns) / len(variables), "")
    names = (column.name for column in columns)
    return Table(
        file_name=account.file_name,
        sha256=digest.hexdigest(),
        sheet=account.sheet,
        columns=tuple(columns),
        row_numbers=row_numbers,
        decisions=tuple(account.decisions),
        notices=tuple(account.notices),
        questions=tuple(account.questions),
        skipped_rows=tuple(sorted(account.skipped_rows)),
        name_question=encoding_question(account.file_name, names, account.rival_encodings),
    )


def sheet_names(path: Path) -> tuple[str, ...]:
    """The worksheets of a workbook; none for other formats."""
    with opened(path) as (stream, file_format):
        if file_format not in ("zip", "xls"):
            return ()
        from trialbridge.tables.readers.workbook import list_sheets

        return list_sheets(stream, path.name)


def _read(
    stream: BinaryIO, file_format: Format, source: Source, account: Account, progress: Progress
) -> tuple[list[Variable], Integers]:
    # The readers of binary formats are imported only when needed, which keeps the program's start quick.
    if file_format in ("zip", "xls"):
        from trialbridge.tables.readers.workbook import read_sheet

        grid = read_sheet(stream, source.sheet, account, part(progress, 0, 0.95))
    elif source.sheet:
        cause = _("{file} is not a workbook, so it has no sheet {sheet}.")
        cause = cause.format(file=quoted(account.file_name), sheet=quoted(source.sheet))
        raise InputError("missing_sheet", cause, _("Choose no sheet, or another file."), "sheet")
    elif file_format == "text":
        grid = read_delimited(stream, source.reading, account, part(progress, 0, 0.95))
    else:
        from trialbridge.tables.readers.statistical import read_statistical

        variables = read_statistical(stream, file_format, source.reading.encoding, account, progress)
        if not variables or not len(variables[0].cells.codes):
            raise limits.empty(account, header_only=bool(variables))
        return variables, np.arange(1, len(variables[0].cells.codes) + 1)
    return find_table(grid, source.reading, account, part(progress, 0.95, 1))


def _with_labels(
    variables: list[Variable], file_format: Format, labels_file: Path, account: Account, progress: Progress
) -> list[Variable]:
    try:
        with opened(labels_file) as (stream, labels_format):
            if labels_format == "sas7bcat" and file_format in ("sas7bdat", "xport"):
                from trialbridge.tables.readers.statistical import with_catalogue

                return with_catalogue(variables, stream, labels_file.name, account, progress)
            if labels_format not in ("text", "zip", "xls"):
                raise not_a_labels_file(labels_file.name)
            # Its first and last rows are known, and must not be taken for notes.
            whole = Source(reading=Reading(header_row=1, last_row=limits.MAX_ROWS))
            dictionary = _read(stream, labels_format, whole, Account(labels_file.name), progress)[0]
    except InputError as error:
        raise InputError(error.code, error.cause, error.remedy, "labels_file") from None
    return with_dictionary(variables, dictionary, labels_file.name, account)
