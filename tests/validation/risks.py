"""Coverage of adjusted effects on the odds scale, for every pattern, with common and with rare events."""

from functools import cache

import numpy as np
from scipy.special import expit, logit
from sklearn.linear_model import LogisticRegression

from tests.frames import USUAL, adjusted, fitted
from tests.simulation import SHIFTS, covariates
from tests.validation.coverage import mean_with_error, performance

RESAMPLES, TRIAL, TARGET = 199, 3000, 1000
SLOPES = np.array([0.3, 0.8])
"""Of the factor, on each arm's log odds, given the covariates."""
SHIFT, PREVALENCES = 0.5, (0.25, 0.5)
LINKS = {"independent": 0.0, "related": 0.6, "yes_no": 0.0, "skewed": 0.0}


def patients(random, kind, sizes, shifted=1.0):
    """The trial and the target. With `shifted` 0, the factor moves only as far as the covariates explain."""
    frames, link = covariates(random, *sizes), LINKS[kind]
    for frame, part in zip(frames, (0.0, shifted), strict=True):
        noise = random.standard_normal(len(frame))
        if kind == "yes_no":
            frame["U"] = 1.0 * (random.random(len(frame)) < PREVALENCES[0] + part * np.diff(PREVALENCES))
        elif kind == "skewed":
            frame["U"] = (1 + part * SHIFT) * random.exponential(size=len(frame)) - 1
        else:
            frame["U"] = part * (SHIFT - link * SHIFTS[0]) + link * frame.x1 + np.sqrt(1 - link**2) * noise
        frame["P"] = frame.U + 0.5 * random.standard_normal(len(frame))
    return frames


def risks(frame, intercept, others=1.0):
    """(2, patients): under control and under treatment. `others` scales the covariates' slopes."""
    untreated = intercept + others * (0.5 * frame.x1 - 0.4 * frame.x3).to_numpy()
    return expit(np.array([untreated, untreated - 0.7 - 0.2 * frame.x1]) + np.outer(SLOPES, frame.U))


def drawn(seed, kind, intercept, others=1.0):
    random = np.random.default_rng([seed, list(LINKS).index(kind)])
    trial, target = patients(random, kind, (TRIAL, TARGET))
    treated = random.integers(2, size=TRIAL)
    risk = risks(trial, intercept, others)[treated, np.arange(TRIAL)]
    return trial.assign(A=treated, Y=1 * (random.random(TRIAL) < risk)), target


@cache
def population(kind, intercept, others=1.0):
    """The true effect, and each arm's slope for the population, from a million patients."""
    ours, unshifted = (patients(np.random.default_rng(0), kind, (1, 1_000_000), part)[1] for part in (1.0, 0.0))
    each = risks(unshifted, intercept, others)
    mean = each.mean(axis=1)
    slopes = SLOPES * (each * (1 - each)).mean(axis=1) / (mean * (1 - mean))
    if kind == "yes_no":
        slopes = np.diff([logit(risks(unshifted.assign(U=u), intercept, others).mean(axis=1)) for u in (0, 1)], axis=0)[
            0
        ]
    return float(np.diff(risks(ours, intercept, others).mean(axis=1))[0]), slopes


def _given(fit, slopes, shift, **keys):
    point = {"shift": shift, "strength": slopes[1] - slopes[0]}
    return adjusted(fit, point, covariate="U", scale="odds", prognosis=slopes[0], **keys)


def _adjustments(seed, intercept):
    """By the kind of factor and the pattern, at the true values of its parameters."""
    frames = {kind: drawn(seed, kind, intercept) for kind in LINKS}
    fits = {kind: fitted(each, yes_no=True, seed=seed, resamples=RESAMPLES) for kind, each in frames.items()}
    with_proxy = fitted(frames["related"], (*USUAL, "P"), yes_no=True, seed=seed, resamples=RESAMPLES)
    slopes = {kind: population(kind, intercept)[1] for kind in LINKS}
    number, share = {"target_mean": SHIFT, "shift": SHIFT, "reliability": 0.8}, PREVALENCES[1] - PREVALENCES[0]
    in_trial = {"pattern": "trial_only", "covariate": "U", "scale": "odds"}
    proxy = {"pattern": "proxy", "covariate": "U", "proxy": "P", "scale": "odds"}
    yes_no = {"pattern": "unobserved", "kind": "yes_no", "prevalence": PREVALENCES[0]}
    return {
        ("independent", "`unobserved`"): _given(
            fits["independent"], slopes["independent"], SHIFT, pattern="unobserved"
        ),
        ("yes_no", "`unobserved`, yes/no"): _given(fits["yes_no"], slopes["yes_no"], share, **yes_no),
        ("related", "`target_only`"): _given(fits["related"], slopes["related"], SHIFT, pattern="target_only"),
        ("yes_no", "`target_only`, yes/no"): _given(fits["yes_no"], slopes["yes_no"], share, pattern="target_only"),
        ("related", "`trial_only`"): adjusted(fits["related"], number, **in_trial),
        ("yes_no", "`trial_only`, yes/no"): adjusted(fits["yes_no"], {"target_mean": PREVALENCES[1]}, **in_trial),
        ("skewed", "`trial_only`, skewed"): adjusted(fits["skewed"], number, **in_trial),
        ("related", "`proxy`, factor in neither source"): adjusted(with_proxy, number, **proxy),
        ("related", "`proxy`, factor in the trial"): adjusted(with_proxy, number, recorded_in="trial", **proxy),
        ("related", "`trial_only`, on the straight line"): adjusted(
            fits["related"], number, **{**in_trial, "scale": "difference"}
        ),
    }


def _row(name, found, truth):
    """In percentage points."""
    before = mean_with_error([100 * (each.effect.value + each.bias - truth) for each in found], 2)
    return [name, before, *performance([each.effect.scaled(100) for each in found], 100 * truth, digits=2)]


def odds_rows(intercept, repetitions=None):
    found = [_adjustments(seed, intercept) for seed in range(repetitions or 1000)]
    return [_row(key[1], [each[key] for each in found], population(key[0], intercept)[0]) for key in found[0]]


def _converted(trial, target):
    """The adjusted slopes times the target's mean of μ(1 − μ) over R(1 − R), from each arm's logistic model."""
    shrinkage = []
    for _arm, rows in trial.groupby("A"):
        model = LogisticRegression(C=np.inf, solver="newton-cholesky").fit(rows[list(USUAL)], rows.Y)
        risk = model.predict_proba(target[list(USUAL)])[:, 1]
        shrinkage.append(np.mean(risk * (1 - risk)) / (risk.mean() * (1 - risk.mean())))
    return SLOPES * shrinkage


def adjusted_ratio_rows(repetitions=None, intercept=-0.5, others=4.0):
    """With strong covariates, what it costs to type in ratios that were adjusted for them."""
    truth, slopes = population("independent", intercept, others)
    found = {}
    for seed in range(repetitions or 1000):
        frames = drawn(seed, "independent", intercept, others)
        fit = fitted(frames, yes_no=True, seed=seed, resamples=RESAMPLES)
        choices = {"The population's": slopes, "Adjusted": SLOPES, "Adjusted, then converted": _converted(*frames)}
        for name, each in choices.items():
            found.setdefault(name, []).append(_given(fit, each, SHIFT, pattern="unobserved"))
    return [_row(name, each, truth) for name, each in found.items()]
