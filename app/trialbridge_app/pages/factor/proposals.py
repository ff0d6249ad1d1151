"""Adding a missing factor. The files show which columns only one of them has, and so which pattern fits."""

from collections.abc import Callable
from functools import partial
from typing import get_args

from trialbridge.language import _
from trialbridge.narrative.parameters import pattern_assumption, pattern_name
from trialbridge.study import Pattern, Scenario
from trialbridge_app.pages.common.column_options import column_options, proxy_options
from trialbridge_app.state.document import Document
from trialbridge_app.state.findings import SIDES
from trialbridge_app.widgets.basics import Card, button, column, fill, label, row
from trialbridge_app.widgets.choice import Choice, Option


class ProposalsCard(Card):
    def __init__(self, document: Document, add: Callable[[Scenario], None]) -> None:
        super().__init__()
        self._document, self._add = document, add
        self.choices: dict[Pattern, Choice] = {}
        self.body.setSpacing(14)
        for pattern in get_args(Pattern):
            words = column(
                label(pattern_name(pattern), "heading"), label(pattern_assumption(pattern), "note"), spacing=1
            )
            if pattern == "unobserved":
                control = button(
                    _("Describe the factor"), lambda: add(Scenario(pattern="unobserved")), "primary", pattern
                )
                fill(self.body, row(words, row(control, None), spacing=24, shares=(3, 2)))
            else:
                self.choices[pattern] = Choice(partial(self._choose, pattern), pattern_name(pattern))
                fill(self.body, row(words, self.choices[pattern], spacing=24, shares=(3, 2)))

    def refresh(self) -> None:
        study, findings = self._document.study, self._document.findings
        patterns: tuple[Pattern, Pattern] = ("trial_only", "target_only")
        for pattern, side, found in zip(patterns, SIDES, findings.one_sided, strict=True):
            # A column that both files have can still be read from one of them only, say if the other's is unreliable.
            used = {study.trial.treatment, study.trial.outcome, *found}
            used |= {each.name if side == "trial" else each.name_in_target for each in study.covariates}
            others = [
                (name, _("{name} (in both files)").format(name=name))
                for name, _words in column_options(findings.tables[side])
                if name not in used and all(table.find(name) for table in findings.tables.values())
            ]
            prompt = _("Found: {names}").format(names=", ".join(found[:20])) if found else _("No such column was found")
            self._offer(pattern, [*((name, name) for name in found), *others], prompt)
        numeric = proxy_options(study)
        self._offer("proxy", numeric, _("Choose the proxy") if numeric else _("No covariate is a number"))

    def _offer(self, pattern: Pattern, options: list[Option], prompt: str) -> None:
        choice = self.choices[pattern]
        choice.setPlaceholderText(prompt)
        choice.offer(options, None)
        choice.setEnabled(bool(options))

    def _choose(self, pattern: Pattern, name: str) -> None:
        if pattern == "proxy":
            self._add(Scenario(pattern=pattern, proxy=name, covariate=_("true {name}").format(name=name)))
        else:
            self._add(Scenario(pattern=pattern, covariate=name))
