"""The stages that set the effect against our own outcomes, and against the trial's own result."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

from trialbridge.analysis.evidence import evidence_of
from trialbridge.analysis.memo import Memo
from trialbridge.analysis.naming import named
from trialbridge.analysis.staging import Staging
from trialbridge.diagnostics.reality import CheckedReality
from trialbridge.estimation.fit import Fit
from trialbridge.problems import InputError
from trialbridge.progress import silent
from trialbridge.results import Analysis, Comparison


class CheckStages:
    def __init__(self) -> None:
        self._reality = Memo[CheckedReality]()
        self._comparison = Memo[Comparison | None]()

    def added_to(self, results: Analysis, fit: Fit, key: Hashable, staging: Staging) -> Analysis:
        study, own = results.study, results.study.target.own_outcomes
        if results.main.estimate is None:
            return results
        key, evidence = (key, study.estimation), evidence_of(study)
        comparison = staging.get("reasons", self._comparison, key, partial(evidence.compare, fit, study.estimation))
        results = replace(results, comparison=named(comparison, study))
        if own is None:
            return results
        key, check = (key, own.model_dump_json()), partial(evidence.check_reality, own, fit, study.estimation)
        try:
            # A typed figure needs no fitting.
            found = staging.get("reality", self._reality, key, check) if own.column else check(silent)
        except InputError as refusal:
            return replace(results, refused_reality_check=refusal)
        if found is None:
            return results
        return replace(
            results,
            rows=results.rows.noting("target", found.decisions),
            reality_check=found.check,
            warnings=tuple(dict.fromkeys((*results.warnings, *found.notices))),
        )
