"""Columns at a glance, for the screen of someone who holds the data. Never for export."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from trialbridge.arrays import Floats
from trialbridge.language import _, listed, ngettext, quoted, with_unit
from trialbridge.matching.subjects import Subject
from trialbridge.narrative.numbers import plain
from trialbridge.preparing import Derived
from trialbridge.samples.recoding import Recoded
from trialbridge.study import Covariate, Side
from trialbridge.tables import Column, Table, category_key

MOST_LEVELS = 300
_BINS = 14
_ROWS_NAMED = 5


@dataclass(frozen=True)
class Glance:
    """A column's values in a line, and as the heights, from 0 to 1, of some bars."""

    text: str
    bars: tuple[float, ...] = ()


def level_counts(column: Column) -> dict[str, int]:
    """Empty for a column that has too many values, or that cannot be read until a question is answered."""
    if column.question or column.summary.distinct > MOST_LEVELS:
        return {}
    codes, levels = column.categories()
    return dict(zip(levels, np.bincount(codes + 1, minlength=len(levels) + 1)[1:].tolist(), strict=True))


def own_figures(column: Column) -> dict[tuple[str, str], str]:
    """What a table would print of a column, by a summary's key and the quantile or level within it."""
    counts = level_counts(column)
    found = {("shares", level): plain(100 * count / (sum(counts.values()) or 1)) for level, count in counts.items()}
    if (numbers := Subject.of(column).numbers) is not None and len(numbers) > 1:
        found |= {("mean", ""): plain(numbers.mean()), ("sd", ""): plain(numbers.std(ddof=1))}
        found |= {("quantiles", str(share)): plain(float(np.quantile(numbers, share))) for share in (0.25, 0.5, 0.75)}
    return found


def side_by_side(covariate: Covariate, columns: Mapping[Side, Column | None]) -> dict[Side, Glance]:
    """After any conversion or renaming, and over the same bins or categories, so that the eye can compare them."""
    present = {side: column for side, column in columns.items() if column}
    glances = {side: Glance(column.summary.text) for side, column in present.items()}
    return glances | (_numbers if covariate.kind == "number" else _categories)(covariate, present)


def failure_lines(derived: Derived, table: Table) -> list[str]:
    """How many rows got no value, why, and where the first of them are."""
    lines = []
    for reason, failed in derived.failures.items():
        rows = table.row_numbers[failed]
        line = ngettext(
            "{count:,} row has no value, because {reason}: row {rows}.",
            "{count:,} rows have no value, because {reason}: rows {rows}.",
            len(rows),
        )
        named = listed([*map(str, rows[:_ROWS_NAMED]), *[_("others")] * (len(rows) > _ROWS_NAMED)])
        lines.append(line.format(count=len(rows), reason=reason, rows=named))
    return lines


def _numbers(covariate: Covariate, columns: Mapping[Side, Column]) -> dict[Side, Glance]:
    values: dict[Side, Floats] = {
        side: numbers for side, column in columns.items() if (numbers := Subject.of(column).numbers) is not None
    }
    texts = {side: columns[side].summary.text for side in values}
    factor, offset = covariate.target_factor, covariate.target_offset
    if "target" in values and (factor, offset) != (1, 0):
        values["target"] = values["target"] * factor + offset
        low, median, high = map(
            plain, np.nanquantile(columns["target"].readable_numbers(), [0, 0.5, 1]) * factor + offset
        )
        texts["target"] = _("converted: median {median}, from {low} to {high}").format(
            median=median, low=low, high=high
        )
    if not values:
        return {}
    both = np.concatenate(list(values.values()))
    first, last = np.quantile(both, [0.005, 0.995])
    edges = np.linspace(first, last, min(_BINS, len(np.unique(both))) + 1)[1:-1]
    counts = {
        side: np.bincount(np.searchsorted(edges, each), minlength=len(edges) + 1) for side, each in values.items()
    }
    return {side: Glance(texts[side], bars) for side, bars in _bars(counts).items()}


def _categories(covariate: Covariate, columns: Mapping[Side, Column]) -> dict[Side, Glance]:
    counts: dict[Side, Counter[str]] = {}
    spelled: dict[str, str] = {}
    renamed: dict[tuple[Side, str], list[str]] = {}
    for side, column in columns.items():
        if level_counts(column):
            recoded = Recoded.of(column, getattr(covariate, f"{side}_recode"))
            codes, names = recoded.categories()
            counts[side] = Counter()
            for name, count in zip(names, np.bincount(codes + 1, minlength=len(names) + 1)[1:].tolist(), strict=True):
                counts[side][spelled.setdefault(category_key(name), name)] += count
            for old, new, _rows in recoded.changes:
                if category_key(old) != category_key(new):
                    renamed.setdefault((side, category_key(new)), []).append(old or _("blank"))
    counts = {side: each for side, each in counts.items() if each.total()}
    order = list(dict.fromkeys(name for each in counts.values() for name, count in each.most_common() if count))
    bars = _bars({side: np.array([each[name] for name in order]) for side, each in counts.items()})

    def words(side: Side, name: str) -> str:
        share = counts[side][name] / counts[side].total()
        called = with_unit(
            quoted(name) if name[-1].isdigit() else name, ", ".join(renamed.get((side, category_key(name)), ()))
        )
        return f"{called} {share:.0%}" if share >= 0.005 else f"{called} <1%"

    return {
        side: Glance(", ".join(words(side, name) for name in order if each[name]), bars[side][:_BINS])
        for side, each in counts.items()
    }


def _bars(counts: Mapping[Side, np.ndarray]) -> dict[Side, tuple[float, ...]]:
    shares = {side: each / each.sum() for side, each in counts.items()}
    tallest = max((each.max() for each in shares.values()), default=1)
    return {side: tuple((each / tallest).tolist()) for side, each in shares.items()}
