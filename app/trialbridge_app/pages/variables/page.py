"""Step 3: treatment, outcome and covariates, and the rows that are left out."""

from trialbridge import InputError
from trialbridge.language import _, ngettext
from trialbridge.narrative.rows import missing_table, rows_sentence, rows_table
from trialbridge.problems import Notice
from trialbridge_app.pages.common.page import Page
from trialbridge_app.pages.variables.covariates import CovariatesCard
from trialbridge_app.pages.variables.design import DesignFold, TermsFold
from trialbridge_app.pages.variables.filters import FiltersCard
from trialbridge_app.pages.variables.roles import OutcomeCard, TreatmentCard
from trialbridge_app.state.document import Document
from trialbridge_app.state.findings import SIDES
from trialbridge_app.state.navigator import Navigator
from trialbridge_app.state.steps import VARIABLES, step_to_mend
from trialbridge_app.widgets.basics import column, form, holder, row
from trialbridge_app.widgets.messages import Banner, Warnings
from trialbridge_app.widgets.tables import TableCard

_ABOUT_USED_COLUMNS = ("suspect_missing_code", "lookalike_categories", "extreme_values")


class VariablesPage(Page):
    def __init__(self, document: Document, navigator: Navigator) -> None:
        super().__init__(document, navigator)
        fields = self.fields
        self.treatment, self.outcome = TreatmentCard(document, fields), OutcomeCard(document, fields)
        self.covariates, self.filters = CovariatesCard(document), FiltersCard(document)
        self.terms, self.design = TermsFold(document), DesignFold(document, fields)
        self._warnings = Warnings("warnings")
        self.rows = TableCard(document, "rows", lambda results: rows_table(results.rows, results.small_count))
        self._missing = TableCard(document, "missing", lambda results: missing_table(results.rows))
        gaps = [("drop", _("Leave the row out")), ("impute", _("Fill it in by multiple imputation"))]
        self.filters.body.addLayout(
            form((_("If a covariate is missing"), fields.choice("estimation.missing_values", gaps)))
        )
        self._content = holder(
            column(
                row(self.treatment, self.outcome, spacing=10, shares=(1, 1)),
                self.covariates,
                self._warnings,
                self.filters,
                self.rows,
                self._missing,
                self.terms,
                self.design,
                spacing=10,
            )
        )
        self.add(self._content, None)
        self.vanishing += [self._warnings, self.rows, self._missing]
        navigator.covariate_wanted.connect(self.covariates.adjust)

    def refresh(self) -> None:
        findings = self.document.findings
        self._content.setVisible(len(findings.tables) == len(SIDES))
        if len(findings.tables) < len(SIDES):
            self.explain_absence()
            return
        super().refresh()
        for part in (self.outcome, self.covariates, self.filters, self.terms):
            part.refresh()
        self._warnings.show_notices(self._notices())
        rows = findings.rows
        self.rows.refresh(rows_table(rows, 0) if rows else None)
        self._missing.refresh(missing_table(rows) if rows else None)
        self._give_answer()

    def _notices(self) -> list[Notice]:
        notices = self.document.findings.notices
        return [each for each in notices if each.topic == "variables" or each.code in _ABOUT_USED_COLUMNS]

    def _give_answer(self) -> None:
        findings = self.document.findings
        refusal = findings.refusal
        beside = self._banner_for(refusal) if refusal and refusal.code != "unfinished" else None
        for banner in self._banners():
            banner.refuse(refusal if banner is beside else None, self.remedies())
        if refusal and refusal.code == "unfinished":
            self.answer.tell(refusal.remedy)
        elif beside:
            self.answer.tell(
                _("Something below needs to be put right."),
                "",
                "poor",
                [(_("Show me"), lambda: self.ensureWidgetVisible(beside))],
            )
        elif findings.rows and not refusal and (doubts := [each for each in self._notices() if each.serious]):
            more = ngettext(
                "There is {count} more warning below.", "There are {count} more warnings below.", len(doubts) - 1
            )
            details = [doubts[0].message, *([more.format(count=len(doubts) - 1)] if doubts[1:] else [])]
            self.answer.tell(rows_sentence(findings.rows, 0), " ".join(details), "caution", self.mending_actions())
        elif findings.rows and not refusal:
            self.answer.tell(rows_sentence(findings.rows, 0), "", "good")
        else:
            self.explain_absence()

    def _banners(self) -> dict[Banner, tuple[str, ...]]:
        """Each banner, with the keys whose refusals it shows."""
        return {
            self.design.problem: (
                "trial.treatment_probability",
                "trial.stratum",
                "target.weight",
                ".cluster",
                ".identifier",
            ),
            self.treatment.problem: ("trial.treatment", "trial.treated", "trial.control"),
            self.outcome.problem: ("trial.outcome", "trial.event"),
            self.filters.problem: (".keep", ".drop", ".within"),
            self.terms.problem: ("estimation.interactions",),
            self.covariates.problem: ("covariates",),
        }

    def _banner_for(self, refusal: InputError) -> Banner | None:
        if step_to_mend(refusal) != VARIABLES:
            return None
        banner = next(
            (each for each, keys in self._banners().items() if any(key in refusal.field for key in keys)), None
        )
        for fold in (self.design, self.terms):
            if banner is fold.problem:
                fold.set_open(True)
        return banner
