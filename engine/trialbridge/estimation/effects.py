"""From fitted draws to the effects that are reported."""

import numpy as np

from trialbridge.estimation.bootstrap import Draws, summarise, too_many_failed
from trialbridge.estimation.fit import Fit
from trialbridge.results import Effect, Estimate, Estimates, NumberNeeded


def summarise_effects(fit: Fit, level: float) -> Estimates:
    return Estimates(**{name: _effect(fit, name, level) for name in fit.arm_means})


def _effect(fit: Fit, name: str, level: float) -> Effect:
    if name in fit.failures:
        return Effect(None, "none", failure=fit.failures[name])
    contrast, interval, is_risk = fit.contrast(name), fit.intervals[name], fit.outcome_kind.is_risk
    estimate = summarise(fit.for_intervals(name, contrast), level)
    control, treated = fit.for_intervals(name, fit.arm_means[name]).T
    return Effect(
        estimate=estimate,
        interval="withheld" if interval != "none" and too_many_failed(contrast) else interval,
        failed_resamples=int(np.isnan(contrast[1:]).sum()),
        treated=summarise(treated, level),
        control=summarise(control, level),
        ratio=_risk_ratio(treated, control, level) if is_risk else None,
        number_needed=_number_needed(estimate) if is_risk else None,
    )


def _risk_ratio(treated: Draws, control: Draws, level: float) -> Estimate | None:
    if control[0] <= 0 or treated[0] < 0:
        return None
    with np.errstate(divide="ignore", invalid="ignore"):
        return summarise(np.maximum(treated, 0) / np.maximum(control, 0), level)


def _number_needed(difference: Estimate) -> NumberNeeded:
    return NumberNeeded(*(1 / each if each else None for each in (difference.value, difference.low, difference.high)))
