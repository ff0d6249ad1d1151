"""The parts of the report that only some outcomes have."""

from collections.abc import Iterator

from trialbridge.figures.outcomes import bars_plot, curves_plot
from trialbridge.language import _
from trialbridge.narrative.lost import lost_answer, lost_question, lost_table
from trialbridge.narrative.ordered import bars_guide, better_outcome_sentence, levels_table
from trialbridge.narrative.survival import competing_sentence, curves_guide, curves_table, hazard_table
from trialbridge.narrative.table import TextTable
from trialbridge.report import blocks
from trialbridge.report.blocks import Block
from trialbridge.results import Results


def outcome_tables(results: Results) -> list[TextTable | None]:
    return [make(results) for make in (curves_table, hazard_table, levels_table, lost_table)]


def outcome_blocks(results: Results) -> Iterator[Block]:
    if results.survival:
        yield blocks.heading(_("The risk over time"), 2)
        curves, guide = curves_plot(results), curves_guide(results)
        yield blocks.figure(curves, guide) if curves else blocks.paragraph(guide)
        yield from map(blocks.paragraph, filter(None, [competing_sentence(results)]))
        if table := curves_table(results):
            yield blocks.table(table, (1,) * len(table.header))
        yield from map(blocks.table, filter(None, [hazard_table(results)]))
    if results.ordered:
        yield blocks.heading(_("Every level of the outcome"), 2)
        bars, guide = bars_plot(results), bars_guide(results)
        yield blocks.figure(bars, guide) if bars else blocks.paragraph(guide)
        if table := levels_table(results):
            yield blocks.table(table, (1.6, 1, 1, 1, 1, 1.7))
        yield blocks.paragraph(better_outcome_sentence(results))
    if answer := lost_answer(results):
        yield blocks.heading(lost_question(results), 2)
        yield blocks.answer(answer)
        yield from map(blocks.table, filter(None, [lost_table(results)]))
