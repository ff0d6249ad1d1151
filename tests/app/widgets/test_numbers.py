import pytest
from PySide6.QtCore import QLocale

from trialbridge_app.widgets.numbers import NumberEdit, parse_number


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("2,5", ".", 2.5),
        ("2.5", ",", 2.5),
        ("−0,004", ".", -0.004),
        ("1,234", ",", 1.234),
        ("1.234", ".", 1.234),
        (" ", ".", None),
    ],
)
def test_either_decimal_mark_is_accepted(text, mark, value):
    assert parse_number(text, mark) == value


@pytest.mark.parametrize(
    ("text", "mark"), [("1,234", "."), ("1.234", ","), ("1,234.5", "."), ("nan", "."), ("1e999", "."), ("ten", ".")]
)
def test_a_doubtful_number_is_not_guessed_at(text, mark):
    with pytest.raises(ValueError, match="Type"):
        parse_number(text, mark)


def test_numbers_are_shown_with_the_users_decimal_mark(qtbot):
    QLocale.setDefault(QLocale("de_DE"))
    field = NumberEdit()
    field.show_value(0.25)
    QLocale.setDefault(QLocale.system())
    assert field.text() == "0,25"
