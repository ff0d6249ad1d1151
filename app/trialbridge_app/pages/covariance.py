"""Step 5: do the measurements relate in the same way in both groups?"""

from trialbridge.figures.diagnostics import ellipse_plot
from trialbridge.narrative import covariance
from trialbridge.results import Analysis
from trialbridge_app.pages.common.page import ResultsPage
from trialbridge_app.plots.figure_card import FigureCard
from trialbridge_app.state.document import Document
from trialbridge_app.state.navigator import Navigator
from trialbridge_app.widgets.basics import fill, label
from trialbridge_app.widgets.tables import TableCard


class CovariancePage(ResultsPage):
    def __init__(self, document: Document, navigator: Navigator) -> None:
        super().__init__(document, navigator)
        self._meaning, self._ellipses = label(), FigureCard(document, ellipse_plot, 680)
        self._table = TableCard(document, "differences", covariance.covariance_table)
        fill(self.shown, self._meaning, self._ellipses, self._table)
        self.add(None)

    def show_results(self, results: Analysis) -> None:
        self.tell(covariance.covariance_answer(results))
        self._meaning.setText(" ".join(covariance.covariance_meanings(results)))
        self._ellipses.refresh(covariance.ellipse_guide())
        self._table.refresh()
