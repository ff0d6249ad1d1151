"""Rows that sum up the patients above them, known by their formulas or their values when no word says so."""

from collections.abc import Callable
from functools import cache, partial
from itertools import takewhile

import numpy as np

from trialbridge.arrays import Floats, Integers
from trialbridge.tables.cells import Mark
from trialbridge.tables.layout.patient_rows import PatientRows
from trialbridge.tables.parsed_cells import ParsedCells
from trialbridge.tables.spelling import is_value, number_text, read_number

_LONGEST_BLOCK = 12
_FEWEST_PATIENTS = 5
_COLUMNS_JUDGED = 8
_FEWEST_VALUES = 4
"""In a column with fewer distinct values, a patient's is too easily its least, greatest or median."""
_MOMENTS: tuple[Callable[[Floats], float | np.floating], ...] = (
    *(np.sum, np.mean, np.std, np.var, partial(np.std, ddof=1), partial(np.var, ddof=1)),
    lambda values: np.std(values, ddof=1) / np.sqrt(len(values)),
)
_RANKS: tuple[Callable[[Floats], float | np.floating], ...] = (
    *(len, np.ptp),
    *(partial(np.quantile, q=share) for share in (0, 0.25, 0.5, 0.75, 1)),
)


def summary_formula_rows(patients: PatientRows) -> set[int]:
    """The rows in which most numbers are formulas over their own columns."""
    marked = [cells.marked(Mark.SUMMARY) for cells in patients.grid.columns if cells.marks is not None]
    if not marked:
        return set()
    counts = np.sum(marked, axis=0)

    def is_summary(row: int) -> bool:
        cells = patients.cells(row)
        like_a_patient = sum(
            is_value(text) or not patients.is_foreign(place, row, text) for place, text in cells.items()
        )
        return bool(counts[row] > like_a_patient / 2)

    return set(filter(is_summary, patients.rows[counts[patients.rows] > 0][-1000:].tolist()))


def first_summary_row(patients: PatientRows, rows: Integers) -> int | None:
    """The first of the last few of `rows`, if each of those holds one statistic of all the rows before."""
    if len(rows) <= _FEWEST_PATIENTS or not patients.stands_out(int(rows[-1])):
        return None

    @cache
    def values(place: int) -> Floats:
        return ParsedCells.of(patients.grid.columns[place].take(rows)).values

    @cache
    def statistics(place: int, count: int) -> list[float]:
        known = values(place)[:count][np.abs(values(place)[:count]) < 1e100]
        varied = len(np.unique(known[:2000])) >= _FEWEST_VALUES
        return [float(statistic(known)) for statistic in (*_MOMENTS, *_RANKS)] if varied else []

    def sums_up(row: int, count: int) -> bool:
        numbers = [
            (place, number.value) for place, text in patients.cells(row).items() if (number := read_number(text))
        ]
        hits = [
            np.abs(np.array(statistics(place, count)) - value) <= _rounding(value)
            for place, value in numbers[:_COLUMNS_JUDGED]
            if statistics(place, count)
        ]
        if len(hits) == 1:
            return len(patients.cells(row)) <= 2 and _is_precise(numbers) and bool(hits[0][: len(_MOMENTS)].any())
        return bool(hits) and bool(np.sum(hits, axis=0).max() >= max(2, 0.7 * len(hits)))

    counts = range(len(rows) - 1, max(_FEWEST_PATIENTS, len(rows) - _LONGEST_BLOCK) - 1, -1)
    possible = list(takewhile(lambda count: patients.stands_out(int(rows[count])), counts))
    for count in reversed(possible):
        if all(sums_up(row, count) for row in rows[count:].tolist()):
            return int(rows[count])
    return None


def _rounding(value: float) -> float:
    decimals = len(number_text(value).partition(".")[2])
    return 0.5001 * 10.0**-decimals + 1e-9 * abs(value)


def _is_precise(numbers: list[tuple[int, float]]) -> bool:
    """Whether a number has too many digits to match by chance."""
    return any(len(number_text(value).replace(".", "").strip("-0")) >= 3 for _place, value in numbers)
