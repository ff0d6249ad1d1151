"""The costly step: every estimator, on the data and on each resample."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from trialbridge.arrays import Floats
from trialbridge.estimation.bootstrap import Bootstrap, Draws, Statistic
from trialbridge.estimation.design import Design, build_design
from trialbridge.estimation.estimators import ESTIMATORS, arm_means, outcome_model, point_estimate, selection_model
from trialbridge.estimation.regressors import Heartbeat
from trialbridge.language import _
from trialbridge.problems import InputError, Notice
from trialbridge.progress import Progress, part
from trialbridge.samples import Samples, impute, trimmed
from trialbridge.samples.support import SCORE_ROUNDING, outside_range
from trialbridge.study import Estimation, Estimator
from trialbridge.waiting import wait_for


@dataclass(frozen=True, eq=False)
class Fit:
    bootstrap: Bootstrap
    arm_means: Mapping[str, Draws]
    """For "trial" and each estimator: the means under control and under treatment."""
    failures: Mapping[str, str]
    """Why an estimator has no estimate, with the remedy."""
    trial_score: Floats
    target_score: Floats
    has_weights: bool
    notices: tuple[Notice, ...]
    seconds_per_fit: float

    @property
    def samples(self) -> Samples:
        """With no gaps: the first completion, where values are imputed."""
        return self.bootstrap.design.samples

    @property
    def settings(self) -> Estimation:
        return self.bootstrap.settings

    @property
    def holds_forests_fixed(self) -> bool:
        return self.settings.learner == "forest" and self.settings.forest_interval == "influence"

    def contrast(self, name: str) -> Draws:
        """Treated less control, as resampled."""
        return self.arm_means[name][:, 1] - self.arm_means[name][:, 0]

    def on_first_completion(self, estimator: Estimator, heartbeat: Heartbeat) -> float:
        """What to compare a refit of the design with. Where values are imputed, the pooled estimate is no match."""
        if len(self.bootstrap.fillings) > 1:
            return point_estimate(self.bootstrap.design, self.settings, estimator, heartbeat)
        return float(self.contrast(estimator)[0])

    def has_honest_draws(self, name: str) -> bool:
        """Only AIPSW's error is, to first order, free of the error in forests that are held fixed."""
        return not self.holds_forests_fixed or name in ("trial", "aipsw")

    def for_intervals(self, name: str, draws: Draws) -> Draws:
        """`draws` of an estimator, with every resample marked as failed if they would understate its error."""
        return draws if self.has_honest_draws(name) else np.concatenate([draws[:1], draws[1:] * np.nan])


def fit_estimators(samples: Samples, settings: Estimation, progress: Progress) -> Fit:
    if settings.learner == "forest" or settings.missing_values == "impute":
        # The import takes a second or more, during which Cancel must still work.
        wait_for(_import_learners, lambda share, activity: progress(0, _("Preparing the models")))
    if settings.trim:
        samples = _trim_to_score(samples, settings, part(progress, 0, 0.05))
    fillings = impute(samples, settings.imputations, settings.seed, part(progress, 0.05, 0.15))
    activity = _("Estimating the effect")
    bootstrap = Bootstrap.of(samples, fillings, settings, lambda: progress(0.15, activity))
    failures: dict[str, str] = {}
    notices: list[Notice] = []
    first: list[tuple[Floats, Floats, float]] = []

    def prepare(design: Design, heartbeat: Heartbeat) -> Statistic:
        started = time.perf_counter()
        outcome = outcome_model(design, settings, heartbeat)
        selection = selection_model(design, settings, heartbeat)
        if not first:
            first.append((selection.trial_score, selection.target_score, time.perf_counter() - started))
        for model, needed_by in ((outcome, ("g_formula", "aipsw")), (selection, ("ipsw", "aipsw"))):
            notices.extend(model.notices)
            failures.update(dict.fromkeys(needed_by if model.failure else (), model.failure))
        return lambda batch: arm_means(batch, outcome, selection, settings)

    means = bootstrap.run(prepare, part(progress, 0.15, 1), activity)
    for name in ESTIMATORS:
        if np.isnan(means[name][0]).any():
            failures.setdefault(name, _("Its models could not be fitted. Use fewer covariates, or more clusters."))
    if len(failures) == len(ESTIMATORS):
        reasons = " ".join(dict.fromkeys(failures.values()))
        raise InputError("no_estimate", _("No estimate for our patients can be made."), reasons, "covariates")
    trial_score, target_score, seconds = first[0]
    unique_notices = tuple({notice.code: notice for notice in notices}.values())
    return Fit(bootstrap, means, failures, trial_score, target_score, "ipsw" not in failures, unique_notices, seconds)


def _import_learners() -> None:
    import sklearn.linear_model
    import sklearn.tree  # noqa: F401


def _trim_to_score(samples: Samples, settings: Estimation, progress: Progress) -> Samples:
    """Leave out those whose every covariate is within the trial's range, but not their combination."""
    heartbeat = partial(progress, 1, _("Finding whom the trial covers"))
    completed = impute(samples, 1, settings.seed, progress)[0].applied_to(samples)
    selection = selection_model(build_design(completed, settings.interactions, heartbeat), settings, heartbeat)
    outside = np.logical_or(*outside_range(selection.trial_score, selection.target_score, SCORE_ROUNDING))
    heartbeat()
    return trimmed(samples, (outside, _("Outside the trial in the combination of covariates")))
