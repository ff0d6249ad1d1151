import pytest

from trialbridge.problems import InputError
from trialbridge.study.sources import Source
from trialbridge.tables import read_table
from trialbridge.tables.readers.isolation import parent


@pytest.fixture
def in_process(monkeypatch):
    """Every reader runs in this process, where a test can reach it."""
    monkeypatch.setattr(parent, "_take_child", lambda progress: None)


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as a file, or a path as it is. Keywords are those of `Source`."""

    def read(content, name="table.csv", **choices):
        if isinstance(content, str | bytes):
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
            content = tmp_path / name
        return read_table(Source(file=content, **choices))

    return read


@pytest.fixture
def refusal(read):
    def refusal(*arguments, **choices):
        with pytest.raises(InputError) as caught:
            read(*arguments, **choices)
        return caught.value

    return refusal


@pytest.fixture
def column(read):
    """The second column of a file with these cells. `beside` fills a third."""

    def column(cells, delimiter=",", beside="a", name="x", **choices):
        lines = [f'{row}{delimiter}"{cell}"{delimiter}{beside}\n' for row, cell in enumerate(cells)]
        header = delimiter.join(["row", name, "other"])
        return read("".join([header, "\n", *lines]), columns={name: choices}).column(name)

    return column


@pytest.fixture
def contents():
    """A table's values by column, as the analysis gets them; None where missing."""

    def values(column):
        if column.kind == "number":
            return [None if gap else each for gap, each in zip(column.missing, column.numbers(), strict=True)]
        codes, names = column.categories()
        return [None if code < 0 else names[code] for code in codes]

    return lambda table: {column.name: values(column) for column in table.columns}
