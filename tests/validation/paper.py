"""The tables of Colnet et al. (2022), recomputed on fresh draws of their simulation."""

import numpy as np

from tests.frames import adjusted, fit_scenario, fitted, refits, samples_of, surface
from tests.simulation import PAPER_COVARIATES, PAPER_EFFECT, paper
from trialbridge.diagnostics import compare_covariances
from trialbridge.estimation.design import build_design
from trialbridge.estimation.estimators import point_estimate
from trialbridge.estimation.regressors import no_heartbeat
from trialbridge.study import Estimation, Scenario

STRENGTHS = {"X1": 30, "X2": 30, "X3": -10, "X4": 0, "X5": 0}
MEANS = (0.8, 0.9, 1.0, 1.1, 1.2)
NOISES = (0.5, 1.0, 2.0)


def others(*missing):
    return tuple(name for name in PAPER_COVARIATES if name not in missing)


def g_formula_bias(frames, covariates):
    design = build_design(samples_of(frames, covariates))
    return point_estimate(design, Estimation(), "g_formula", no_heartbeat) - PAPER_EFFECT


def omissions(random):
    """The G-formula's bias without some covariates, and what Theorem 1 makes of it."""
    trial, target = frames = paper(random)
    found = {"Trial effect": trial.groupby("A").Y.mean().diff()[1]}
    found["G-formula, every covariate"] = PAPER_EFFECT + g_formula_bias(frames, PAPER_COVARIATES)
    for missing in (("X1",), ("X3",), ("X1", "X5"), ("X2",), ("X4",), ("X5",)):
        fit, name, label = fitted(frames, others(*missing), resamples=10), missing[0], " and ".join(missing)
        point = {"strength": STRENGTHS[name], "shift": target[name].mean() - trial[name].mean()}
        found[f"Bias without {label}"] = fit.contrast("g_formula")[0] - PAPER_EFFECT
        found[f"Theorem 1 without {label}"] = adjusted(fit, point, pattern="target_only", covariate=name).bias
    return found


def correlations(random):
    found = {}
    for correlation in (0.05, 0.5, 0.95):
        frames = paper(random, correlation=correlation)
        found[f"Bias without X1, correlation {correlation}"] = g_formula_bias(frames, others("X1"))
        fit = fitted(frames, others("X1", "X5"), resamples=10)
        scenario = fit_scenario(Scenario(pattern="trial_only", covariate="X5"), fit)
        found[f"δ₅ without X1, correlation {correlation}"] = scenario.slopes.strength[0]
    return found


def partly_recorded(random):
    """Procedures 3 and 4, and the suggested strength."""
    fit = fitted(paper(random), others("X1"), resamples=10)
    in_trial = refits(Scenario(pattern="trial_only", covariate="X1"), fit)
    in_target = refits(Scenario(pattern="target_only", covariate="X1", predictors=("X5",)), fit)
    curve = surface(fit, "g_formula", pattern="trial_only", covariate="X1")
    return {
        **{f"Procedure 3 at μ = {mean}": curve.at({"target_mean": mean}).effect.value for mean in MEANS},
        "Gain from imputing X1 in the target": in_trial.imputation.imputed - in_trial.imputation.without,
        "δ₁ suggested from X5": in_target.suggested_strength[0],
    }


def box_tests(random):
    return {
        f"Box's M p, selection coefficient {selection}": compare_covariances(
            samples_of(paper(random, selection=selection), PAPER_COVARIATES), no_heartbeat
        ).p_value
        for selection in (0, -0.4, -0.8, -1.2)
    }


def proxies(random):
    found = {}
    for noise in NOISES:
        trial, target = frames = paper(random, noise=noise)
        fit = fitted(frames, ("P", *others("X1")), resamples=10)
        point = {"reliability": 1 - noise**2 / trial.P.var(), "shift": target.X1.mean() - trial.X1.mean()}
        proxy = {"pattern": "proxy", "covariate": "X1", "proxy": "P"}
        found[f"Bias with a proxy, noise SD {noise}"] = fit.contrast("g_formula")[0] - PAPER_EFFECT
        found[f"Formula from the proxy alone, noise SD {noise}"] = adjusted(fit, point, **proxy).bias
        found[f"Formula with X1 in the trial, noise SD {noise}"] = adjusted(
            fit, point, recorded_in="trial", **proxy
        ).bias
    return found


EXPERIMENTS = (omissions, correlations, partly_recorded, box_tests, proxies)

PUBLISHED = {
    "Trial effect": "44",
    "G-formula, every covariate": "50",
    "Bias without X1, correlation 0.05": "−8.32",
    "Bias without X1, correlation 0.5": "−6.29",
    "Bias without X1, correlation 0.95": "−0.81",
    "δ₅ without X1, correlation 0.05": "6.34 (no intercept)",
    "δ₅ without X1, correlation 0.5": "16.83 (no intercept)",
    "δ₅ without X1, correlation 0.95": "28.53 (no intercept)",
    **{f"Procedure 3 at μ = {mean}": str(value) for mean, value in zip(MEANS, (44, 47, 50, 53, 56), strict=True)},
    "Box's M p, selection coefficient 0": "0.44",
    "Box's M p, selection coefficient -0.4": "0.31",
    "Box's M p, selection coefficient -0.8": "0.04",
    "Box's M p, selection coefficient -1.2": "0.0001",
}


def repeated(experiment, repetitions):
    """Each of the experiment's quantities, over the seeds 0, 1, 2 and so on."""
    found = [experiment(np.random.default_rng(seed)) for seed in range(repetitions)]
    return {name: np.array([each[name] for each in found]) for name in found[0]}


def paper_rows(repetitions=None):
    rows = []
    for experiment in EXPERIMENTS:
        for name, values in repeated(experiment, repetitions or 100).items():
            digits, sd = 4 if name.startswith("Box") else 2, values.std(ddof=1)
            mean = f"{values.mean():z.{digits}f} ± {sd / np.sqrt(len(values)):.{digits}f}"
            rows.append([name, PUBLISHED.get(name, ""), mean, f"{sd:.{digits}f}"])
    return rows
