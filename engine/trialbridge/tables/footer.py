"""Rows under the header that are not patients: notes and totals."""

import re

import numpy as np

from trialbridge.arrays import Flags, Integers
from trialbridge.language import _, ngettext, quoted
from trialbridge.progress import Progress
from trialbridge.tables.body import Body
from trialbridge.tables.cells import Account, Grid
from trialbridge.tables.questions import Question
from trialbridge.tables.spelling import excerpt, is_value

_TOTAL = re.compile(
    r"\s*((grand |sub-?|overall |column )?totals?|sum|mean|average|avg|median|sd|std\.?( ?dev\.?)?|min(imum)?"
    r"|max(imum)?|count|overall|summe|gesamt\w*|insgesamt|mittelwert|somme|moyenne|totale|totaal|suma|summa"
    r"|razem|итого)\b[\s:.]*(\(.*\)|=.*|of .*|patients|rows|records|\d+)?\s*",
    re.IGNORECASE,
)
_MARKED = re.compile(rf"(?P<comment>\s*(# .*|[-=]{{5,}}\s*|```\w*))|{_TOTAL.pattern}", re.IGNORECASE)
_REMARK = re.compile(r"[#*†(]|.*(:|=|\w \w|[^\W\d]{2}[.!,])|[-_=]{3}")
_LONGEST_FOOTER = 60


def drop_notes_and_totals(
    grid: Grid, rows: Integers, filled: list[Flags], account: Account, progress: Progress, *, keep_end: bool
) -> Integers:
    """The rows that are patients. With `keep_end`, the user has said where the table ends."""
    if len(rows) < 2:
        return rows
    body = Body(grid, rows, filled)
    labelled, notes = _marked_rows(body, progress)
    totals = {row for row in labelled if _is_total(body, row)}
    if keep_end:
        totals.discard(int(rows[-1]))
    end = len(rows)
    while not keep_end and end > max(1, len(rows) - _LONGEST_FOOTER):
        row = int(rows[end - 1])
        if row not in totals and row not in notes:
            if not _is_note(body, row, apart=_stands_apart(body, end - 1), above_note=row + 1 in notes):
                break
            notes.add(row)
        end -= 1
    if not keep_end and end > 1:
        _ask_about_end(body, end, account)

    file = quoted(account.file_name)
    for skipped, code, sentence in (
        (totals, "totals_skipped", _skipped_totals(len(totals))),
        (notes - totals, "notes_skipped", _skipped_notes(len(notes - totals))),
    ):
        if skipped:
            account.decisions.append(sentence.format(file=file, count=len(skipped)))
            account.warn(code, account.decisions[-1])
    dropped = sorted(totals | notes)
    account.skipped_rows += grid.row_numbers[dropped].tolist()
    return rows[~np.isin(rows, dropped)] if dropped else rows


def _skipped_totals(count: int) -> str:
    return ngettext(
        "In {file}, one row was taken for totals or averages, and skipped.",
        "In {file}, {count} rows were taken for totals or averages, and skipped.",
        count,
    )


def _skipped_notes(count: int) -> str:
    return ngettext(
        "In {file}, one row was taken for a note, and skipped.",
        "In {file}, {count} rows were taken for notes, and skipped.",
        count,
    )


def _marked_rows(body: Body, progress: Progress) -> tuple[list[int], set[int]]:
    """The rows that begin with a word for a total, and those that are comments or rules."""
    labelled: list[int] = []
    comments: list[int] = []
    pending = np.zeros(len(body.grid.row_numbers), dtype=bool)
    pending[body.rows] = True
    for cells, filled in zip(body.grid.columns, body.filled, strict=True):
        rows = np.flatnonzero(pending & filled & (cells.codes > 0))
        first_cells = cells.take(rows)
        is_total, is_comment = np.zeros((2, len(cells.texts)), dtype=bool)
        for code in first_cells.used_codes(progress):
            if found := _MARKED.fullmatch(cells.texts[code]):
                (is_comment if found["comment"] else is_total)[code] = True
        labelled += rows[first_cells.spread(is_total)].tolist()
        comments += rows[first_cells.spread(is_comment)].tolist()
        pending &= ~filled
        if not pending.any():
            break
    # A word that heads many rows is a category, as in "total" and "subtotal" gastrectomy.
    if len(labelled) > min(200, max(6, len(body.rows) / 5)):
        labelled = []
    if body.width == 1 or len(comments) > 1000:
        comments = []
    return labelled, {row for row in comments if not any(map(is_value, body.cells(row).values()))}


def _is_total(body: Body, row: int) -> bool:
    place = min(body.cells(row))
    if body.holds_values(place, row) or body.holds_identifiers(place, row):
        return True
    last = np.count_nonzero(body.rows > row) < 8
    foreign = body.is_foreign(place, row, body.cells(row)[place])
    return bool(last and foreign and (body.lacks_words(row) or body.sums_up(row, means=True)))


def _stands_apart(body: Body, index: int) -> bool:
    """Whether the row is in a short stretch at the end, after the only blank rows of the table."""
    gaps = np.flatnonzero(np.diff(body.rows[: index + 1]) > 1)
    return bool(len(gaps)) and gaps[0] >= max(len(body.rows) - 15, len(body.rows) // 2 - 1)


def _is_note(body: Body, row: int, *, apart: bool, above_note: bool) -> bool:
    """A patient's row can be nearly empty too, but what it does hold is like the rows above."""
    cells = body.cells(row)
    words = {place: text for place, text in cells.items() if not is_value(text)}
    first = min(cells)
    if first not in words or not any(map(str.isalpha, "".join(words.values()))):
        return False
    if words[first].lstrip().startswith(("<", ">")) or body.recurs(first, row):
        return False
    remark = _REMARK.match(words[first]) is not None
    if body.width == 1:
        return apart and remark and body.holds_values(first, row)
    if len(cells) == 1 and above_note and not body.holds_identifiers(first, row):
        return True
    if not all(body.is_foreign(place, row, text) for place, text in words.items()):
        return False
    if len(words) < len(cells):
        return len(cells) == 2 and words[first].rstrip().endswith((":", "="))
    counts = body.grid.field_counts
    set_off = apart or (counts is not None and counts[row] < counts[body.rows[0]])
    if len(cells) > max(1, body.width / 2):
        return bool(
            set_off and remark and (len(cells) < body.width or any(body.holds_values(place, row) for place in words))
        )
    return bool(set_off or remark or above_note or body.holds_values(first, row))


def _ask_about_end(body: Body, end: int, account: Account) -> None:
    """Asks if the last rows may or may not be patients."""
    last = int(body.rows[end - 1])
    cells = body.cells(last)
    place = min(cells)
    labelled = _TOTAL.fullmatch(cells[place]) and body.is_foreign(place, last, cells[place])
    first_doubtful = end - 1
    if not (labelled or (end > 5 and body.sums_up(last, means=False))):
        if not _stands_apart(body, end - 1):
            return
        first_doubtful = int(np.flatnonzero(np.diff(body.rows[:end]) > 1)[0]) + 1
        row = int(body.rows[first_doubtful])
        words = {place: text for place, text in body.cells(row).items() if not is_value(text)}
        strange = [
            body.is_foreign(place, row, text)
            for place, text in words.items()
            if body.holds_values(place, row) or body.holds_identifiers(place, row) or len(cells) <= body.width / 2
        ]
        if not any(strange):
            return
    before, start = body.grid.row_numbers[body.rows[first_doubtful - 1 : first_doubtful + 1]].tolist()
    shown = excerpt(", ".join(body.cells(int(body.rows[first_doubtful])).values()), 60)
    text = _("From row {row}, {file} may hold totals or notes instead of patients: {cells}. Which is it?")
    account.questions.append(
        Question(
            text.format(row=start, file=quoted(account.file_name), cells=quoted(shown)),
            None,
            "last_row",
            (
                (before, _("totals or notes: leave them out")),
                (int(body.grid.row_numbers[last]), _("patients: keep them")),
            ),
        )
    )
