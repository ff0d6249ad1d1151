"""Formulas, against plain Python arithmetic on one row at a time."""

import math
import operator

import numpy as np
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from trialbridge import InputError
from trialbridge.preparing.formulas import Formula

COLUMNS = {"a": [2.0, -3.0, 0.0, math.nan], "b (kg]": [0.5, 4.0, 0.0, 1.0]}
SIGNS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "<": operator.lt,
    ">=": operator.ge,
    "=": operator.eq,
}


def evaluate(text):
    def numbers(name):
        return np.array(COLUMNS.get(name, COLUMNS["a"]))

    return Formula(text).evaluate(numbers, lambda name, value: np.array([1.0, 0.0, 0.0, math.nan])).tolist()


def naive(sign, left, right):
    try:
        answer = math.nan if math.isnan(left + right) else float(SIGNS[sign](left, right))
    except (ArithmeticError, ValueError):
        return math.nan
    return answer if math.isfinite(answer) else math.nan


def joined(parts):
    (left, lefts), sign, (right, rights) = parts
    return f"({left} {sign} {right})", [naive(sign, *pair) for pair in zip(lefts, rights, strict=True)]


leaves = st.sampled_from([(f"[{name.replace(']', ']]')}]", rows) for name, rows in COLUMNS.items()]) | st.integers(
    0, 400
).map(lambda number: (str(number / 4), [number / 4] * 4))
trees = st.recursive(
    leaves, lambda tree: st.tuples(tree, st.sampled_from(list(SIGNS)), tree).map(joined), max_leaves=10
)


@seed(1)
@settings(max_examples=300, deadline=None, database=None)
@given(trees.filter(lambda tree: "[" in tree[0]))
def test_any_formula_gives_what_plain_arithmetic_gives(tree):
    assert evaluate(tree[0]) == pytest.approx(tree[1], nan_ok=True, rel=1e-9)


@seed(1)
@settings(max_examples=500, deadline=None, database=None)
@given(
    st.lists(st.sampled_from([*"+-*/^(),<=.'\"[]1 ", "[a]", "not ", " or ", "min", "1e999", "'x'", "é"]), max_size=9)
)
def test_any_text_gives_finite_numbers_or_a_refusal(words):
    try:
        rows = evaluate("".join(words))
    except InputError as refusal:
        rows = refusal.code
    assert rows == "illegal_formula" or not np.isinf(rows).any()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-[a] ^ 2", [-4, -9, 0, math.nan]),
        ("1 + [a] * 2 ^ 3 ^ 2", [1025, -1535, 1, math.nan]),
        ("-1 < [a] <= 2", [1, 0, 1, math.nan]),
        ("[a] > 0 OR [b (kg]]] >= 1", [1, 1, 0, 1]),
        ("[a] > 0 and not [b (kg]]] = 1", [1, 0, 0, 0]),
        ('10 * ([sex] <> "F")', [0, 10, 10, math.nan]),
        ("max(a, 1) + sqrt(abs(a) * 0 + 4)", [4, 3, 3, math.nan]),
        ("[a] + 9 ^ 9 ^ 9 ^ 9", [math.nan] * 4),
    ],
)
def test_precedence_and_gaps(text, expected):
    assert evaluate(text) == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "2 + 2",
        "[a].real",
        "[a] = '2020-01-31'",
        "print([a])",
        "[a] + 'x'",
        "[a] * 0,5",
        "[a] +",
        "sqrt([a], 2)",
        "-" * 50 + "[a]",
        "[a]+" * 200,
    ],
)
def test_anything_else_is_refused(text):
    with pytest.raises(InputError, match="formula cannot be read"):
        evaluate(text)
