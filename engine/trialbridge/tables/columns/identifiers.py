"""Columns that tell patients apart, and say nothing about them."""

import re

import numpy as np

from trialbridge.tables.columns.interpretation import Interpretation
from trialbridge.tables.spelling import fold

_IDENTIFIER_NAME = re.compile(
    r"(^|[ _.-])(id|identifier|mrn|uuid|ssn|pseudonym)$|^id[ _.-]|^(pat|patient|subj|subject|record"
    r"|case|study|participant|person|nhs|row|usubj|p|u)[ _.-]?(id|no|nr|num|number)\.?$"
)


def looks_like_identifier(name: str, interpreted: Interpretation, distinct: int) -> bool:
    present = int(np.count_nonzero(~interpreted.missing))
    if interpreted.kind in ("date", "empty"):
        return False
    values = interpreted.values[~np.isnan(interpreted.values)]
    if interpreted.kind == "number" and (values != np.round(values)).any():
        return False
    if _IDENTIFIER_NAME.search(fold(re.sub(r"(?<=[a-z])(?=I[Dd]$)", " ", name))):
        return distinct > min(present / 10, 50) and distinct > 2
    if present < 20 or distinct < 0.95 * present:
        return False
    if interpreted.kind == "category":
        return True
    if len(values) < 20:
        return False
    # Whole numbers that never repeat, though they are packed too tightly for that to be chance.
    crowded = len(values) ** 2 / 2 > 12 * (float(values.max()) - float(values.min()) + 1)
    return bool(crowded or (np.diff(values) == 1).all())
