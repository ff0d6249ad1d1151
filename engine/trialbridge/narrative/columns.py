"""A covariate's values in a line, for the screen of someone who holds the data. Never for export."""

from collections import Counter

import numpy as np

from trialbridge.language import _
from trialbridge.narrative.numbers import plain
from trialbridge.study import Covariate, Side
from trialbridge.tables import Column, category_key

MOST_LEVELS = 300


def level_counts(column: Column) -> dict[str, int]:
    """Empty for a column that has too many values, or that cannot be read until a question is answered."""
    if column.question or column.summary.distinct > MOST_LEVELS:
        return {}
    codes, levels = column.categories()
    return dict(zip(levels, np.bincount(codes + 1, minlength=len(levels) + 1)[1:].tolist(), strict=True))


def values_as_used(column: Column, covariate: Covariate, side: Side) -> str:
    """After any conversion or renaming, so that the two files can be compared by eye."""
    recode = {category_key(old): new for old, new in getattr(covariate, f"{side}_recode").items()}
    if covariate.kind == "category" and (recode or column.kind == "number") and (counts := level_counts(column)):
        merged = Counter[str]()
        for level, count in counts.items():
            merged[recode.get(category_key(level), level)] += count
        return ", ".join([f"{name} ({count:,})" for name, count in merged.most_common(3)] + ["…"] * (len(merged) > 3))
    is_converted = side == "target" and (covariate.target_factor, covariate.target_offset) != (1, 0)
    if not is_converted or column.kind != "number" or column.question:
        return column.summary.text
    values = column.readable_numbers() * covariate.target_factor + covariate.target_offset
    low, median, high = map(plain, np.nanquantile(values, [0, 0.5, 1]))
    return _("converted: median {median}, from {low} to {high}").format(median=median, low=low, high=high)
