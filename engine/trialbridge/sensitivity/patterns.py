"""Fitting the patterns in which the factor itself is missing from one source or both (Procedures 1 to 4)."""

from collections.abc import Sequence

import numpy as np

from trialbridge.arrays import Floats
from trialbridge.estimation.bootstrap import Draws, Statistic
from trialbridge.estimation.design import Design
from trialbridge.estimation.estimators import point_estimate
from trialbridge.estimation.fit import Fit
from trialbridge.estimation.regressors import Heartbeat
from trialbridge.estimation.resampling import Batch
from trialbridge.language import _
from trialbridge.problems import InputError
from trialbridge.progress import Progress, part
from trialbridge.results import Imputation
from trialbridge.sensitivity.factor import Recorded, read_factor, unrecorded_factor
from trialbridge.sensitivity.fitted import FittedScenario
from trialbridge.sensitivity.landscapes import Curve, Plane
from trialbridge.sensitivity.projection import Projection, relevance
from trialbridge.sensitivity.robinson import Robinson
from trialbridge.sensitivity.suggestion import suggest_strength
from trialbridge.study import Scenario, Side


def fit_unobserved(scenario: Scenario, fit: Fit, progress: Progress) -> FittedScenario:
    """The factor is taken to be independent of the covariates, so they explain none of its shift."""
    return FittedScenario(
        unrecorded_factor(scenario),
        lambda estimate, level: _strength_map(estimate, np.zeros_like(estimate), level),
    )


def fit_target_only(scenario: Scenario, fit: Fit, progress: Progress) -> FittedScenario:
    recorded = read_factor(scenario, fit.samples, "target")
    slopes = _checked_slopes(scenario, fit, "target", recorded, progress)

    def prepare(design: Design, heartbeat: Heartbeat) -> Statistic:
        projection = Projection(design, "target", recorded.values, recorded.known)
        return lambda batch: {"c": recorded.sd * projection.explained_shift(batch, projection.fit(batch)[0])}

    explained = fit.bootstrap.run(prepare, part(progress, 0, 0.7), fitting(scenario))["c"]
    partial_f, suggested = suggest_strength(scenario, fit, recorded, part(progress, 0.7, 1))
    return FittedScenario(
        recorded.factor,
        lambda estimate, level: _strength_map(estimate, explained, level),
        explained_shift=float(explained[0]),
        rarest_count=recorded.rarest_count,
        imputation=_imputation(fit, "target", recorded, slopes, lambda: progress(1, fitting(scenario))),
        partial_f=partial_f,
        suggested_strength=suggested,
        relevance=relevance(fit.bootstrap.design, slopes),
        notices=recorded.notices,
        decisions=recorded.decisions,
    )


def fit_trial_only(scenario: Scenario, fit: Fit, progress: Progress) -> FittedScenario:
    """τ(μ) = δ₀ + δᵀ(the target's mean of X) + δ_U μ."""
    recorded = read_factor(scenario, fit.samples, "trial")
    slopes = _checked_slopes(scenario, fit, "trial", recorded, progress)
    at_trial_mean, strengths = fit_in_trial([recorded], scenario, fit, progress)
    design = fit.bootstrap.design
    explained = recorded.sd * slopes @ (design.target_gram[0] - design.trial_gram[0])

    def effect(mean: Floats, estimate: Floats, base: Floats, strength: Floats) -> Floats:
        return base + strength * (mean - recorded.mean)

    return FittedScenario(
        recorded.factor,
        # τ(μ) does not involve the estimate, so a resample in which that failed still counts.
        lambda estimate, level: Curve(
            "target_mean",
            effect,
            np.full_like(estimate, estimate[0]),
            [at_trial_mean, strengths[:, 0]],
            level,
        ),
        explained_shift=float(explained),
        rarest_count=recorded.rarest_count,
        strength=strengths[:, 0],
        imputation=_imputation(fit, "trial", recorded, slopes, lambda: progress(1, fitting(scenario))),
        notices=recorded.notices,
        decisions=recorded.decisions,
    )


def fit_in_trial(factors: Sequence[Recorded], scenario: Scenario, fit: Fit, progress: Progress) -> tuple[Draws, Draws]:
    """Robinson on the covariates and the factors.

    Returns the target's effect if the factors had their trial means, and each factor's strength.
    """

    def prepare(design: Design, heartbeat: Heartbeat) -> Statistic:
        width = design.trial.width
        features = np.column_stack([design.trial.matrix, *(each.values for each in factors)])
        known = np.prod([each.known for each in factors], axis=0)
        robinson = Robinson(design, features, fit.settings, heartbeat, known)
        needed = np.eye(features.shape[1])
        needed[:width, :width] = design.target_gram

        def statistic(batch: Batch) -> dict[str, Floats]:
            slopes = robinson.fit(batch, needed=needed)
            return {
                "base": np.einsum("bi,bi->b", slopes[:, :width], batch.target_mean(design.target)),
                "strength": slopes[:, width:] / [each.sd for each in factors],
            }

        return statistic

    draws = fit.bootstrap.run(prepare, progress, fitting(scenario))
    check_strength(draws["strength"], scenario)
    return draws["base"], draws["strength"]


def _checked_slopes(scenario: Scenario, fit: Fit, side: Side, recorded: Recorded, progress: Progress) -> Floats:
    projection = Projection(fit.bootstrap.design, side, recorded.values, recorded.known)
    return projection.checked_slopes(Batch(fit.samples, lambda: progress(0, fitting(scenario))), scenario.covariate)


def check_strength(strength: Draws, scenario: Scenario) -> None:
    if np.isnan(strength[0]).any():
        raise InputError(
            "pattern_unsupported",
            _(
                "The trial cannot tell how “{name}” changes the effect: in one arm it, or a covariate, does not "
                "vary apart from the others."
            ).format(name=scenario.covariate),
            _("Merge rare categories, use fewer covariates, or treat it as a factor that nobody recorded."),
            "covariate",
        )


def fitting(scenario: Scenario) -> str:
    return _("Examining “{name}”").format(name=scenario.name)


def _strength_map(estimate: Draws, explained_shift: Draws, level: float) -> Plane:
    return Plane("strength", lambda strength: strength, 0.0, estimate, explained_shift, [], level)


def _imputation(fit: Fit, side: Side, recorded: Recorded, slopes: Floats, heartbeat: Heartbeat) -> Imputation | None:
    """Procedure 4, on the full data (their first completion, where other values are imputed)."""
    design = fit.bootstrap.design
    imputed = without = fit.on_first_completion("g_formula", heartbeat)
    # Imputed in the trial, the factor repeats the other columns, so a linear fit can only set it aside.
    if side == "trial" or fit.settings.learner != "linear":
        columns = {"trial": design.trial.matrix @ slopes, "target": design.target.matrix @ slopes}
        columns[side] = np.where(recorded.known, recorded.values, columns[side])
        imputed = point_estimate(design.extended(**columns, heartbeat=heartbeat), fit.settings, "g_formula", heartbeat)
    if np.isnan([imputed, without]).any():
        return None
    return Imputation("target" if side == "trial" else "trial", imputed, without)
