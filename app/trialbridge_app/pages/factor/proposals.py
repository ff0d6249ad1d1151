"""Adding a missing factor. The files show which columns only one of them has, and so which pattern fits."""

from collections.abc import Callable
from functools import partial

from trialbridge.language import _
from trialbridge.narrative.parameters import pattern_assumption, pattern_name
from trialbridge.study import Pattern, Scenario
from trialbridge_app.state.document import Document
from trialbridge_app.widgets.basics import Card, button, column, fill, label, row
from trialbridge_app.widgets.choice import Choice, Option


class ProposalsCard(Card):
    def __init__(self, document: Document, add: Callable[[Scenario], None]) -> None:
        super().__init__()
        self._document, self._add = document, add
        self.choices: dict[Pattern, Choice] = {}
        self.body.setSpacing(14)
        patterns: tuple[Pattern, ...] = ("unobserved", "target_only", "trial_only", "proxy")
        for pattern in patterns:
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
        study, (only_in_trial, only_in_target) = self._document.study, self._document.findings.one_sided
        options: dict[Pattern, list[Option]] = {
            "target_only": [(name, name) for name in only_in_target],
            "trial_only": [(name, name) for name in only_in_trial],
            "proxy": [(each.name, each.title) for each in study.covariates if each.kind == "number"],
        }
        for pattern, choice in self.choices.items():
            names = ", ".join(words for _name, words in options[pattern][:20])
            found = _("Choose the proxy: {names}") if pattern == "proxy" else _("Found: {names}")
            choice.setPlaceholderText(found.format(names=names) if names else _("No such column was found"))
            choice.offer(options[pattern], None)
            choice.setEnabled(bool(names))

    def _choose(self, pattern: Pattern, name: str) -> None:
        if pattern == "proxy":
            self._add(Scenario(pattern=pattern, proxy=name, covariate=_("true {name}").format(name=name)))
        else:
            self._add(Scenario(pattern=pattern, covariate=name))
