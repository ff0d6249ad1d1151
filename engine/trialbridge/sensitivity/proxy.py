"""Fitting the pattern in which a shared covariate is a noisy measure of the factor (Procedure 5)."""

from dataclasses import replace

import numpy as np

from trialbridge.arrays import Floats
from trialbridge.estimation.bootstrap import Draws, Statistic
from trialbridge.estimation.design import Design
from trialbridge.estimation.fit import Fit
from trialbridge.estimation.regressors import Heartbeat, Regressors, covariance, no_heartbeat
from trialbridge.estimation.resampling import Batch
from trialbridge.language import _
from trialbridge.problems import InputError
from trialbridge.progress import Progress, part
from trialbridge.results import Factor
from trialbridge.sensitivity.factor import Recorded, read_factor
from trialbridge.sensitivity.fitted import FittedScenario
from trialbridge.sensitivity.formula import noise_share, proxy_bias
from trialbridge.sensitivity.landscapes import Curve, Plane
from trialbridge.sensitivity.patterns import check_strength, fitting
from trialbridge.sensitivity.projection import Projection, column_shifts, relevance
from trialbridge.sensitivity.robinson import Robinson
from trialbridge.study import Scenario, Side


def fit_proxy(scenario: Scenario, fit: Fit, progress: Progress) -> FittedScenario:
    position = _proxy_position(scenario, fit)
    side = scenario.recorded_in
    recorded = read_factor(scenario, fit.samples, side) if side else None
    if recorded and recorded.factor.yes_no:
        raise InputError(
            "pattern_unsupported",
            _("“{name}” is yes/no, and the proxy pattern needs a measurement plus noise.").format(
                name=scenario.covariate
            ),
            _("Choose the pattern for a factor that only one file has."),
            "covariate",
        )
    if recorded and side == "trial":
        fitted = _with_factor_in_trial(scenario, fit, position, recorded, part(progress, 0, 0.7))
    else:
        fitted = _from_proxy_alone(scenario, fit, position, part(progress, 0, 0.7))
    fitted = replace(fitted, proxy_variance=float(fit.samples.trial.values[:, position].var(ddof=1)))
    if recorded is None or side is None:
        return fitted
    return replace(
        fitted,
        factor=recorded.factor,
        rarest_count=recorded.rarest_count,
        measured_reliability=_reliability(scenario, fit, position, side, recorded, part(progress, 0.7, 1)),
        notices=recorded.notices,
        decisions=recorded.decisions,
    )


def _proxy_position(scenario: Scenario, fit: Fit) -> int:
    variables = fit.samples.variables
    position = next((at for at, each in enumerate(variables) if each.covariate.name == scenario.proxy), None)
    if position is None or not variables[position].is_number:
        raise InputError(
            "pattern_unsupported",
            _("The proxy must be one of the numeric covariates that both files have, and “{name}” is not.").format(
                name=scenario.proxy
            )
            if scenario.proxy
            else _("No proxy has been chosen."),
            _("Choose the covariate that measures the factor roughly."),
            "proxy",
        )
    if len(fit.bootstrap.design.columns_of(position)) > 1:
        raise InputError(
            "pattern_unsupported",
            _("The proxy “{name}” has a squared term or an interaction, which its formula cannot allow for.").format(
                name=scenario.proxy
            ),
            _("Remove those terms, or choose another pattern."),
            "proxy",
        )
    return position


def _from_proxy_alone(scenario: Scenario, fit: Fit, position: int, progress: Progress) -> FittedScenario:
    """B = −δ_P Δ* (1 − r)/r."""

    def prepare(design: Design, heartbeat: Heartbeat) -> Statistic:
        column = design.columns_of(position)[0]
        projection = Projection(design.without(position), "trial", design.trial.matrix[:, column])
        heartbeat()
        robinson = Robinson(design, design.trial.matrix, fit.settings, heartbeat)
        sd = design.samples.trial.values[:, position].std()

        def statistic(batch: Batch) -> dict[str, Floats]:
            slopes, r2 = projection.fit(batch)
            shift = column_shifts(design, batch)[:, column]
            return {
                "strength": robinson.fit(batch, needed=design.target_gram)[:, column] / sd,
                "shift": (shift - projection.explained_shift(batch, slopes)) * sd,
                "r2": r2,
            }

        return statistic

    def effect(reliability: Floats, estimate: Floats, strength: Floats, shift: Floats, r2: Floats) -> Floats:
        return estimate - proxy_bias(strength, shift, noise_share(reliability, r2))

    design = fit.bootstrap.design
    predictors = _predictors(
        scenario.proxy or "", design, position, design.trial.matrix[:, design.columns_of(position)[0]]
    )
    draws = fit.bootstrap.run(prepare, progress, fitting(scenario))
    check_strength(draws["strength"], scenario)
    ingredients = [draws["strength"], draws["shift"], draws["r2"]]
    return FittedScenario(
        Factor(yes_no=False),
        lambda estimate, level: Curve("reliability", effect, estimate, ingredients, level),
        strength=draws["strength"],
        proxy_r2=float(draws["r2"][0]),
        relevance=predictors,
    )


def _with_factor_in_trial(
    scenario: Scenario, fit: Fit, position: int, recorded: Recorded, progress: Progress
) -> FittedScenario:
    """B = −δ_U (Δ − c)(1 − r), with the proxy left out of both δ_U and c."""

    def prepare(design: Design, heartbeat: Heartbeat) -> Statistic:
        others = design.without(position)
        of_proxy = Projection(others, "trial", design.trial.matrix[:, design.columns_of(position)[0]])
        of_factor = Projection(others, "trial", recorded.values, recorded.known)
        features = np.column_stack([others.trial.matrix, recorded.values])
        robinson = Robinson(others, features, fit.settings, heartbeat, recorded.known)
        needed = np.diag(np.eye(features.shape[1])[-1])
        return lambda batch: {
            "strength": robinson.fit(batch, needed=needed)[:, -1] / recorded.sd,
            "explained": of_factor.explained_shift(batch, of_factor.fit(batch)[0]) * recorded.sd,
            "r2": of_proxy.fit(batch)[1],
        }

    def slope(reliability: Floats, strength: Floats, r2: Floats) -> Floats:
        return strength * noise_share(reliability, r2)

    predictors = _predictors(scenario.covariate, fit.bootstrap.design, position, recorded.values, recorded.known)
    draws = fit.bootstrap.run(prepare, progress, fitting(scenario))
    check_strength(draws["strength"], scenario)
    ingredients = [draws["strength"], draws["r2"]]
    return FittedScenario(
        recorded.factor,
        lambda estimate, level: Plane("reliability", slope, 1.0, estimate, draws["explained"], ingredients, level),
        explained_shift=float(draws["explained"][0]),
        strength=draws["strength"],
        proxy_r2=float(draws["r2"][0]),
        relevance=predictors,
    )


def _predictors(name: str, design: Design, proxy: int, values: Floats, known: Floats | None = None) -> dict[str, float]:
    """How strongly each covariate predicts the factor. The proxy does so most, by definition."""
    others = design.without(proxy)
    slopes = Projection(others, "trial", values, known).checked_slopes(Batch(design.samples, no_heartbeat), name)
    return {**relevance(others, slopes), design.samples.variables[proxy].title: 1.0}


def _reliability(
    scenario: Scenario, fit: Fit, position: int, side: Side, recorded: Recorded, progress: Progress
) -> Draws:
    """The squared correlation of the factor and its proxy."""

    def prepare(design: Design, heartbeat: Heartbeat) -> Statistic:
        matrix = (design.trial if side == "trial" else design.target).matrix
        # A row of zeros counts for nothing, which leaves out those where the factor is not known.
        proxy = matrix[:, design.columns_of(position)[0]] * recorded.known
        pair = Regressors(np.array([recorded.known, proxy, recorded.values]).T)

        def statistic(batch: Batch) -> dict[str, Floats]:
            counts = batch.trial if side == "trial" else batch.target
            spread = covariance(pair.gram(counts, batch.heartbeat))
            return {"reliability": spread[:, 0, 1] ** 2 / (spread[:, 0, 0] * spread[:, 1, 1])}

        return statistic

    return fit.bootstrap.run(prepare, progress, fitting(scenario))["reliability"]
