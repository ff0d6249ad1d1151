"""Bias and coverage over many simulated studies. Study number i has the seed i, whatever else is run."""

from collections import Counter

import numpy as np

from tests.frames import USUAL, adjusted, fitted
from tests.simulation import FACTOR_SHIFT, FACTOR_STRENGTH, SHIFTED_EFFECT, with_factor
from tests.validation.designs import ALL
from trialbridge.diagnostics import judge_positivity, positivity_notices
from trialbridge.estimation.cautions import estimation_notices, estimator_name
from trialbridge.estimation.effects import summarise_effects
from trialbridge.estimation.regressors import no_heartbeat

RESAMPLES = 399


def mean_with_error(values, digits=3):
    return f"{np.mean(values):.{digits}f} ± {np.std(values, ddof=1) / np.sqrt(len(values)):.{digits}f}"


def performance(estimates, truth, *, promised=True, digits=3):
    """Cells for the bias, the SD, the intervals' relative width and their coverage."""
    values = [each.value for each in estimates if each]
    cells = [mean_with_error(np.subtract(values, truth), digits), f"{np.std(values, ddof=1):.{digits}f}"]
    intervals = np.array([(each.low, each.high) for each in estimates if each and each.low is not None])
    if not len(intervals):
        return [*cells, "", "no interval"]
    share = np.mean((intervals[:, 0] <= truth) & (truth <= intervals[:, 1]))
    coverage = f"{100 * share:.1f} ± {100 * np.sqrt(share * (1 - share) / len(intervals)):.1f}"
    if not promised:
        coverage = f"({coverage})"
    elif not 0.93 <= share <= 0.97:
        coverage = f"**{coverage}**"
    if len(intervals) < len(estimates):
        coverage += f", of the {len(intervals)} given"
    return [*cells, f"{np.diff(intervals).mean() / 3.92 / np.std(values, ddof=1):.2f}", coverage]


def estimator_rows(design, repetitions=None):
    repetitions = repetitions or design.repetitions
    found, warnings = [], Counter()
    for seed in range(repetitions):
        fit = fitted(design.draw(np.random.default_rng(seed)), seed=seed, resamples=RESAMPLES, **design.options)
        found.append(summarise_effects(fit, 0.95))
        overlap = positivity_notices(judge_positivity(fit, no_heartbeat))
        warnings.update({notice.code for notice in (*estimation_notices(fit, fit.settings), *overlap)})
    shares = {code: round(100 * count / repetitions) for code, count in warnings.most_common()}
    warned = ", ".join(f"`{code}` {share}" for code, share in shares.items() if share)
    title = design.title + ("" if design.repetitions == 1000 else f" ({repetitions} studies)")
    return [
        [
            title if name == ALL[0] else "",
            estimator_name(name),
            *performance([each[name].estimate for each in found], design.truth, promised=name in design.promised),
            warned if name == ALL[0] else "",
        ]
        for name in ALL
    ]


def _adjustments(seed):
    """Each pattern at the true values of its parameters."""
    independent = with_factor(np.random.default_rng([seed, 0]), link=0)
    related = with_factor(np.random.default_rng([seed, 1]))
    without, with_proxy = (fitted(related, names, seed=seed, resamples=RESAMPLES) for names in (USUAL, (*USUAL, "P")))
    truth = {"shift": FACTOR_SHIFT, "strength": FACTOR_STRENGTH, "target_mean": FACTOR_SHIFT, "reliability": 0.8}
    proxy = {"pattern": "proxy", "covariate": "U", "proxy": "P"}
    return {
        "`unobserved`": adjusted(
            fitted(independent, seed=seed, resamples=RESAMPLES), truth, pattern="unobserved", covariate="U"
        ),
        "`target_only`": adjusted(without, truth, pattern="target_only", covariate="U"),
        "`trial_only`": adjusted(without, truth, pattern="trial_only", covariate="U"),
        "`proxy`, factor in neither source": adjusted(with_proxy, truth, **proxy),
        "`proxy`, factor in the trial": adjusted(with_proxy, truth, recorded_in="trial", **proxy),
    }


def pattern_rows(repetitions=None):
    found = [_adjustments(seed) for seed in range(repetitions or 1000)]
    truth = SHIFTED_EFFECT + FACTOR_STRENGTH * FACTOR_SHIFT
    return [
        [
            name,
            mean_with_error([each[name].effect.value + each[name].bias - truth for each in found]),
            *performance([each[name].effect for each in found], truth),
        ]
        for name in found[0]
    ]
