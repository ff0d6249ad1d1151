"""How a table was read, in a form that can be printed as JSON."""

from dataclasses import asdict

import numpy as np

from trialbridge.tables.columns.column import Column
from trialbridge.tables.columns.summary import middle
from trialbridge.tables.table import Table

_MOST_LISTED = 20


def describe(table: Table) -> dict[str, object]:
    """Strict JSON, for the user's eyes only: it quotes cells."""
    doubts = [*table.questions, *table.offers, table.name_question, *(column.question for column in table.columns)]
    return {
        "file": table.file_name,
        "sheet": table.sheet,
        "sha256": table.sha256,
        "rows": table.row_count,
        "columns": [_describe_column(column) for column in table.columns],
        "reading": list(table.decisions),
        "skipped_rows": list(table.skipped_rows),
        "questions": [
            {
                "text": question.text,
                "column": question.column,
                "key": question.field,
                "options": [{"value": value, "label": label} for value, label in question.options],
            }
            for question in dict.fromkeys(doubts)
            if question
        ],
        "notices": [{"code": notice.code, "message": notice.message} for notice in table.notices],
    }


def _describe_column(column: Column) -> dict[str, object]:
    summary = column.summary
    described: dict[str, object] = {
        "name": column.name,
        "kind": column.kind,
        "missing": summary.missing,
        "distinct": summary.distinct,
    }
    extras = {
        "label": column.label,
        "reading": list(column.decisions),
        "question": column.question and column.question.text,
        "offer": column.offer and column.offer.text,
        "suspected_missing_codes": list(column.suspects),
        "unreadable": [{**asdict(each), "rows": list(each.rows)} for each in column.unreadable[:_MOST_LISTED]],
    }
    described |= {key: value for key, value in extras.items() if value}
    if column.question:
        return described
    if column.kind == "number":
        values = column.readable_numbers()
        if len(values := values[~np.isnan(values)]):
            mean = float((values / len(values)).sum())
            described |= {"min": float(values.min()), "median": middle(values), "max": float(values.max())}
            described["mean"] = float(f"{mean:.12g}")
    elif column.kind == "category" and summary.distinct <= _MOST_LISTED:
        codes, names = column.categories()
        described["categories"] = dict(zip(names, np.bincount(codes[codes >= 0]).tolist(), strict=True))
    return described
