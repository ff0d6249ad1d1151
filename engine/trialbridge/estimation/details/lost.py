"""How different the patients who were lost would have to be, to change the finding.

If an arm's share L was lost, and they average d more than like patients who stayed, the effect is τ + d₁L₁ − d₀L₀.
"""

from collections.abc import Mapping

import numpy as np

from trialbridge.arrays import Floats
from trialbridge.estimation.bootstrap import Draws, interval_rank, summarise, too_many_failed
from trialbridge.estimation.design import Design
from trialbridge.estimation.details.detail import Detail, Measure
from trialbridge.estimation.regressors import Heartbeat
from trialbridge.results import Lost, LostArm
from trialbridge.results.outcomes import ARMS
from trialbridge.samples import Samples
from trialbridge.samples.outcomes import Measurement

_EXTREMES = ("lowest", "highest")


class LostDetail(Detail):
    name = "lost"

    @staticmethod
    def applies_to(samples: Samples) -> bool:
        return bool(samples.outcome_record.lost.any())

    def prepare(self, design: Design, heartbeat: Heartbeat) -> Measure:
        samples, kind = design.samples, design.samples.outcome_kind
        lost = samples.outcome_record.lost
        changes = {"lost": {"outcome": 1.0 * lost, "outcome_kind": Measurement()}}
        for name, ends in zip(_EXTREMES, (kind.bounds, kind.bounds[::-1]), strict=True):
            if kind.has_extreme_cases:
                changes[name] = {"outcome": np.where(lost, np.where(samples.treated, *ends), samples.outcome)}
        measures = {key: self.estimator_for(design, heartbeat, retention=None, **each) for key, each in changes.items()}
        name = self.settings.estimator
        return lambda batch, selection: {key: each(batch, selection)[name] for key, each in measures.items()}

    def summarise(self, draws: Mapping[str, Draws]) -> Lost | None:
        shares, level = draws["lost"].clip(0, 1), self.settings.level
        if np.isnan(shares[0]).any():
            return None
        effect = self._effect(None)
        cases = [summarise(self._effect(draws[name]), level) for name in _EXTREMES if name in draws]
        cases = cases if np.isfinite([each.value for each in cases]).all() else []
        side = summarise(effect, level).side
        return Lost(
            arms=tuple(self._arm(arm, effect, shares[:, arm]) for arm in (0, 1)),
            extreme_cases=tuple(cases),
            cannot_change_finding=bool(side and cases) and all(each.side == side for each in cases),
            counts=self.fit.samples.unknown,
        )

    def _effect(self, arms: Draws | None) -> Draws:
        return np.diff(self.fit.honest_draws(self.settings.estimator, self.settings.level, arms))[:, 0]

    def _arm(self, arm: int, effect: Draws, share: Draws) -> LostArm:
        """Each draw is zero at one d. The interval's nearer end is zero at the one that has the end's rank."""
        sign = 1.0 if effect[0] >= 0 else -1.0
        with np.errstate(divide="ignore", invalid="ignore"):
            roots: Floats = -sign * effect / share
        at_the_end = np.nan
        if not too_many_failed(roots):
            ordered = np.sort(roots[1:][~np.isnan(roots[1:])])
            at_the_end = ordered[-interval_rank(len(ordered), self.settings.level)]
        least, most = self.fit.outcome_kind.bounds
        to_change, to_zero = (
            float(each * sign * (1 if arm else -1)) if abs(each) <= most - least and np.isfinite(each) else None
            for each in (at_the_end, roots[0])
        )
        return LostArm(ARMS[arm], float(share[0]), to_change, to_zero)
