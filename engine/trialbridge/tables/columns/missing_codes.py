"""Codes for "not known" that nobody declared."""

import re

import numpy as np

from trialbridge.arrays import Floats
from trialbridge.tables.spelling import fold, number_text, read_number

_NINES = [10**digits - less for digits in range(2, 10) for less in (1, 2, 3)]
_REPEATS = [int(digit * length) for digit in "678" for length in range(2, 7)]
_LARGE_CODES = [*_NINES, *_REPEATS, 99.9, 99.99, 999.9, 999.99, 9999.9, 9999.99]
_LIKELY_CODES = np.array([9, -1, -7, -8, -9, *_LARGE_CODES, *(-code for code in _LARGE_CODES)])

_UNKNOWN = re.compile(r"missing|unknown|refused|don'?t know|no answer|not (known|done|recorded|a[a-z]+le|asked)")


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


def codes_labelled_unknown(values: Floats, labels: dict[str, str]) -> list[str]:
    return [
        code
        for code, label in labels.items()
        if _UNKNOWN.search(fold(label)) and (number := read_number(code)) and (values == number.value).any()
    ]
