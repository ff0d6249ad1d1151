"""The result tables as pandas DataFrames."""

import pandas as pd

from trialbridge.report.exports import all_sheets
from trialbridge.results import Results, exportable


def result_tables(results: Results) -> dict[str, pd.DataFrame]:
    """Every table that `write_outputs` writes, by its file's name less ".csv", and rounded as it is there.

    Each one's `attrs` hold its `title` and `note`. An empty cell is missing, and a suppressed count is text.
    """
    frames = {}
    for sheet in all_sheets(exportable(results)):
        rows = [[None if cell == "" else cell for cell in row] for row in sheet.rows]
        frames[sheet.name] = pd.DataFrame(rows, columns=list(sheet.header))
        frames[sheet.name].attrs = {"title": sheet.title, "note": sheet.note}
    return frames
