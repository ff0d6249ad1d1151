"""Choosing the covariates, among the columns that both files have."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from trialbridge.language import _
from trialbridge.narrative.columns import values_as_used
from trialbridge.samples.matching import shared_columns
from trialbridge.study import Covariate
from trialbridge.tables import Table
from trialbridge_app.pages.common.column_options import kind_name
from trialbridge_app.pages.variables.covariate_dialogs import CovariateDialog, ask_pairing
from trialbridge_app.state import edits
from trialbridge_app.state.document import Document
from trialbridge_app.state.findings import SIDES
from trialbridge_app.widgets.basics import Card, button, fill, label, row, tooltip
from trialbridge_app.widgets.choice import check_state
from trialbridge_app.widgets.messages import Banner
from trialbridge_app.widgets.tables import ROW_HEIGHT, set_up_table

_MOST_ROWS_IN_VIEW = 9
_NAME, _ADJUST = 0, 4


class _List(QTableWidget):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Space ticks the current line, and Enter adjusts it."""
        keys = {Qt.Key.Key_Space: _NAME, Qt.Key.Key_Return: _ADJUST, Qt.Key.Key_Enter: _ADJUST}
        if event.key() in keys and self.currentRow() >= 0:
            self.cellClicked.emit(self.currentRow(), keys[Qt.Key(event.key())])
        else:
            super().keyPressEvent(event)


class CovariatesCard(Card):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self.problem = document, Banner("covariates.problem")
        self.offered: list[Covariate] = []
        self._unticked: dict[str, Covariate] = {}
        self._shown: object = None
        self.list = _List(0, 5)
        set_up_table(self.list, _("Covariates"))
        self.list.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.list.setHorizontalHeaderLabels([_("Covariate"), _("Type"), _("In the trial"), _("In our patients"), ""])
        for position, width in ((0, 240), (1, 90), (4, 80)):
            self.list.setColumnWidth(position, width)
        for position in (2, 3):
            self.list.horizontalHeader().setSectionResizeMode(position, QHeaderView.ResizeMode.Stretch)
        self.list.cellClicked.connect(self._click)
        guide = _("Tick what was measured before treatment and could change its effect.")
        header = row(
            label(_("Covariates"), "headline", wrap=False),
            label(guide, "note"),
            button(_("Tick all"), self._tick_all, "link", "tick_all"),
            button(_("Tick none"), lambda: self._use([]), "link"),
            button(_("Pair differently named columns…"), lambda: ask_pairing(self, document), "link", "pair"),
            shares=(0, 1),
        )
        fill(self.body, header, self.list, self.problem)
        document.replaced.connect(self._unticked.clear)

    def refresh(self) -> None:
        study, tables = self._document.study, self._document.findings.tables
        trial, target = tables["trial"], tables["target"]
        shown = study.covariates, study.trial, study.target, trial, target
        if shown == self._shown:
            return
        self._shown = shown
        known = {
            each.name: each
            for each in shared_columns(study, trial, target)
            if each.name not in edits.source_columns(study)
        }
        known |= {
            name: each for name, each in self._unticked.items() if trial.find(name) and target.find(each.name_in_target)
        }
        known |= {found.name if (found := trial.find(each.name)) else each.name: each for each in study.covariates}
        order = {each.name: position for position, each in enumerate(trial.columns)}
        self.offered = [known[name] for name in sorted(known, key=lambda name: order.get(name, -1))]
        self.list.setRowCount(len(self.offered))
        for position, covariate in enumerate(self.offered):
            self._show_line(position, covariate, trial, target)
        lines = min(max(len(self.offered), 1), _MOST_ROWS_IN_VIEW)
        self.list.setFixedHeight(self.list.horizontalHeader().sizeHint().height() + ROW_HEIGHT * lines + 4)

    def _show_line(self, position: int, covariate: Covariate, trial: Table, target: Table) -> None:
        name = covariate.name if covariate.target_name is None else f"{covariate.name} = {covariate.target_name}"
        in_trial, in_target = (
            _("no such column") if column is None else values_as_used(column, covariate, side)
            for side, column in zip(
                SIDES, (trial.find(covariate.name), target.find(covariate.name_in_target)), strict=True
            )
        )
        if trial.has_same_origin(target) and in_trial == in_target:
            in_trial, in_target = _("whole file: {values}").format(values=in_trial), _("the same column")
        for part, text in enumerate((name, kind_name(covariate.kind), in_trial, in_target, _("Adjust…"))):
            item = QTableWidgetItem(text)
            item.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable)
            item.setToolTip(tooltip(text))
            if part == _NAME:
                item.setCheckState(check_state(covariate in self._document.study.covariates))
            if part == _ADJUST:
                item.setForeground(self.palette().link())
            self.list.setItem(position, part, item)

    def _click(self, position: int, part: int) -> None:
        covariate, used = self.offered[position], self._document.study.covariates
        if part == _NAME:
            self._use([each for each in used if each != covariate] if covariate in used else [*used, covariate])
        elif part == _ADJUST:
            self.adjust(covariate)

    def adjust(self, covariate: Covariate) -> None:
        dialog = CovariateDialog(self, self._document, covariate)
        dialog.accepted.connect(lambda: self._replace(covariate, dialog.covariate()))
        dialog.open()

    def _replace(self, old: Covariate, new: Covariate) -> None:
        used = self._document.study.covariates
        self._use([new if each == old else each for each in used] if old in used else [*used, new])

    def _tick_all(self) -> None:
        trial = self._document.findings.tables["trial"]
        self._use([each for each in self.offered if not getattr(trial.find(each.name), "looks_like_identifier", False)])

    def _use(self, covariates: list[Covariate]) -> None:
        """An unticked covariate keeps its adjustments, in case it is ticked again."""
        study = self._document.study
        self._unticked |= {each.name: each for each in study.covariates if each not in covariates}
        self._document.edit(edits.with_covariates(study, covariates))
