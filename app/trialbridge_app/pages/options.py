"""A table's columns and values, as options to choose from."""

from trialbridge.tables import Table
from trialbridge_app.widgets.choice import Option

MOST_LEVELS_OFFERED = 300


def column_options(table: Table | None) -> list[Option]:
    columns = table.columns if table else ()
    return [
        (each.name, f"{each.name} ({each.label})" if each.label else each.name)
        for each in columns
        if each.kind != "empty"
    ]


def level_options(table: Table | None, name: str | None) -> list[Option]:
    """None for a column that has too many values, or that cannot be read until a question is answered."""
    column = table.find(name) if table and name else None
    if column is None or column.question or column.summary.distinct > MOST_LEVELS_OFFERED:
        return []
    return [(level, level) for level in column.categories()[1]]
