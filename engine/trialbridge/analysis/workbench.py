"""The stages of an analysis, each redone only when what it depends on has changed."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from trialbridge.analysis import keys
from trialbridge.analysis.memo import Memo, part_if_any
from trialbridge.analysis.scenarios import ScenarioStages
from trialbridge.diagnostics import (
    balance_notices,
    compare_covariances,
    covariance_notices,
    judge_positivity,
    measure_balance,
    positivity_notices,
)
from trialbridge.estimation.cautions import estimation_notices
from trialbridge.estimation.effects import effect_notices, summarise_effects
from trialbridge.estimation.estimators import capped
from trialbridge.estimation.fit import Fit, fit_estimators
from trialbridge.language import _
from trialbridge.privacy import Privacy
from trialbridge.problems import InputError, Notice
from trialbridge.progress import Progress
from trialbridge.results import Results, Rows
from trialbridge.samples import Samples, build_samples, disclosed_rows, unfinished
from trialbridge.study import Side, Source, Study
from trialbridge.tables import Table, load_table


class Workbench:
    """Analyses a study as it is edited.

    Each method takes a `progress`. Given `None` instead, it does no slow work: it answers from what is
    already fitted, or raises `NotFitted`. That form is safe to call while another thread is fitting.
    """

    def __init__(self) -> None:
        self._files = Memo[Table](2)
        self._tables = Memo[Table](2)
        self._samples = Memo[Samples]()
        self._fits = Memo[Fit]()
        self._summaries = Memo[Results]()
        self._scenarios = ScenarioStages()

    def table(self, study: Study, side: Side, progress: Progress | None) -> Table:
        return self._table(study, side, progress)[1]

    def try_files_again(self) -> None:
        """A file may be refused for a passing reason, such as being locked."""
        self._tables.forget_refusals()

    def samples(self, study: Study, progress: Progress | None) -> Samples:
        return self._sampled(study, progress)[1]

    def rows(self, study: Study, progress: Progress | None) -> tuple[Rows, tuple[Notice, ...]]:
        """Every count before any fitting, none suppressed: for the screen of someone who holds the data."""
        samples = self.samples(study, progress)
        return disclosed_rows(samples, Privacy(0)), (*_changed_files(study, samples), *samples.notices)

    def results(self, study: Study, progress: Progress | None) -> Results:
        if progress is None:
            return self._results(study, None)
        # The last digits of a sum depend on how many threads share it, so the linear algebra gets one.
        with threadpool_limits(limits=1):
            return self._results(study, progress)

    def _table(self, study: Study, side: Side, progress: Progress | None) -> tuple[Hashable, Table]:
        source: Source = getattr(study, side)
        key = keys.table_key(source)

        def interpret(progress: Progress) -> Table:
            try:
                return self._files.get(key[0], partial(load_table, source), progress).with_choices(source.columns)
            except InputError:
                self._files.forget_refusals()
                raise

        try:
            return key, self._tables.get(key, interpret, progress)
        except InputError as refusal:
            # One file may serve both sides, so the remembered refusal must not keep the first one's name.
            refusal.field = f"{side}.{refusal.field.removeprefix('trial.').removeprefix('target.') or 'file'}"
            raise

    def _sampled(self, study: Study, progress: Progress | None) -> tuple[Hashable, Samples]:
        if refusal := unfinished(study):
            raise refusal
        trial_key, trial = self._table(study, "trial", part_if_any(progress, 0, 0.4))
        target_key, target = self._table(study, "target", part_if_any(progress, 0.4, 0.8))
        key = keys.samples_key(study, (trial_key, target_key))
        return key, self._samples.get(key, partial(build_samples, study, trial, target), part_if_any(progress, 0.8, 1))

    def _results(self, study: Study, progress: Progress | None) -> Results:
        fitted = 0.5 if study.sensitivity else 0.95
        samples_key, samples = self._sampled(study, part_if_any(progress, 0, 0.15))
        key = keys.fit_key(study, samples_key)
        fit = self._fits.get(
            key, lambda each: fit_estimators(samples, study.estimation, each), part_if_any(progress, 0.15, fitted)
        )
        summary_key: Hashable = (key, study.estimation, study.report.small_count)
        summary = self._summaries.get(summary_key, _summariser(study, fit), part_if_any(progress, fitted, fitted))
        warnings = (*_study_notices(study), *_changed_files(study, samples), *summary.warnings)
        results = replace(summary, study=study, warnings=warnings)
        return self._scenarios.added_to(results, fit, key, part_if_any(progress, fitted, 1))


def _summariser(study: Study, fit: Fit) -> Callable[[Progress], Results]:
    def summarise(progress: Progress) -> Results:
        privacy, settings, samples = Privacy(study.report.small_count), study.estimation, fit.samples
        heartbeat = partial(progress, 0, _("Comparing the two groups"))
        heartbeat()
        positivity = judge_positivity(fit, privacy, heartbeat)
        covariance = compare_covariances(samples, privacy, heartbeat)
        weights = None
        if fit.has_weights:
            weights = capped(np.exp(-fit.trial_score)[None], samples.trial.weight[None], settings.weight_cap)[0]
        balance = measure_balance(samples, weights, privacy, heartbeat)
        return Results(
            study=study,
            rows=disclosed_rows(samples, privacy),
            estimates=summarise_effects(fit, settings.level, privacy),
            balance=balance,
            positivity=positivity,
            covariance=covariance,
            benchmarks=(),
            sensitivity=(),
            joint=None,
            warnings=(
                *positivity_notices(positivity),
                *samples.notices,
                *estimation_notices(fit, settings),
                *effect_notices(fit, privacy),
                *covariance_notices(covariance),
                *balance_notices(samples, balance, privacy),
            ),
            forest_bootstrap_seconds=fit.seconds_per_fit * settings.resamples if settings.learner == "forest" else None,
        )

    return summarise


def _study_notices(study: Study) -> list[Notice]:
    if not study.synthetic:
        return []
    message = _("The data are synthetic: made up by a computer for teaching. They say nothing about real patients.")
    return [Notice("synthetic_data", message, "data", serious=True)]


def _changed_files(study: Study, samples: Samples) -> list[Notice]:
    message = _("“{file}” has changed since this study was saved, so the results may differ from those seen then.")
    changed = {
        patients.table.file_name
        for source, patients in ((study.trial, samples.trial), (study.target, samples.target))
        if source.sha256 and source.sha256.lower() != patients.table.sha256
    }
    return [Notice("file_changed", message.format(file=name), "data", serious=True) for name in sorted(changed)]
