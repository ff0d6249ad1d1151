"""The sensitivity stages of an analysis. A scenario that is refused leaves the others standing."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

from trialbridge.analysis import keys
from trialbridge.analysis.memo import Memo, part_if_any
from trialbridge.estimation.fit import Fit
from trialbridge.language import _
from trialbridge.privacy import Privacy
from trialbridge.problems import InputError, Notice
from trialbridge.progress import Progress, silent
from trialbridge.results import Flow, Joint, Results, Rows, ScenarioBasis, ScenarioResult
from trialbridge.sensitivity.basis import describe_basis
from trialbridge.sensitivity.benchmarks import FittedBenchmarks, fit_benchmarks
from trialbridge.sensitivity.factor import recording_side
from trialbridge.sensitivity.fitted import FittedScenario
from trialbridge.sensitivity.joint import TrialFactors, contributors, fit_trial_factors, joint_effect
from trialbridge.sensitivity.scenarios import (
    Unadjusted,
    check_scenario,
    evaluate_scenario,
    fit_scenario,
    imputation_notices,
    scenario_notices,
)
from trialbridge.study import Study
from trialbridge.study.model import MOST_SCENARIOS


class ScenarioStages:
    def __init__(self) -> None:
        self._benchmarks = Memo[FittedBenchmarks]()
        self._fitted = Memo[FittedScenario](2 * MOST_SCENARIOS)
        self._evaluated = Memo[ScenarioResult](2 * MOST_SCENARIOS)
        self._trial_factors = Memo[TrialFactors]()

    def added_to(self, results: Results, fit: Fit, key: Hashable, progress: Progress | None) -> Results:
        study = results.study
        if not study.sensitivity:
            return results
        if results.main.estimate is None:
            message = _(
                "The sensitivity analysis was not run, because the main estimator has no estimate to adjust. "
                "Mend that, or make another estimator the main one."
            )
            return replace(
                results, warnings=(*results.warnings, Notice("no_sensitivity", message, "sensitivity", True))
            )

        estimator, level = study.estimation.estimator, study.estimation.level
        measured = self._benchmarks.get(
            (key, estimator), partial(fit_benchmarks, fit, estimator), part_if_any(progress, 0, 0.5)
        )
        start = Unadjusted.of(study, fit, measured.summary(level))
        privacy = Privacy(study.report.small_count)
        context = key, estimator, level, privacy, study.trial.important_difference
        fitted: dict[int, FittedScenario] = {}
        bases: dict[int, ScenarioBasis] = {}
        refused: dict[int, InputError] = {}
        done: list[ScenarioResult] = []
        for index, scenario in enumerate(study.sensitivity):
            share = [0.5 + 0.5 * each / len(study.sensitivity) for each in (index, index + 1)]
            try:
                check_scenario(scenario, study)
                fitted[index] = self._fitted.get(
                    (key, keys.scenario_key(scenario)),
                    partial(fit_scenario, scenario, fit),
                    # With nothing recorded there is nothing to fit, so nobody need wait.
                    silent if scenario.pattern == "unobserved" else part_if_any(progress, *share),
                )
                bases[index] = describe_basis(
                    scenario,
                    fitted[index],
                    start.benchmarks,
                    measured.effect_variance,
                    results.covariance,
                    level,
                    privacy,
                )
                done.append(self._evaluate(context, index, fitted[index], bases[index], start))
            except InputError as refusal:
                field = f"sensitivity.{index}.{refusal.field}"
                refused[index] = InputError(refusal.code, refusal.cause, refusal.remedy, field)

        notices = [*measured.notices, *(notice for each in fitted.values() for notice in each.notices)]
        notices += [notice for result in done for notice in scenario_notices(result, study)]
        notices += imputation_notices(done, fit)
        joint = self._joint(done, fitted, start, fit, key, notices, part_if_any(progress, 1, 1))
        return replace(
            results,
            rows=_with_factor_decisions(results.rows, study, fitted),
            benchmarks=start.benchmarks,
            sensitivity=tuple(done),
            joint=joint,
            warnings=tuple(dict.fromkeys([*results.warnings, *notices])),
            bases=bases,
            refused_scenarios=refused,
        )

    def _evaluate(
        self, context: Hashable, index: int, fitted: FittedScenario, basis: ScenarioBasis, start: Unadjusted
    ) -> ScenarioResult:
        """Quick, but remembered all the same, so that dragging one scenario costs nothing for the others."""
        key = context, index, start.study.sensitivity[index]
        return self._evaluated.get(key, lambda _progress: evaluate_scenario(index, fitted, basis, start), silent)

    def _joint(
        self,
        done: list[ScenarioResult],
        fitted: dict[int, FittedScenario],
        start: Unadjusted,
        fit: Fit,
        key: Hashable,
        notices: list[Notice],
        progress: Progress | None,
    ) -> Joint | None:
        members = contributors(done)
        if not members:
            return None
        in_trial = [each.scenario for each in members if each.scenario.pattern == "trial_only"]
        together = None
        if len(in_trial) > 1:
            try:
                together = self._trial_factors.get(
                    (key, *map(keys.scenario_key, in_trial)),
                    partial(fit_trial_factors, in_trial, fit),
                    progress,
                )
            except InputError as refusal:
                message = _("The factors cannot be combined. {cause}").format(cause=refusal.cause)
                notices.append(Notice("no_joint_bias", message, "sensitivity"))
                return None
        return joint_effect(members, fitted, together, start)


def _with_factor_decisions(rows: Rows, study: Study, fitted: dict[int, FittedScenario]) -> Rows:
    def extended(flow: Flow, side: str) -> Flow:
        more = [
            decision
            for index, each in fitted.items()
            if recording_side(study.sensitivity[index]) == side
            for decision in each.decisions
        ]
        return replace(flow, decisions=tuple(dict.fromkeys([*flow.decisions, *more])))

    return replace(
        rows, trial_flow=extended(rows.trial_flow, "trial"), target_flow=extended(rows.target_flow, "target")
    )
