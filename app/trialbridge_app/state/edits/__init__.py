"""The changes that the pages make to a study. Each takes a study and gives a new one."""

from trialbridge_app.state.edits.keys import value_at, with_value
from trialbridge_app.state.edits.outcomes import with_outcome, with_summary
from trialbridge_app.state.edits.scenarios import (
    on_usual_scale,
    repatterned,
    with_elicited,
    with_guess,
    with_noise,
    with_ranges,
    with_source,
    with_suggested_ranges,
    without_ranges,
)
from trialbridge_app.state.edits.sources import (
    column_choices,
    listed_codes,
    source_columns,
    stacked,
    with_answer,
    with_checksums,
    with_column_choices,
    with_derived,
    with_file,
    with_one_row,
    with_reading,
    without_decisions,
)
from trialbridge_app.state.edits.variables import (
    with_covariates,
    with_line,
    with_term,
    with_trial_roles,
    without_derived,
)

__all__ = [
    "column_choices",
    "listed_codes",
    "on_usual_scale",
    "repatterned",
    "source_columns",
    "stacked",
    "value_at",
    "with_answer",
    "with_checksums",
    "with_column_choices",
    "with_covariates",
    "with_derived",
    "with_elicited",
    "with_file",
    "with_guess",
    "with_line",
    "with_noise",
    "with_one_row",
    "with_outcome",
    "with_ranges",
    "with_reading",
    "with_source",
    "with_suggested_ranges",
    "with_summary",
    "with_term",
    "with_trial_roles",
    "with_value",
    "without_decisions",
    "without_derived",
    "without_ranges",
]
