"""The report's first page, which must stand alone for a lay reader."""

from dataclasses import replace

from trialbridge.figures.forest import forest_plot
from trialbridge.figures.text import shortened
from trialbridge.language import _, ngettext
from trialbridge.narrative.assumptions import unaddressed_sentence
from trialbridge.narrative.conclusion import conclusion, joint_sentence
from trialbridge.narrative.effect import effect_answer, question
from trialbridge.narrative.numbers import EffectScale
from trialbridge.narrative.overlap import overlap_answer
from trialbridge.narrative.rows import rows_sentence
from trialbridge.narrative.terms import Answer, Tone
from trialbridge.report import blocks
from trialbridge.report.blocks import Block
from trialbridge.results import Results

MOST_CAUTIONS = 4
MOST_SCENARIO_LINES = 6
_SAID_ELSEWHERE_ON_THE_PAGE = ("synthetic_data", "limited_overlap")
_FROM_BEST_TO_WORST: tuple[Tone, ...] = ("good", "neutral", "caution", "poor")


def summary_page(results: Results) -> list[Block]:
    plot_guide = _(
        "Each mark is an estimate, and its line the interval: the range of effects that fit the data. The three "
        "estimates for our patients come from three methods; the main one is the answer."
    )
    return [
        blocks.answer(Answer(question(results), (rows_sentence(results.rows),)), _("The question")),
        blocks.answer(effect_answer(results), _("The answer")),
        blocks.figure(forest_plot(results), plot_guide, captioned=False),
        blocks.answer(overlap_answer(results), _("Does the trial cover our patients?")),
        blocks.answer(_robustness(results), _("Could a factor missing from the records change the answer?")),
        blocks.heading(_("Main cautions"), 0),
        blocks.bullets(_cautions(results), small=True),
    ]


def _robustness(results: Results) -> Answer:
    if not results.sensitivity:
        detail = _("It is not known how far a factor that differs between the groups could change the answer.")
        return Answer(_("This was not examined."), (detail,), "caution")
    conclusions = [(each.scenario.name, conclusion(results, each)) for each in results.sensitivity]
    if len(conclusions) == 1:
        name, only = conclusions[0]
        return replace(only, details=(_("The factor examined is “{name}”.").format(name=name), *only.details))
    ranked = sorted(enumerate(conclusions, start=1), key=lambda each: -_FROM_BEST_TO_WORST.index(each[1][1].tone))
    worst = ranked[0][1][1]
    if len({each.headline for _name, each in conclusions}) == 1:
        headline = worst.headline
        names = ", ".join(dict.fromkeys(f"“{shortened(name, 40)}”" for name, _each in conclusions))
        lines = [
            _("That is so in all {count} scenarios, which examine {names}.").format(count=len(conclusions), names=names)
        ]
    else:
        headline = _("It depends on the scenario.")
        lines = [
            _("Scenario {number}, “{name}”: {headline}").format(
                number=number, name=shortened(name, 40), headline=each.headline
            )
            for number, (name, each) in sorted(ranked[:MOST_SCENARIO_LINES])
        ]
    joint = joint_sentence(results) if len(conclusions) <= 3 else _joint_in_brief(results)
    return Answer(headline, ("\n".join(filter(None, [*lines, joint])),), worst.tone)


def _joint_in_brief(results: Results) -> str:
    if results.joint is None:
        return ""
    scale = EffectScale.of(results)
    return _("With all the factors at their best guesses together, the effect is {effect}.").format(
        effect=scale.spelled_out(results.joint.effect)
    )


def _cautions(results: Results) -> list[str]:
    warnings = [each for each in results.warnings if each.code not in _SAID_ELSEWHERE_ON_THE_PAGE]
    shown = [each.message for each in warnings if each.serious][:MOST_CAUTIONS]
    others = len(warnings) - len(shown)
    general = [
        _("The answer is calculated from the trial; it has not been observed in our patients."),
        unaddressed_sentence(results.study),
    ]
    if others:
        more = ngettext("Section 7 lists {count} further warning.", "Section 7 lists {count} further warnings.", others)
        general.append(more.format(count=others))
    return [*shown, " ".join(filter(None, general))]
