"""The report's first page, which must stand alone for a lay reader."""

from dataclasses import replace

from trialbridge.doubts import Doubt
from trialbridge.figures.forest import forest_plot
from trialbridge.figures.text import shortened
from trialbridge.language import _, ngettext
from trialbridge.narrative.assumptions import unaddressed_sentence
from trialbridge.narrative.comparison import comparison_answer
from trialbridge.narrative.conclusion import other_warnings
from trialbridge.narrative.effect import effect_answer, question
from trialbridge.narrative.numbers import EffectScale
from trialbridge.narrative.overlap import overlap_answer
from trialbridge.narrative.reality import reality_answer
from trialbridge.narrative.rows import rows_sentence
from trialbridge.narrative.scenario_answer import ranges_sentence, scenario_answer
from trialbridge.narrative.terms import Answer, Tone, direction_sentence
from trialbridge.report import blocks
from trialbridge.report.blocks import Block
from trialbridge.results import Results

MOST_DOUBTS, MOST_CAUTIONS = 4, 3
MOST_SCENARIO_LINES = 6
_MOST_WITH_RANGES = 3
_SAID_ELSEWHERE_ON_THE_PAGE = ("synthetic_data",)
_FROM_BEST_TO_WORST: tuple[Tone, ...] = ("good", "neutral", "caution", "poor")


def summary_page(results: Results) -> list[Block]:
    plot_guide = _(
        "Each mark is an estimate, and its line the interval: the range of effects that fit the data. The three "
        "estimates for our patients come from three methods; the main one is the answer."
    )
    return [
        blocks.answer(
            Answer(
                question(results),
                (direction_sentence(results.study), rows_sentence(results.rows, results.study.report.small_count)),
            ),
            _("The question"),
        ),
        blocks.answer(_answer(results), _("The answer")),
        blocks.figure(forest_plot(results), plot_guide, captioned=False),
        blocks.answer(_likeness(results), _("Can the trial speak for our patients?")),
        blocks.answer(_robustness(results), _("Could a factor missing from the records change the answer?")),
        blocks.heading(_("Main cautions"), 0),
        blocks.bullets(_cautions(results), small=True),
    ]


def _answer(results: Results) -> Answer:
    answer, doubts = effect_answer(results), results.conclusion.reasons
    lines = [f"• {each.sentence}" for each in doubts[:MOST_DOUBTS]]
    if doubts[MOST_DOUBTS:]:
        lines.append(_("Section 7 lists all {count} doubts.").format(count=len(doubts)))
    change = comparison_answer(results)
    lines.append(" ".join((*answer.details, *([change.headline] if change else []))))
    return replace(answer, details=("\n".join(lines),))


def _likeness(results: Results) -> Answer:
    overlap, reality = overlap_answer(results), reality_answer(results)
    if results.reality_check is None:
        unchecked = _("Its prediction was not checked against how our own patients fare.")
        return replace(overlap, details=(*overlap.details, unchecked))
    if results.reality_check.fails:
        return replace(reality, details=(*reality.details, overlap.headline), tone=overlap.tone)
    predicts = _("Does it predict how they fare? {answer}").format(answer=reality.headline)
    return replace(overlap, details=(*overlap.details, predicts, reality.details[0]))


def _robustness(results: Results) -> Answer:
    if results.study.sensitivity and not results.sensitivity:
        return Answer(_("This could not be examined, because there is no estimate to adjust."), (), "poor")
    if not results.sensitivity:
        detail = _("It is not known how far a factor that differs between the groups could change the answer.")
        return Answer(_("This was not examined."), (detail,), "caution")
    conclusions = [(each.scenario.name, scenario_answer(results, each)) for each in results.sensitivity]
    if len(conclusions) == 1:
        only = conclusions[0][1]
        return replace(only, details=(ranges_sentence(results, results.sensitivity[0]), *only.details))
    ranked = sorted(range(len(conclusions)), key=lambda at: -_FROM_BEST_TO_WORST.index(conclusions[at][1].tone))
    worst, all_agree = conclusions[ranked[0]][1], len({each.headline for _name, each in conclusions}) == 1
    lines = []
    for at in sorted(ranked[:MOST_SCENARIO_LINES]):
        name, each = conclusions[at]
        ranges = ranges_sentence(results, results.sensitivity[at]) if len(conclusions) <= _MOST_WITH_RANGES else ""
        line = _("Scenario {number}, “{name}”. {ranges} {headline}")
        lines.append(
            " ".join(
                line.format(number=at + 1, name=shortened(name, 40), ranges=ranges, headline=each.headline).split()
            )
        )
    if len(conclusions) > _MOST_WITH_RANGES:
        lines.append(
            _("Section 6 gives all {count} scenarios, with the ranges on which each rests.").format(
                count=len(conclusions)
            )
        )
    if results.joint:
        together = _("With {count} different factors together at their best guesses, the effect is {effect}.")
        lines.append(
            together.format(
                count=len(results.joint.factors), effect=EffectScale.of(results).spelled_out(results.joint.effect)
            )
        )
    headline = worst.headline if all_agree else _("It depends on the scenario.")
    if "factors_together_change" in results.conclusion.doubts and results.conclusion.standing != "unreliable":
        headline = Doubt("factors_together_change").sentence
    return Answer(headline, ("\n".join(lines),), worst.tone)


def _cautions(results: Results) -> list[str]:
    warnings = [each for each in other_warnings(results) if each.code not in _SAID_ELSEWHERE_ON_THE_PAGE]
    warnings.sort(key=lambda each: each.topic != "report")
    failure = results.main.failure
    shown = [each.message for each in warnings if each.serious and not (failure and failure in each.message)][
        :MOST_CAUTIONS
    ]
    others = len(warnings) - len(shown)
    general = [
        _("Any effect for our patients is calculated from the trial; it has not been observed in them."),
        unaddressed_sentence(results),
    ]
    if others:
        more = ngettext("Section 7 lists {count} further warning.", "Section 7 lists {count} further warnings.", others)
        general.append(more.format(count=others))
    return [*shown, " ".join(filter(None, general))]
