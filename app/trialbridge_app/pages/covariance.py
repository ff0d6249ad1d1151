"""Step 5: do the measurements relate in the same way in both groups?"""

from trialbridge.figures.diagnostics import ellipse_plot
from trialbridge.narrative import covariance
from trialbridge.narrative.terms import standing_cautions
from trialbridge.results import Results
from trialbridge_app.pages.common.page import ResultsPage
from trialbridge_app.plots.figure_card import FigureCard
from trialbridge_app.state.document import Document
from trialbridge_app.state.navigator import Navigator
from trialbridge_app.widgets.basics import fill, label
from trialbridge_app.widgets.tables import TableCard


class CovariancePage(ResultsPage):
    def __init__(self, document: Document, navigator: Navigator) -> None:
        super().__init__(document, navigator)
        self._meaning, self._ellipses, self._table = label(), FigureCard(self.document, 680), TableCard("differences")
        fill(self.shown, self._meaning, self._ellipses, self._table)
        self.add(None)

    def show_results(self, results: Results) -> None:
        self.tell(covariance.covariance_answer(results))
        self._meaning.setText(" ".join(covariance.covariance_meanings(results)))
        self._ellipses.show_figure(ellipse_plot(results), covariance.ellipse_guide())
        self._table.show_table(covariance.covariance_table(results), standing_cautions(results, estimates=False))
