"""What the screen shows of a column, and what looks odd in it."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from trialbridge.arrays import Floats
from trialbridge.language import _
from trialbridge.tables.levels import named_by_number
from trialbridge.tables.meaning import Meaning
from trialbridge.tables.spelling import category_key, excerpt, fold, number_text

_NINES = [10**digits - less for digits in range(2, 10) for less in (1, 2, 3)]
_REPEATS = [int(digit * length) for digit in "678" for length in range(2, 7)]
_LARGE_CODES = [*_NINES, *_REPEATS, 99.9, 99.99, 999.9, 999.99, 9999.9, 9999.99]
_LIKELY_CODES = np.array([9, -1, -7, -8, -9, *_LARGE_CODES, *(-code for code in _LARGE_CODES)])

_IDENTIFIER_NAME = re.compile(
    r"(^|[ _.-])(id|identifier|mrn|uuid|ssn|pseudonym)$|^id[ _.-]|^(pat|patient|subj|subject|record"
    r"|case|study|participant|person|nhs|row|usubj|p|u)[ _.-]?(id|no|nr|num|number)\.?$"
)


@dataclass(frozen=True)
class ColumnSummary:
    """For the screen only: `text` may quote single cells."""

    missing: int
    distinct: int
    text: str


def summarise(meaning: Meaning, labels: dict[str, str]) -> ColumnSummary:
    missing = int(np.count_nonzero(meaning.missing))
    counts = _text_counts(meaning)
    numbers, number_counts = np.unique(meaning.values[named_by_number(meaning)], return_counts=True)
    distinct = len(counts) + len(numbers)
    values = meaning.values[~np.isnan(meaning.values)]
    if meaning.kind == "empty":
        text = _("no values")
    elif meaning.kind == "date":
        first = meaning.written.cells.text(int(meaning.missing.argmin()))
        text = _("dates or times, such as {cell}").format(cell=excerpt(first))
    elif meaning.kind == "number" and len(values):
        low, median, high = (_short(each) for each in (values.min(), middle(values), values.max()))
        text = _("median {median}, from {low} to {high}").format(median=median, low=low, high=high)
    else:
        commonest = np.argsort(-number_counts, kind="stable")[:3]
        counts.update({number_text(numbers[each]): int(number_counts[each]) for each in commonest})
        shown = [
            f"{excerpt(labels.get(category_key(name), name), 24)} ({count:,})"
            for name, count in counts.most_common(3)
        ]
        text = ", ".join(shown + ["…"] * (distinct > len(shown)))
    return ColumnSummary(missing, distinct, text)


def middle(values: Floats) -> float:
    """The median, without overflow for the largest floats."""
    return 2 * float(np.median(values / 2))


def _short(value: float) -> str:
    return (f"{value:.0f}" if 1e4 <= abs(value) < 1e15 else f"{value:.4g}").replace("-", "−")


def _text_counts(meaning: Meaning) -> Counter[str]:
    """The size of each category that is not a number, under its first spelling."""
    cells = meaning.written.cells
    rows = cells.take(np.flatnonzero(~meaning.missing & ~named_by_number(meaning))).text_counts()
    names: dict[str, str] = {}
    counts: Counter[str] = Counter()
    for code in np.flatnonzero(rows).tolist():
        counts[names.setdefault(fold(cells.texts[code]), cells.texts[code])] += int(rows[code])
    return counts


def suspect_codes(values: Floats) -> list[str]:
    """Customary codes for "not known" that lie well outside the other values."""
    values = values[~np.isnan(values)]
    held = np.isin(values, _LIKELY_CODES)
    codes, others = np.unique(values[held]), values[~held]
    if not len(codes) or not len(others):
        return []
    others = np.unique(others)
    # Skewed measurements thin out towards their largest values, so gaps there are no surprise.
    top_gap = np.diff(others[-6:] / 2).max(initial=0) * 2
    bottom_gap = np.diff(others[:6] / 2).max(initial=0) * 2
    low, high = float(others[0]), float(others[-1])
    suspects = []
    for code in codes[codes > high].tolist():
        needed = max(2 * top_gap, (high - low) / 2, 3)
        # Ages and pressures do reach the nineties, even when few patients show the way there.
        if code - high > needed and not (10 < code < 100 and high > 0.6 * code):
            suspects.append(code)
        elif not suspects:
            high = code
    for code in codes[codes < low].tolist()[::-1]:
        # −1 is an ordinary step on a short scale, such as −1, 0, 1.
        only_negative = low >= 0 and (code < -1 or high > 10)
        if code < 0 and (only_negative or low - code > max(2 * bottom_gap, (high - low) / 2, 3)):
            suspects.append(code)
        else:
            low = code
    # A long code can also hide among larger values, where it shows as a spike.
    for code in codes[(codes >= 999) & (codes < high)].tolist():
        near = values[(np.abs(values - code) < code / 10) & (values != code)]
        usual = np.unique(near, return_counts=True)[1].max(initial=1)
        if np.count_nonzero(values == code) >= max(5 * usual, len(values) / 200):
            suspects.append(code)
    return [number_text(code) for code in sorted(suspects)]


def looks_like_identifier(name: str, meaning: Meaning, distinct: int) -> bool:
    present = int(np.count_nonzero(~meaning.missing))
    if meaning.kind in ("date", "empty"):
        return False
    values = meaning.values[~np.isnan(meaning.values)]
    if meaning.kind == "number" and (values != np.round(values)).any():
        return False
    if _IDENTIFIER_NAME.search(fold(re.sub(r"(?<=[a-z])(?=I[Dd]$)", " ", name))):
        return distinct > min(present / 10, 50) and distinct > 2
    if present < 20 or distinct < 0.95 * present:
        return False
    if meaning.kind == "category":
        return True
    if len(values) < 20:
        return False
    # Whole numbers that never repeat, though they are packed too tightly for that to be chance.
    crowded = len(values) ** 2 / 2 > 12 * (float(values.max()) - float(values.min()) + 1)
    return bool(crowded or (np.diff(values) == 1).all())
