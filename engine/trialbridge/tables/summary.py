"""What the screen shows of a column."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from trialbridge.arrays import Floats
from trialbridge.language import _
from trialbridge.tables.levels import named_by_number
from trialbridge.tables.meaning import Meaning
from trialbridge.tables.spelling import category_key, excerpt, fold, number_text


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
            f"{excerpt(labels.get(category_key(name), name), 24)} ({count:,})" for name, count in counts.most_common(3)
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
