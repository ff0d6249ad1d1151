import pytest

from trialbridge_app.widgets.dialogs import file_stem


@pytest.mark.parametrize(
    ("title", "stem"), [("../a\\b: c?", "a b c"), ("CON", "report"), ("", "report"), ("Étude 1.", "Étude 1")]
)
def test_a_title_becomes_a_safe_file_name(title, stem):
    assert file_stem(title, "report") == stem
