"""A factor that only the trial recorded, which gives its strength. The user gives its mean μ in the target.

    τ(μ) = estimate + τ_lin(X, U; μ) − τ_lin(X)

τ_lin is Robinson's effect for the target, with and without U, on the same rows. Starting from the estimate keeps any
disagreement between Robinson's model and the main estimator from being laid at U's door.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from trialbridge.arrays import Floats
from trialbridge.estimation.bootstrap import Draws, Statistic, summarise
from trialbridge.estimation.design import Design
from trialbridge.estimation.fit import Fit
from trialbridge.estimation.regressors import Heartbeat
from trialbridge.estimation.resampling import Batch
from trialbridge.progress import Progress
from trialbridge.results import ScenarioBasis
from trialbridge.sensitivity.formula import Kept, Move, Slopes
from trialbridge.sensitivity.from_rows.procedure_four import with_factor_imputed
from trialbridge.sensitivity.from_rows.projection import Projection
from trialbridge.sensitivity.from_rows.recorded import examining, read_factor, rows_of
from trialbridge.sensitivity.from_rows.robinson import Robinson, check_strength
from trialbridge.sensitivity.patterns.pattern import FittedScenario, Pattern, Points, Refits
from trialbridge.study import Parameter, Scenario, Side


class TrialOnly(Pattern):
    keys = ("kind",)
    fits_together = True

    def parameters(self, scenario: Scenario) -> tuple[Parameter, ...]:
        return ("target_mean",)

    def recorded_in(self, scenario: Scenario) -> Side:
        return "trial"

    def fit(self, scenario: Scenario, fit: Fit, progress: Progress) -> FittedScenario:
        return self.fit_together([scenario], fit, progress)[0]

    def fit_together(self, scenarios: Sequence[Scenario], fit: Fit, progress: Progress) -> list[FittedScenario]:
        rows, activity = rows_of(fit), examining(scenarios[-1])
        first = rows.bootstrap.design
        factors = [read_factor(scenario, rows.samples, "trial") for scenario in scenarios]
        slopes = [each.slopes_on(first, partial(progress, 0, activity)) for each in factors]
        known = np.prod([each.known for each in factors], axis=0)

        def prepare(design: Design, heartbeat: Heartbeat) -> Statistic:
            width = design.trial.width
            features = np.column_stack([design.trial.matrix, *(each.values for each in factors)])
            with_them = Robinson(design, features, rows.settings, heartbeat, known)
            without = Robinson(design, design.trial.matrix, rows.settings, heartbeat, known)
            projections = [Projection(design, "trial", each.values, known) for each in factors]
            needed = np.eye(features.shape[1])
            needed[:width, :width] = design.target_gram

            def statistic(batch: Batch) -> dict[str, Floats]:
                means, full = batch.target_mean(design.target), with_them.fit(batch, needed=needed)
                expected = np.column_stack([np.vecdot(each.fit(batch)[0], means) for each in projections])
                change = np.vecdot(full[:, :width] - without.fit(batch, needed=design.target_gram), means)
                remainder = change + np.vecdot(full[:, width:], expected)
                return {"strength": full[:, width:], "expected": expected, "remainder": remainder}

            return statistic

        draws = rows.bootstrap.run(prepare, progress, activity)
        check_strength(draws["strength"], scenarios[-1])
        return [
            _Fitted(
                factor=each.factor,
                notices=each.notices,
                decisions=each.decisions,
                slopes=Slopes(draws["strength"][:, at] / each.sd),
                expected=each.mean + each.sd * draws["expected"][:, at],
                remainder=draws["remainder"] / len(factors),
                explained=float(each.sd * slopes[at] @ (first.target_gram[0] - first.trial_gram[0])),
            )
            for at, each in enumerate(factors)
        ]

    def refit(self, scenario: Scenario, fit: Fit, progress: Progress) -> Refits:
        rows = rows_of(fit)
        recorded = read_factor(scenario, rows.samples, "trial")
        return Refits(with_factor_imputed(rows, recorded, partial(progress, 0, examining(scenario))))


@dataclass(frozen=True, eq=False, kw_only=True)
class _Fitted(FittedScenario):
    slopes: Slopes
    expected: Draws
    """The factor's mean in the target, as the covariates predict it: its trial mean, plus c."""
    remainder: Draws
    """The two τ_lin differ by this at that mean, since U's relation to X differs by chance between the arms."""
    explained: float

    def move(self, scenario: Scenario, at: Points, kept: Kept) -> Move:
        gap = at["target_mean"] - self.expected[kept]
        return Move(self.slopes.keeping(kept), gap, remainder=self.remainder[kept])

    def basis(self, level: float) -> ScenarioBasis:
        strength = summarise(self.slopes.strength, level)
        return ScenarioBasis(self.factor, explained_shift=self.explained, strength=strength)
