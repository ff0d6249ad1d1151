"""Warnings about the estimates: what failed, what was altered, and where the intervals may mislead."""

from collections.abc import Iterator
from itertools import combinations
from statistics import NormalDist

import numpy as np

from trialbridge.doubts import doubt_notice
from trialbridge.estimation.bootstrap import interval_rank, standard_error, too_many_failed
from trialbridge.estimation.estimators import ESTIMATORS
from trialbridge.estimation.row_fit import RowFit
from trialbridge.estimation.score_intervals import FEW_EVENTS
from trialbridge.language import _, listed, quoted
from trialbridge.problems import Notice
from trialbridge.samples import Samples
from trialbridge.study import Estimation

SMALL_TRIAL = 200
SMALL_FOREST_TRIAL = 1000
SMALL_TARGET = 30
FEW_CLUSTERS = 100
VERY_FEW_CLUSTERS = 50
_CHANCE_OF_A_FALSE_ALARM = 0.05


def estimator_name(name: str) -> str:
    return {"trial": _("Trial"), "g_formula": _("G-formula"), "ipsw": _("IPSW"), "aipsw": _("AIPSW")}[name]


def estimation_notices(fit: RowFit, settings: Estimation) -> list[Notice]:
    return [
        *_failures(fit, settings),
        *fit.notices,
        *_disagreement(fit),
        *_impossible_risks(fit, settings),
        *_small_samples(fit, settings),
        *_alterations(fit, settings),
    ]


def _failures(fit: RowFit, settings: Estimation) -> Iterator[Notice]:
    for reason in dict.fromkeys(fit.failures.values()):
        names = [name for name in ESTIMATORS if fit.failures.get(name) == reason]
        message = _("There is no estimate from {estimators}. {reason}").format(
            estimators=listed([estimator_name(name) for name in names]), reason=reason
        )
        yield Notice("estimator_failed", message, "effect", serious=settings.estimator in names)
    standing = [name for name in fit.arm_means if name not in fit.failures and fit.intervals[name] != "score"]
    withheld = [name for name in standing if too_many_failed(fit.contrast(name))]
    shaky = [name for name in standing if name not in withheld and np.isnan(fit.contrast(name)).any()]
    if withheld:
        message = _(
            "Over 5% of the resamples could not be fitted for {estimators}, so no interval is given. {remedy}"
        ).format(estimators=listed([estimator_name(name) for name in withheld]), remedy=_remedy(fit.samples))
        yield Notice("interval_withheld", message, "effect", serious=settings.estimator in withheld)
    if shaky:
        message = _(
            "A few resamples could not be fitted for {estimators}; the intervals come from the rest. {remedy}"
        ).format(estimators=listed([estimator_name(name) for name in shaky]), remedy=_remedy(fit.samples))
        yield Notice("resamples_failed", message, "effect")


def _remedy(samples: Samples) -> str:
    return _("The trial has too few patients or clusters for {names} together: use fewer covariates.").format(
        names=listed([quoted(variable.title) for variable in samples.variables])
    )


def _disagreement(fit: RowFit) -> Iterator[Notice]:
    """Estimators share their resamples, so each difference has a standard error of its own."""
    # Chance is not measured while forests are held fixed, nor by resampling a handful of events.
    if fit.settings.holds_forests_fixed or fit.intervals["trial"] == "score":
        return
    pairs = list(combinations([name for name in ESTIMATORS if name not in fit.failures], 2))
    limit = NormalDist().inv_cdf(1 - _CHANCE_OF_A_FALSE_ALARM / 2 / max(len(pairs), 1))
    negligible = 1e-6 * fit.samples.outcome.std()
    gaps = [fit.contrast(first) - fit.contrast(second) for first, second in pairs]
    if any(abs(gap[0]) > limit * standard_error(gap) + negligible for gap in gaps):
        yield doubt_notice("estimators_disagree")


def _impossible_risks(fit: RowFit, settings: Estimation) -> Iterator[Notice]:
    least, most = fit.outcome_kind.bounds
    for name in ESTIMATORS:
        if any(mean < least - 1e-9 or mean > most + 1e-9 for mean in fit.arm_means[name][0]):
            message = (
                _("{estimator} gives a risk below 0% or above 100%, a sign of extreme weights. Do not rely on it.")
                if fit.outcome_kind.is_risk
                else _(
                    "{estimator} gives a mean beyond the outcome's scale, a sign of extreme weights. Do not rely on it."
                )
            ).format(estimator=estimator_name(name))
            yield Notice("impossible_risk", message, "effect", serious=name == settings.estimator)


def _small_samples(fit: RowFit, settings: Estimation) -> Iterator[Notice]:
    samples = fit.samples
    if samples.fewest_events < FEW_EVENTS:
        message = _(
            "An arm has fewer than {count} patients with the outcome, or without it. The estimates are imprecise, and "
            "their intervals come from Newcombe's method, since resampling would make them too narrow."
        )
        yield Notice("few_events", message.format(count=FEW_EVENTS), "effect")
    elif samples.fewest_events < fit.outcome_kind.events_per_column * (fit.bootstrap.design.trial.width - 1):
        message = _(
            "An arm has few patients with the outcome, or few without it, for this many covariates. The "
            "estimates are unstable, and their intervals are only approximate."
        )
        yield Notice("few_events", message, "effect")
    if len(samples.trial) < SMALL_TRIAL:
        message = _("The trial has fewer than {count} patients, so the intervals may be somewhat too narrow.")
        yield Notice("small_trial", message.format(count=SMALL_TRIAL), "effect")
    if samples.target.effective_size < SMALL_TARGET:
        message = _("Our patients number fewer than {count} in effect, so the intervals may be too narrow.")
        yield Notice("small_target", message.format(count=SMALL_TARGET), "effect", serious=True)
    clusters = [each.cluster.max() + 1 for each in (samples.trial, samples.target) if each.cluster is not None]
    if (fewest_clusters := min(clusters, default=FEW_CLUSTERS)) < VERY_FEW_CLUSTERS:
        message = _("There are fewer than {count} clusters, so the intervals are likely to be too narrow.")
        yield Notice("few_clusters", message.format(count=VERY_FEW_CLUSTERS), "effect", serious=True)
    elif fewest_clusters < FEW_CLUSTERS:
        message = _("There are fewer than {count} clusters, so the intervals may be somewhat too narrow.")
        yield Notice("few_clusters", message.format(count=FEW_CLUSTERS), "effect")
    if fit.settings.holds_forests_fixed:
        yield from _fixed_forests(samples, settings)
    if interval_rank(settings.resamples, settings.level) < 5:
        message = _("There are too few resamples to place the ends of the intervals well. Use more.")
        yield Notice("few_resamples", message, "effect", serious=True)


def _fixed_forests(samples: Samples, settings: Estimation) -> Iterator[Notice]:
    if len(samples.trial) < SMALL_FOREST_TRIAL:
        message = _(
            "With forests and fewer than {count:,} trial patients, the influence-function interval can be too "
            "narrow. Prefer the linear learner, or the full bootstrap."
        ).format(count=SMALL_FOREST_TRIAL)
        yield Notice("forest_small_trial", message, "effect", serious=True)
    if settings.missing_outcomes == "weight" and any(samples.unknown):
        message = _(
            "With forests and weights for patients who were lost, the influence-function interval can be too narrow. "
            "Prefer the linear learner, or the full bootstrap."
        )
        yield Notice("forest_weighted_loss", message, "effect")
    if settings.estimator != "aipsw":
        message = _(
            "With forests, only AIPSW has a quick interval, so the main estimate has none. Make AIPSW the main "
            "estimator, or run the full bootstrap."
        )
        yield Notice("forest_no_interval", message, "effect", serious=True)


def _alterations(fit: RowFit, settings: Estimation) -> Iterator[Notice]:
    samples = fit.samples
    if any(each.reason == "trimmed" for each in samples.target.exclusions):
        message = _(
            "Our patients were restricted to those whom the trial covers. Every result is about that narrower "
            "group, and says nothing of the patients left out."
        )
        yield Notice("trimmed", message, "overlap", serious=True)
    if settings.weight_cap is not None:
        message = _(
            "Weights were capped at {cap:g} times their mean. That steadies IPSW and AIPSW, but can pull them "
            "towards the trial's own result."
        ).format(cap=settings.weight_cap)
        yield Notice("weights_capped", message, "effect")
    if not settings.normalize_weights:
        message = _(
            "The weights are not normalized, as in the original paper. IPSW then depends on where the outcome's "
            "zero lies, and can be far off."
        )
        yield Notice("unnormalized_weights", message, "effect", serious=settings.estimator == "ipsw")
    if len(fit.bootstrap.fillings) > 1:
        message = _(
            "Missing covariates were imputed {count} times. This assumes that whether a value is missing "
            "depends only on what was recorded. The diagnostics use the first imputation."
        ).format(count=settings.imputations)
        yield Notice("imputed", message, "variables")
    if (typed := samples.treatment_probability) is not None:
        expected_error = np.sqrt(typed * (1 - typed) / len(samples.trial))
        if abs(samples.treated.mean() - typed) > 3 * expected_error:
            message = _("The typed probability of treatment, {typed:g}, is far from the share actually treated.")
            yield Notice("probability_mismatch", message.format(typed=typed), "effect", serious=True)
