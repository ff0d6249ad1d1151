"""Where the table lies in a grid: its header, its columns and its patients' rows."""

from statistics import median_high

import numpy as np

from trialbridge.arrays import Flags, Integers
from trialbridge.language import _, ngettext, quoted
from trialbridge.problems import InputError
from trialbridge.progress import Progress, part
from trialbridge.study.sources import Reading
from trialbridge.tables import limits
from trialbridge.tables.cells import Account, Cells, Grid, Variable
from trialbridge.tables.layout.footer import drop_notes_and_totals
from trialbridge.tables.layout.header import column_names, find_header, is_second_header
from trialbridge.tables.spelling import fold, tidy

_TEXTS_PER_STEP = 100_000


def find_table(grid: Grid, reading: Reading, account: Account, progress: Progress) -> tuple[list[Variable], Integers]:
    """The table's columns, and the numbers of its rows."""
    filled = []
    for index, cells in enumerate(grid.columns):
        visible: list[bool] = []
        for start in range(0, len(cells.texts), _TEXTS_PER_STEP):
            progress(0.5 * index / len(grid.columns), "")
            visible += [bool(text.strip()) for text in cells.texts[start : start + _TEXTS_PER_STEP]]
        filled.append(cells.spread(visible, numbers=True))
    used = np.zeros(len(grid.row_numbers), dtype=bool)
    for flags in filled:
        used |= flags
    if reading.last_row:
        used &= grid.row_numbers <= reading.last_row
        account.decisions.append(_("The table ends on row {row}, as the user chose.").format(row=reading.last_row))
    rows = np.flatnonzero(used)
    if not len(rows):
        raise limits.empty(account)

    header = find_header(grid, rows, reading.header_row, account)
    titles = [""] * len(filled) if header is None else [tidy(text) for text in grid.row(header)]
    if header is not None:
        account.skipped_rows += grid.row_numbers[rows[rows < header]].tolist()
        rows = _without_repeats(grid, rows[rows > header], titles, account)
        if len(rows) and is_second_header(grid, rows):
            titles = [title or tidy(text) for title, text in zip(titles, grid.row(rows[0]), strict=True)]
            account.skipped_rows.append(int(grid.row_numbers[rows[0]]))
            message = _("In {file}, the row under the header was taken for units or further names, not for a patient.")
            account.decisions.append(message.format(file=quoted(account.file_name)))
            account.warn("second_header", account.decisions[-1])
            rows = rows[1:]
    progress(0.6, "")
    rows = drop_notes_and_totals(
        grid, rows, filled, account, part(progress, 0.6, 0.7), keep_end=reading.last_row is not None
    )
    if not len(rows):
        raise limits.empty(account, header_only=True)
    _check_field_counts(grid, rows, header, filled, account)

    # A slice shares its memory with the grid.
    taken = slice(rows[0], rows[-1] + 1) if rows[-1] - rows[0] == len(rows) - 1 else rows
    places = [place for place, title in enumerate(titles) if title or filled[place][taken].any()]
    variables = []
    for place, name in zip(places, column_names(titles, places, account, header is not None), strict=True):
        progress(0.7 + 0.3 * place / len(titles), "")
        variables.append(Variable(name, grid.columns[place].take(taken)))
    return variables, grid.row_numbers[taken]


def _without_repeats(grid: Grid, rows: Integers, titles: list[str], account: Account) -> Integers:
    """Drops the rows that repeat the header, as happens on each page of a report or in joined exports."""
    named = [(cells, fold(title)) for cells, title in zip(grid.columns, titles, strict=True) if title]
    repeats = rows
    for cells, title in sorted(named, key=lambda pair: len(pair[0].texts)):
        repeats = repeats[_holding(cells.take(repeats), title)]
    if not named or not len(repeats):
        return rows
    account.skipped_rows += grid.row_numbers[repeats].tolist()
    account.decisions.append(
        ngettext(
            "The header is repeated once further down; that row was skipped.",
            "The header is repeated {count} times further down; those rows were skipped.",
            len(repeats),
        ).format(count=len(repeats))
    )
    return rows[~np.isin(rows, repeats)]


def _holding(cells: Cells, title: str) -> Flags:
    same = np.zeros(len(cells.texts), dtype=bool)
    for code in cells.used_codes():
        same[code] = fold(cells.texts[code]) == title
    return cells.spread(same)


def _check_field_counts(grid: Grid, rows: Integers, header: int | None, filled: list[Flags], account: Account) -> None:
    """In a text file, a row with too many or too few fields may have its cells under the wrong names."""
    if grid.field_counts is None:
        return
    counts = grid.field_counts[rows]
    usual = median_high(counts[:1001].tolist())
    width = usual if header is None else int(grid.field_counts[header])
    # Where most rows end in a delimiter, a further field shows that the others have moved along.
    long = counts > max(width, usual)
    for flags in filled[width:]:
        long |= flags[rows]
    named = width if header is None else max(place for place, flags in enumerate(filled) if flags[header]) + 1
    short = counts < named
    file = quoted(account.file_name)
    if long.any():
        first = int(long.argmax())
        cause = _("In {file}, row {row} has {count} fields, but the header has {width}.")
        raise InputError(
            "ragged_row",
            cause.format(file=file, row=grid.row_numbers[rows[first]], count=counts[first], width=width),
            _("Look there for a separator inside a cell, such as a decimal comma, or set the header's row."),
            "file",
        )
    if not short.any():
        return
    first = int(short.argmax())
    if first == len(rows) - 1 and rows[-1] == len(grid.row_numbers) - 1 and grid.ends_mid_line:
        cause = _("{file} seems to be cut short: it ends in the middle of row {row}.")
        remedy = _("Copy or export it again, or end the table on the row before (reading.last_row).")
        raise InputError("damaged_file", cause.format(file=file, row=grid.row_numbers[rows[first]]), remedy, "file")
    message = _(
        "In {file}, some rows have fewer fields than the header; the first is row {row}. Their last cells "
        "were taken as missing. Check that their values stand in the right columns."
    )
    account.warn("short_rows", message.format(file=file, row=grid.row_numbers[rows[first]]), serious=True)
