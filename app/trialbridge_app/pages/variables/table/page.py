"""The trial's treatment and outcome, and the table's figures beside the trial's own."""

from collections.abc import Mapping

from trialbridge.language import _
from trialbridge_app.pages.variables.one_file import OneFilePage
from trialbridge_app.pages.variables.problems import Problems
from trialbridge_app.pages.variables.roles import OutcomeCard, TreatmentCard, unnamed
from trialbridge_app.pages.variables.table.summary import SummaryCard
from trialbridge_app.state.document import Document
from trialbridge_app.state.navigator import Navigator
from trialbridge_app.widgets.basics import row


class TablePage(OneFilePage):
    def __init__(self, document: Document, navigator: Navigator) -> None:
        super().__init__(document, navigator, "trial")
        self.treatment, self.outcome = TreatmentCard(document, self.fields), OutcomeCard(document, self.fields)
        self.summary = SummaryCard(document, self.fields)
        self.add_for_the_file(row(self.treatment, self.outcome, spacing=10, shares=(1, 1)), self.summary)

    def refresh_for_the_file(self) -> None:
        for card in (self.treatment, self.outcome, self.summary):
            card.refresh()

    def places(self) -> Mapping[Problems, tuple[str, ...]]:
        return {
            **super().places(),
            self.treatment.problem: ("trial.treatment", "trial.treated", "trial.control"),
            self.summary.problem: ("covariates", "target"),
            self.outcome.problem: ("trial",),
        }

    def advice(self) -> str:
        naming = _("Name the arms and the outcome below, so that the report need not speak in codes.")
        return naming if unnamed(self.document.study) else ""
