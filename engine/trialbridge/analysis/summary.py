"""The first stage's results, where both sides are rows: overlap, the effect, and the checks on the trial."""

from functools import partial

from trialbridge.diagnostics import (
    compare_covariances,
    covariance_notices,
    judge_positivity,
    measure_balance,
    positivity_notices,
)
from trialbridge.diagnostics.influence import influence_notices, influential_rows
from trialbridge.diagnostics.trial import arm_notices, loss_notices
from trialbridge.estimation.cautions import estimation_notices
from trialbridge.estimation.effects import summarise_effects
from trialbridge.estimation.estimators import capped
from trialbridge.estimation.row_fit import RowFit
from trialbridge.language import _
from trialbridge.progress import Progress, part
from trialbridge.results import Analysis
from trialbridge.study import Study


def summarise_fit(study: Study, fit: RowFit, progress: Progress) -> Analysis:
    settings, samples, odds = study.estimation, fit.samples, fit.odds
    heartbeat = partial(progress, 0, _("Comparing the two groups"))
    heartbeat()
    positivity, covariance = judge_positivity(fit, heartbeat), compare_covariances(samples, heartbeat, settings.seed)
    weights = None if odds is None else capped(odds[None], samples.trial.weight[None], settings.weight_cap)[0]
    influential = influential_rows(study, fit, part(progress, 0, 0))
    return Analysis(
        study=study,
        rows=samples.rows,
        estimates=summarise_effects(fit, settings.level),
        balance=measure_balance(samples, weights, heartbeat),
        positivity=positivity,
        covariance=covariance,
        influential=influential,
        warnings=(
            *positivity_notices(positivity),
            *arm_notices(fit, part(progress, 0, 0)),
            *influence_notices(influential),
            *loss_notices(samples),
            *samples.notices,
            *estimation_notices(fit, settings),
            *covariance_notices(covariance),
        ),
        forest_bootstrap_seconds=fit.models.seconds * settings.resamples if settings.learner == "forest" else None,
    )
