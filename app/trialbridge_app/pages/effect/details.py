"""What only some outcomes have: curves, bars, and the patients who were lost."""

from PySide6.QtWidgets import QWidget

from trialbridge.figures.outcomes import bars_plot, curves_plot
from trialbridge.language import _
from trialbridge.narrative import lost, ordered, survival
from trialbridge.results import Analysis
from trialbridge_app.plots.figure_card import FigureCard
from trialbridge_app.state.document import Document
from trialbridge_app.widgets.basics import Fold, column
from trialbridge_app.widgets.messages import Banner
from trialbridge_app.widgets.tables import TableCard


class OutcomeDetails(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.curves, self.bars = FigureCard(document, curves_plot, 700), FigureCard(document, bars_plot, 700)
        self._aside, self.lost = Banner("outcome_aside"), Banner("lost")
        makers = {
            "hazard_ratios": survival.hazard_table,
            "curves": survival.curves_table,
            "levels": ordered.levels_table,
            "lost_table": lost.lost_table,
        }
        self._tables = [TableCard(document, name, make) for name, make in makers.items()]
        hazards, *others = self._tables
        numbers = Fold(_("The figures behind this"), *others, framed=False)
        self.setLayout(column(self.curves, self.bars, self._aside, hazards, self.lost, numbers, spacing=10))

    def show_results(self, results: Analysis) -> None:
        self.setVisible(bool(results.survival or results.ordered or results.lost))
        self.curves.refresh(survival.curves_guide(results))
        self.bars.refresh(ordered.bars_guide(results))
        self._aside.tell("", survival.competing_sentence(results) or ordered.better_outcome_sentence(results))
        answer = lost.lost_answer(results)
        self.lost.tell(lost.lost_question(results) if answer else "", answer.text if answer else "")
        for card in self._tables:
            card.refresh()
