"""Making a covariate mean the same in both files: its pairing, its unit and its categories."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QScrollArea, QStackedWidget, QWidget

from trialbridge.language import _
from trialbridge.samples.covariates import MOST_CATEGORIES
from trialbridge.samples.matching import Conversion, conversions, propose_covariate, suggested_conversions
from trialbridge.study import Covariate, Side
from trialbridge.study.base import limits_sentence
from trialbridge.tables import category_key
from trialbridge_app.pages.common.column_options import column_options, kind_name, level_options
from trialbridge_app.state import edits
from trialbridge_app.state.document import Document
from trialbridge_app.state.findings import SIDES, side_name
from trialbridge_app.widgets.basics import column, elided, form, holder, label, row
from trialbridge_app.widgets.choice import Choice
from trialbridge_app.widgets.dialogs import FormDialog
from trialbridge_app.widgets.messages import Banner
from trialbridge_app.widgets.numbers import NumberEdit


def ask_pairing(parent: QWidget, document: Document) -> None:
    tables = document.findings.tables

    def accept() -> None:
        paired = propose_covariate(*(tables[side].column(choices[side].value) for side in SIDES))
        others = [each for each in document.study.covariates if each.name != paired.name]
        document.edit(edits.with_covariates(document.study, [*others, paired]))

    choices = {
        side: Choice(lambda name: dialog.ok.setEnabled(all(each.value for each in choices.values()))) for side in SIDES
    }
    for side, choice in choices.items():
        choice.setPlaceholderText(_("Choose a column"))
        choice.offer(column_options(tables[side]), None)
    guide = label(_("Choose the two columns that record the same thing."))
    dialog: FormDialog = FormDialog(
        parent, _("Pair two columns"), guide, form(*((side_name(side), choices[side]) for side in SIDES))
    )
    dialog.ok.setEnabled(False)
    dialog.accepted.connect(accept)
    dialog.open()


class CovariateDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document, covariate: Covariate) -> None:
        self._original = covariate
        self._label, self._unit = QLineEdit(covariate.label), QLineEdit(covariate.unit)
        self._label.setPlaceholderText(covariate.name)
        self.units, self.categories = _Units(document, covariate), _Categories(document, covariate)
        details = QStackedWidget()
        details.addWidget(self.units)
        details.addWidget(self.categories)
        self.kind = Choice(lambda kind: details.setCurrentIndex(int(kind == "category")))
        self.kind.offer([(kind, kind_name(kind)) for kind in ("number", "category")], covariate.kind)
        details.setCurrentIndex(int(covariate.kind == "category"))
        names = form(
            (_("Name in the report"), self._label), (_("Type"), self.kind), (_("Unit, as in the trial"), self._unit)
        )
        super().__init__(
            parent, _("Adjust “{name}”").format(name=elided(covariate.name, 50)), names, details, width=620
        )

    def covariate(self) -> Covariate:
        named = self._original.but(
            label=self._label.text().strip(), unit=self._unit.text().strip(), kind=self.kind.value
        )
        if named.kind == "number":
            return named.but(**self.units.choices(), trial_recode={}, target_recode={})
        recodes = {f"{side}_recode": self.categories.recode(side) for side in SIDES}
        return named.but(**recodes, target_factor=1.0, target_offset=0.0, squared=False)


class _Units(QWidget):
    def __init__(self, document: Document, covariate: Covariate) -> None:
        super().__init__()
        tables = document.findings.tables
        in_trial, in_target = tables["trial"].find(covariate.name), tables["target"].find(covariate.name_in_target)
        likely = suggested_conversions(in_trial, in_target) if in_trial and in_target else None
        self._factor, self._offset = NumberEdit(_("Factor"), width=110), NumberEdit(_("Offset"), width=110)
        self._factor.committed.connect(self._check_factor)
        self._same = QCheckBox(_("The unit is the same in both files, however different the values look"))
        self._same.setChecked(covariate.same_unit)
        doubt = Banner()
        if likely is not None:
            doubt.tell("", _("The two files' values are so different that their units may differ."), "caution")

        current = Conversion(_("My own"), covariate.target_factor, covariate.target_offset)
        offered = [
            Conversion(_("None"), 1.0),
            *(likely or []),
            *(each for each in conversions() if each not in (likely or [])),
        ]
        known = next(
            (each for each in offered if (each.factor, each.offset) == (current.factor, current.offset)), current
        )
        self.conversion = Choice(self._convert)
        words = {
            each: _("{label} (likely)").format(label=each.label) if each in (likely or []) else each.label
            for each in (*offered, known)
        }
        self.conversion.offer(words.items(), known)
        self._convert(known)
        formula = row(label(_("value ×"), wrap=False), self._factor, label("+", wrap=False), self._offset, None)
        fields = form(
            (side_name("trial"), label(in_trial.summary.text if in_trial else "")),
            (side_name("target"), label(in_target.summary.text if in_target else "")),
            (_("Convert our patients'"), self.conversion),
            (_("That is"), holder(formula)),
        )
        self.setLayout(column(doubt, fields, self._same, None))

    def choices(self) -> dict[str, object]:
        factor = self._factor.value or 1.0
        return {
            "target_factor": factor,
            "target_offset": self._offset.value or 0.0,
            "same_unit": self._same.isChecked(),
        }

    def _check_factor(self) -> None:
        if not self._factor.value or self._factor.value < 0:
            self._factor.complain(limits_sentence(Covariate, "target_factor"))

    def _convert(self, conversion: Conversion) -> None:
        self._factor.show_value(conversion.factor)
        self._factor.complain("")
        self._offset.show_value(conversion.offset + 0.0)


class _Categories(QScrollArea):
    def __init__(self, document: Document, covariate: Covariate) -> None:
        super().__init__()
        tables, names = document.findings.tables, {"trial": covariate.name, "target": covariate.name_in_target}
        levels = {side: dict(level_options(tables[side], names[side], counted=True)) for side in SIDES}
        every_level = list(levels["trial"] | levels["target"])
        self.fields: dict[Side, dict[str, QComboBox]] = {side: {} for side in SIDES}
        lists = []
        for side in SIDES if len(every_level) <= 2 * MOST_CATEGORIES else ():
            recode = {category_key(old): new for old, new in getattr(covariate, f"{side}_recode").items()}
            for level in levels[side]:
                field = self.fields[side][level] = Choice(lambda name: None)
                field.offer([(name, name) for name in every_level], level)
                field.setEditable(True)
                field.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
                field.setCompleter(None)  # type: ignore[arg-type]
                field.setCurrentText(recode.get(category_key(level), level))
            lines = form(
                *(
                    (_("{value} counts as").format(value=elided(levels[side][level], 22)), field)
                    for level, field in self.fields[side].items()
                )
            )
            lists.append(column(label(side_name(side), "heading"), lines, None))
        guide = _("Give the same name to values that mean the same. Values with one name are merged.")
        self.setWidget(holder(column(label(guide), row(*lists, spacing=20))))
        self.setWidgetResizable(True)
        self.setMinimumHeight(210)

    def recode(self, side: Side) -> dict[str, str]:
        names = {level: field.currentText().strip() for level, field in self.fields[side].items()}
        return {level: name for level, name in names.items() if name and name != level}
