"""Saying how long each patient was followed, and what each value of their status means."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QWidget

from trialbridge.language import _
from trialbridge.matching.vocabulary import split_words
from trialbridge.preparing import free_name
from trialbridge.samples.outcomes.follow_up import looks_like_follow_up, marks_censoring
from trialbridge.study import Derivation, OwnOutcomes, Side, Study, Trial
from trialbridge.tables import category_key
from trialbridge_app.pages.common.column_options import column_options, outcome_values, with_unknown_values
from trialbridge_app.state import edits
from trialbridge_app.state.document import Document
from trialbridge_app.widgets.basics import elided, form, label, show_text
from trialbridge_app.widgets.choice import Choice
from trialbridge_app.widgets.dialogs import FormDialog
from trialbridge_app.widgets.meanings import Meanings

EVENT, COMPETING, CENSORED, NOT_KNOWN = range(4)


class FollowUpDialog(FormDialog):
    def __init__(
        self,
        parent: QWidget,
        document: Document,
        status: str,
        keys: Trial | OwnOutcomes,
        apply: Callable[[Study, dict[str, Any], str], Study],
    ) -> None:
        """`apply` is given the study, the keys that were chosen, and the unit of time."""
        self._side: Side = "trial" if isinstance(keys, Trial) else "target"
        self._document, self._status, self._apply_keys = document, status, apply
        self._table = table = document.findings.tables[self._side]
        column, unknown = table.column(status), edits.column_choices(document.study, self._side, status).missing
        self._dates = [each.name for each in table.columns if each.kind == "date"]
        self.time, self.start, self.unit = Choice(self._choose_time), Choice(self._update), Choice(self._update)
        for field, name in ((self.time, "time"), (self.start, "start"), (self.unit, "unit")):
            field.setObjectName(f"follow_up.{name}")
            field.setPlaceholderText(_("Choose…"))
        likely = next((each.name for each in table.columns if looks_like_follow_up(each, column)), None)
        self.time.offer([each for each in column_options(table) if each[0] != status], keys.time or likely)
        self.start.offer([(each, each) for each in self._dates], None)
        self._units = _("minutes"), _("hours"), _("days"), _("weeks"), _("months"), _("years")
        is_unit_known = keys.time is not None and self._side == "trial"
        self.unit.offer(
            [(each, each) for each in self._units], document.study.trial.time_unit if is_unit_known else None
        )

        values = outcome_values(document, self._side, status)
        named = ((EVENT, keys.events), (COMPETING, keys.competing), (CENSORED, keys.censored), (NOT_KNOWN, unknown))
        # A column called "censored" says yes where there was no event.
        is_trusted = keys.time is not None or not marks_censoring(column)
        given = {category_key(value): meaning for meaning, each in named for value in each if is_trusted}
        others = [each for each in values if category_key(each) not in given]
        rest = CENSORED if len(others) == 1 and EVENT in given.values() else None
        meanings = _("The event"), _("A competing event"), _("No event so far"), _("Not known")
        self.meanings = Meanings(values, meanings, lambda value: given.get(category_key(value), rest), self._update)
        self._form = form((_("Time followed, or date of the end"), self.time), (_("Counted from"), self.start))
        self._form.addRow(_("The times are in"), self.unit)
        self._mismatch = label(look="problem")
        guide = _(
            "Say what each value means. A competing event, such as death from another cause, makes the event "
            "impossible. “No event so far” is for patients whose follow-up simply ended."
        )
        title = _("The time to the event in “{name}”").format(name=elided(status, 40))
        super().__init__(parent, title, self._form, self._mismatch, label(guide), self.meanings, width=660)
        if is_unit_known:
            self._update()
        else:
            self._choose_time(self.time.value)
        self.accepted.connect(self._apply)

    @property
    def _unit(self) -> str | None:
        return _("days") if self.time.value in self._dates else self.unit.value

    def _choose_time(self, name: str | None) -> None:
        self.unit.pick(next((each for each in self._units if each in split_words(name or "")), None))
        self._update()

    def _update(self, _chosen: object = None) -> None:
        is_date, wanted = self.time.value in self._dates, self._document.study.trial.time_unit
        self._form.setRowVisible(self.start, is_date)
        self._form.setRowVisible(self.unit, not is_date)
        differs = self._side == "target" and wanted in self._units and self._unit not in (None, wanted)
        mismatch = _(
            "The trial's times are in {unit}. Work out a column in {unit} on the Variables page, and choose it."
        )
        show_text(self._mismatch, mismatch.format(unit=wanted) if differs else "")
        has_time = self.time.value and self._unit and (not is_date or self.start.value not in (None, self.time.value))
        self.ok.setEnabled(bool(has_time and not differs and self.meanings.is_settled and self.meanings.values(EVENT)))

    def _apply(self) -> None:
        study, time, values = self._document.study, self.time.value, self.meanings.values
        if time in self._dates:
            dates, time = (self.start.value, time), free_name(self._table, _("Days followed"))
            study = edits.with_derived(study, self._side, {time: Derivation(days_between=dates)})
        events = values(EVENT) if values(EVENT)[1:] else values(EVENT)[0]
        keys = {"time": time, "event": events, "competing": values(COMPETING), "censored": values(CENSORED)}
        study = with_unknown_values(study, self._side, self._status, values(NOT_KNOWN))
        self._document.edit(self._apply_keys(study, keys, self._unit or ""))
