"""The checks on the trial itself, in tables."""

from trialbridge.language import _
from trialbridge.narrative.numbers import NOT_SHOWN, EffectScale, fixed, percent
from trialbridge.narrative.rows import side_name
from trialbridge.narrative.table import TextTable
from trialbridge.narrative.terms import names
from trialbridge.results import Analysis


def loss_table(results: Analysis) -> TextTable:
    words, losses = names(results.study), results.rows.losses
    rows = tuple(
        (
            words[arm],
            *(NOT_SHOWN if count is None else fixed(count, 0) for count in (loss.randomized, loss.lost)),
            percent(loss.lost / loss.randomized) if loss.lost is not None and loss.randomized else NOT_SHOWN,
        )
        for arm, loss in zip(("treated", "control"), reversed(losses), strict=False)
    )
    notes = (
        (any(NOT_SHOWN in row for row in rows), _("A dash hides a small count, or one that would give one away.")),
        (results.survival, _("A patient whose follow-up ended before the horizon has an outcome until then.")),
    )
    return TextTable(
        name="losses",
        title=_("Trial patients with no outcome, by arm"),
        header=(_("Arm"), _("Patients"), _("With no outcome"), _("Share")),
        rows=rows,
        numeric=(1, 2, 3),
        note=" ".join(text for applies, text in notes if applies),
    )


def influence_table(results: Analysis) -> TextTable:
    """It names single patients, so the exportable results give it no rows."""
    scale = EffectScale.of(results)
    return TextTable(
        name="influential_rows",
        title=_("Rows that carry the estimate"),
        header=(_("Source"), _("Row in the file"), _("Most unusual in"), _("Value"), _("Estimate without it")),
        rows=tuple(
            (
                side_name(each.side),
                ", ".join(map(str, each.row_numbers)),
                each.column,
                ", ".join(each.values),
                scale.number(each.estimate_without),
            )
            for each in results.influential
        ),
        numeric=(3, 4),
        note=_(
            "For this screen only: rows are never copied or exported. Correct a slip in the file, or filter it out."
        ),
    )
