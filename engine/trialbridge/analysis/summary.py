"""The first stage's results, where both sides are rows: overlap and the effect."""

from functools import partial

from trialbridge.diagnostics import (
    compare_covariances,
    covariance_notices,
    judge_positivity,
    measure_balance,
    positivity_notices,
)
from trialbridge.estimation.cautions import estimation_notices
from trialbridge.estimation.effects import summarise_effects
from trialbridge.estimation.estimators import capped
from trialbridge.estimation.row_fit import RowFit
from trialbridge.language import _
from trialbridge.progress import Progress
from trialbridge.results import Analysis
from trialbridge.study import Study


def summarise_fit(study: Study, fit: RowFit, progress: Progress) -> Analysis:
    settings, samples, odds = study.estimation, fit.samples, fit.odds
    heartbeat = partial(progress, 0, _("Comparing the two groups"))
    heartbeat()
    positivity, covariance = judge_positivity(fit, heartbeat), compare_covariances(samples, heartbeat)
    weights = None if odds is None else capped(odds[None], samples.trial.weight[None], settings.weight_cap)[0]
    return Analysis(
        study=study,
        rows=samples.rows,
        estimates=summarise_effects(fit, settings.level),
        balance=measure_balance(samples, weights, heartbeat),
        positivity=positivity,
        covariance=covariance,
        warnings=(
            *positivity_notices(positivity),
            *samples.notices,
            *estimation_notices(fit, settings),
            *covariance_notices(covariance),
        ),
        forest_bootstrap_seconds=fit.models.seconds * settings.resamples if settings.learner == "forest" else None,
    )
