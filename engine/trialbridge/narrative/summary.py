"""An analysis in a few lines of plain text."""

from trialbridge.language import _
from trialbridge.narrative.conclusion import conclusion, joint_sentence
from trialbridge.narrative.effect import effect_answer, estimates_table
from trialbridge.narrative.overlap import overlap_answer
from trialbridge.narrative.rows import rows_sentence
from trialbridge.results import Analysis


def summary_text(results: Analysis) -> str:
    table = estimates_table(results)
    lines = [table.header[:3], *(row[:3] for row in table.rows)]
    widths = [max(len(line[column]) for line in lines) for column in range(3)]
    aligned = [f"{name:<{widths[0]}}  {value:>{widths[1]}}  {ends:>{widths[2]}}" for name, value, ends in lines]
    paragraphs = [
        "\n".join(filter(None, (results.study.title, rows_sentence(results.rows, results.small_count)))),
        "\n".join(aligned),
        "\n".join((effect_answer(results).headline, overlap_answer(results).headline)),
        *(f"{each.scenario.name}: {conclusion(results, each).text}" for each in results.sensitivity),
        joint_sentence(results),
        "\n".join(_("Warning: {message}").format(message=notice.message) for notice in results.warnings),
    ]
    return "\n\n".join(filter(None, paragraphs))
