"""Positivity: does the trial hold patients like each of the target's?"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from trialbridge.arrays import Flags, Floats
from trialbridge.diagnostics.density import ScoreDensities
from trialbridge.estimation.fit import Fit
from trialbridge.estimation.regressors import Heartbeat
from trialbridge.language import _
from trialbridge.privacy import Privacy
from trialbridge.problems import Notice
from trialbridge.results import Coverage, OverlapReason, Positivity, Verdict, Weights
from trialbridge.samples import Patients
from trialbridge.samples.support import SCORE_ROUNDING, outside_range

INDEX_LIMITS = (0.8, 0.5)
EFFECTIVE_SHARE_LIMITS = (0.5, 0.1)
UNSUPPORTED_SHARE_LIMITS = (0.05, 0.2)
_VERDICTS: tuple[Verdict, ...] = ("good", "caution", "poor")
_HISTOGRAM_BINS = 20

_SIDES: tuple[Literal["below", "above"], ...] = ("below", "above")
_NEGLIGIBLE_SHARE = 0.01


@dataclass(frozen=True)
class _Outside:
    """The target's patients below, and above, the trial's range of one covariate or of the score."""

    title: str
    shares: tuple[float, ...]
    counts: tuple[float, ...]
    inside: float

    @classmethod
    def of(cls, title: str, ends: list[Flags], target: Patients) -> "_Outside":
        headcounts = target.headcounts
        shares = tuple(float(target.weight[rows].sum() / target.weight.sum()) for rows in ends)
        counts = tuple(float(headcounts[rows].sum()) for rows in ends)
        return cls(title, shares, counts, float(headcounts.sum()) - sum(counts))

    def is_hidden(self, side: int, privacy: Privacy) -> bool:
        return privacy.is_small(self.counts[side], self.inside)

    def disclosed_total(self, by_chance: float, privacy: Privacy) -> float | None:
        """Both sides less the one on show would be the hidden one. So that is left out, if it is negligible."""
        shown = [share for side, share in enumerate(self.shares) if not self.is_hidden(side, privacy)]
        if len(shown) == len(self.shares):
            return sum(shown) - by_chance
        negligible = privacy.small_count <= _NEGLIGIBLE_SHARE * (self.inside + sum(self.counts))
        return max(0.0, sum(shown) - by_chance) if negligible and any(shown) else None


def judge_positivity(fit: Fit, privacy: Privacy, heartbeat: Heartbeat) -> Positivity:
    """The verdict rests on uncapped weights, so that a cap cannot hide poor overlap."""
    trial, target = fit.samples.trial, fit.samples.target
    densities = ScoreDensities(
        (fit.trial_score, fit.target_score),
        (trial.weight, target.weight),
        (len(trial), target.effective_size),
    )
    index = densities.overlap()
    odds = np.exp(-fit.trial_score) if fit.has_weights else None
    effective_size = None if odds is None else float(odds.sum() ** 2 / (odds @ odds))

    outside = []
    for title, *ends in _outside(fit):
        heartbeat()
        outside.append(_Outside.of(title, ends, target))
    worst = max(outside, key=lambda each: sum(each.shares))
    by_chance = 2 / (len(trial) + 1)
    unsupported = max(0.0, sum(worst.shares) - by_chance)
    shown = unsupported and worst.disclosed_total(by_chance, privacy)
    effective_share = (effective_size or 0.0) / len(trial)
    reasons = (
        _reason("index", index, index, INDEX_LIMITS),
        _reason("effective_share", effective_share, effective_share, EFFECTIVE_SHARE_LIMITS),
        _reason("unsupported_share", unsupported, shown, UNSUPPORTED_SHARE_LIMITS),
    )
    return Positivity(
        verdict=max((reason.verdict for reason in reasons), key=_VERDICTS.index),
        reasons=reasons,
        generalizability_index=index,
        effective_sample_size=effective_size,
        unsupported_share=shown,
        coverage=_coverage(outside, privacy),
        densities=densities.for_display(privacy.small_count),
        weights=None if odds is None else _describe_weights(odds / odds.mean(), fit.settings.weight_cap, privacy),
    )


def positivity_notices(positivity: Positivity) -> list[Notice]:
    if positivity.verdict == "poor":
        message = _(
            "Overlap is poor: the trial has few or no patients like many of ours. The estimates for our "
            "patients rest on extrapolation, and may be wrong by more than their intervals show."
        )
        return [Notice("poor_overlap", message, "overlap", serious=True)]
    if positivity.verdict == "caution":
        message = _(
            "Overlap is limited: some of our patients are thinly represented in the trial, so the estimates "
            "lean more on the models, and their intervals can be too narrow."
        )
        return [Notice("limited_overlap", message, "overlap", serious=True)]
    return []


def _reason(
    measure: Literal["index", "effective_share", "unsupported_share"],
    value: float,
    shown: float | None,
    limits: tuple[float, float],
) -> OverlapReason:
    worse = np.sign(limits[1] - limits[0])
    return OverlapReason(measure, shown, _VERDICTS[sum(bool(worse * (value - limit) > 0) for limit in limits)], *limits)


def _outside(fit: Fit) -> Iterator[tuple[str, Flags, Flags]]:
    """A category that the trial lacks has been refused or trimmed by now, so only numbers remain."""
    samples = fit.samples
    yield "", *outside_range(fit.trial_score, fit.target_score, SCORE_ROUNDING)
    for position, variable in enumerate(samples.variables):
        if variable.is_number:
            yield (
                variable.title,
                *outside_range(samples.trial.values[:, position], samples.target.values[:, position]),
            )


def _coverage(outside: list[_Outside], privacy: Privacy) -> tuple[Coverage, ...]:
    found = [
        Coverage(
            each.title, name, None if each.is_hidden(side, privacy) else each.shares[side], privacy.is_small(count)
        )
        for each in outside
        for side, (name, count) in enumerate(zip(_SIDES, each.counts, strict=True))
        if count
    ]
    return tuple(sorted(found, key=lambda each: 0.0 if each.few else -(each.share or 1.0)))


def _describe_weights(weights: Floats, cap: float | None, privacy: Privacy) -> Weights:
    ordered = np.sort(weights)
    top = max(float(ordered[max(-len(ordered), -privacy.small_count - 1)]), 1.0)
    step = float(f"{top / _HISTOGRAM_BINS:.1g}")
    edges, counts = [0.0], [0]
    for number, count in enumerate(np.bincount((np.minimum(weights, top) / step).astype(int))):
        if counts[-1] > privacy.small_count:
            edges.append(number * step)
            counts.append(0)
        counts[-1] += int(count)
    if len(counts) > 1 and privacy.is_small(counts[-1]):
        edges.pop()
        counts[-2:] = [sum(counts[-2:])]
    return Weights(
        edges=(*edges, (int(top / step) + 1) * step),
        counts=tuple(counts),
        largest=float(f"{ordered[-1]:.2g}"),
        heaviest_tenth_share=float(ordered[-max(1, len(ordered) // 10) :].sum() / ordered.sum()),
        capped=0 if cap is None else privacy.count(int(np.count_nonzero(weights > cap))),
    )
