"""From fitted draws to the effects that are reported."""

from typing import Literal

import numpy as np

from trialbridge.estimation.bootstrap import Draws, summarise, too_many_failed
from trialbridge.estimation.fit import Fit
from trialbridge.language import _
from trialbridge.privacy import Privacy
from trialbridge.problems import Notice
from trialbridge.results import Effect, Estimate, Estimates, NumberNeeded
from trialbridge.samples.disclosure import has_few_events


def summarise_effects(fit: Fit, level: float, privacy: Privacy) -> Estimates:
    return Estimates(*(_effect(fit, name, level, privacy) for name in ("trial", "g_formula", "ipsw", "aipsw")))


def effect_notices(fit: Fit, privacy: Privacy) -> list[Notice]:
    if not has_few_events(fit.samples, privacy):
        return []
    message = _(
        "An arm has so few patients with the outcome, or without it, that the arms' sizes and risks are hidden. "
        "The unrounded estimates in results.json could still be searched for those counts."
    )
    return [Notice("few_events_hidden", message, "effect")]


def _effect(fit: Fit, name: str, level: float, privacy: Privacy) -> Effect:
    if name in fit.failures:
        return Effect(None, "none", failure=fit.failures[name])
    contrast = fit.contrast(name)
    estimate = summarise(fit.for_intervals(name, contrast), level)
    show_arms = not has_few_events(fit.samples, privacy)
    control, treated = fit.for_intervals(name, fit.arm_means[name]).T
    yes_no = fit.samples.yes_no_outcome
    return Effect(
        estimate=estimate,
        interval=_kind_of_interval(fit, name, contrast),
        failed_resamples=int(np.isnan(contrast[1:]).sum()),
        treated=summarise(treated, level) if show_arms else None,
        control=summarise(control, level) if show_arms else None,
        ratio=_risk_ratio(treated, control, level) if yes_no and show_arms else None,
        number_needed=_number_needed(estimate) if yes_no else None,
    )


def _kind_of_interval(fit: Fit, name: str, contrast: Draws) -> Literal["bootstrap", "influence", "withheld", "none"]:
    if not fit.has_honest_draws(name):
        return "none"
    if too_many_failed(contrast):
        return "withheld"
    return "influence" if fit.holds_forests_fixed and name == "aipsw" else "bootstrap"


def _risk_ratio(treated: Draws, control: Draws, level: float) -> Estimate | None:
    if control[0] <= 0 or treated[0] < 0:
        return None
    with np.errstate(divide="ignore", invalid="ignore"):
        return summarise(np.maximum(treated, 0) / np.maximum(control, 0), level)


def _number_needed(difference: Estimate) -> NumberNeeded:
    return NumberNeeded(*(1 / each if each else None for each in (difference.value, difference.low, difference.high)))
