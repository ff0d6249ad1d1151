import pandas as pd
import pytest

from trialbridge.preparing import prepare
from trialbridge.study import Source
from trialbridge.tables import load_table


@pytest.fixture
def prepared(tmp_path):
    """A table of the given columns, with the given keys of a study's source applied."""

    def prepare_columns(columns, **keys):
        pd.DataFrame(columns).assign(ward="A").to_csv(tmp_path / "ward.csv", index=False)
        source = Source(file=tmp_path / "ward.csv", reading={"header_row": 1}, **keys)
        return prepare(load_table(source), source)

    return prepare_columns
