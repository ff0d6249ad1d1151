"""An ordered outcome's bars, and the chance of a better outcome, in words and a table."""

from trialbridge.language import _
from trialbridge.narrative.numbers import NOT_SHOWN, two_decimals
from trialbridge.narrative.survival import points
from trialbridge.narrative.table import TextTable
from trialbridge.narrative.terms import names, our_patients
from trialbridge.results import Analysis


def bar_name(levels: tuple[str, ...]) -> str:
    if len(levels) > 2:
        return _("{low} to {high}").format(low=levels[0], high=levels[-1])
    return _(" or ").join(levels)


def bars_guide(results: Analysis) -> str:
    if (bars := results.ordered) is None:
        return ""
    if not bars.levels:
        return _("The bars are not shown, since they would reveal small counts of patients.")
    sentences = (
        (True, _("Each bar divides an arm among the outcome's levels, from the worst on the left to the best.")),
        (
            any(levels[1:] for levels in bars.levels),
            _("To protect patients, some levels are shown together; the estimates keep them apart."),
        ),
        (bars.was_tidied, _("A share for our patients came out below zero, and was mended for the bars.")),
    )
    return " ".join(text for applies, text in sentences if applies)


def better_outcome_sentence(results: Analysis) -> str:
    if (bars := results.ordered) is None:
        return ""
    scale, odds = points(results), bars.win_odds
    chance = _(
        "Of two of {patients} picked at random, one given {treated} and one {control}, the first fares better with "
        "a chance of {chance}%, a tie counting half: {ends}, where 50 is no difference. In the trial it was {trial}%."
    ).format(
        patients=our_patients(results),
        chance=scale.number(bars.better_outcome.value),
        ends=scale.ends(bars.better_outcome)
        if bars.better_outcome.low is None
        else _("the interval is {ends}").format(ends=scale.ends(bars.better_outcome)),
        trial=scale.number(bars.trial_better_outcome.value),
        **names(results.study),
    )
    win_odds = [_("The win odds are {odds}.").format(odds=two_decimals(odds))] if odds else []
    caution = _("This is not the share who benefit, and the conclusion does not rest on it.")
    return " ".join([chance, *win_odds, caution])


def levels_table(results: Analysis) -> TextTable | None:
    bars, scale = results.ordered, points(results)
    if bars is None or not bars.levels:
        return None
    rows = tuple(
        (
            bar_name(levels),
            *(scale.number(arm[at]) for arms in (bars.trial, bars.target) for arm in reversed(arms)),
            scale.compact(bars.cuts[at]) if at < len(bars.cuts) else NOT_SHOWN,
        )
        for at, levels in enumerate(bars.levels)
    )
    return TextTable(
        name="levels",
        title=_("Patients at each level, worst first"),
        header=(
            _("Level"),
            *(_("Trial: treated (%)"), _("Trial: control (%)")),
            *(_("Ours: treated (%)"), _("Ours: control (%)")),
            _("This or worse: difference"),
        ),
        rows=rows,
        numeric=(1, 2, 3, 4, 5),
        note=_(
            "The last column is for {patients}: the share at that level or a worse one, with {treated} minus with "
            "{control}, in percentage points, with its interval. It makes no allowance for there being several."
        ).format(patients=our_patients(results), **names(results.study)),
    )
