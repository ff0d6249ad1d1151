"""Robinson's procedure: how the effect changes with the covariates, τ(x) = δ₀ + δᵀx."""

import numpy as np

from trialbridge.arrays import Floats
from trialbridge.estimation.bootstrap import Draws
from trialbridge.estimation.design import Design
from trialbridge.estimation.regressors import Heartbeat, Regressors, solve
from trialbridge.estimation.resampling import Batch
from trialbridge.language import _
from trialbridge.problems import InputError
from trialbridge.study import Estimation, Scenario


class Robinson:
    """Regress Y − m(X) on (A − e)·[1, X], with m a cross-fitted forest that resamples hold fixed.

    With the linear learner, fit Y on [1, X] and (A − e)·[1, X] in one regression instead: two steps would
    shrink δ in a small trial. The leading 1, which the paper leaves out, frees δ from the covariates' origins.
    """

    def __init__(
        self,
        design: Design,
        features: Floats,
        settings: Estimation,
        heartbeat: Heartbeat,
        usable: Floats | float = 1.0,
    ) -> None:
        """`features` is [1, X] for the trial's rows, and `usable` is 0 for those to leave out."""
        samples = design.samples
        self._is_linear = settings.learner == "linear"
        response, weight = samples.outcome - samples.outcome.mean(), np.ones(len(features)) * usable
        if not self._is_linear:
            from trialbridge.estimation.forest import Folds, cross_fitted_mean  # Slow to import.

            response -= cross_fitted_mean(features, response, weight, Folds.of(samples, settings.seed), heartbeat)
        # With the response as a last column, one Gram matrix holds both sides of the normal equations.
        self._rows = [arm[weight[arm] > 0] for arm in samples.arms]
        self._arms = [Regressors(np.column_stack([features[rows], response[rows]])) for rows in self._rows]

    def fit(self, batch: Batch, modifiers: Floats | None = None, needed: Floats | None = None) -> Floats:
        """(batch, p): δ for each feature; NaN where the trial leaves it open.

        Args:
            modifiers: (batch, p, q), to let the effect depend on only q combinations of the features.
            needed: the Gram matrix of the points at which τ will be used, if not everywhere.
        """
        plain, centred, squared = (self._grams(batch, 0) + self._grams(batch, 1))[..., :-1, :]
        gram, cross, moments = squared[..., :-1], centred[..., :-1], centred[..., -1]
        if modifiers is not None:
            gram, cross = modifiers.mT @ gram @ modifiers, cross @ modifiers
            moments = np.einsum("bp,bpq->bq", moments, modifiers)
        if not self._is_linear:
            return solve(gram, moments, needed)
        width = plain.shape[1]
        needed = np.eye(gram.shape[1]) if needed is None else needed
        gram, moments = np.block([[plain[..., :-1], cross], [cross.mT, gram]]), np.hstack([plain[..., -1], moments])
        return solve(gram, moments, np.pad(needed, (width, 0)))[:, width:]

    def _grams(self, batch: Batch, arm: int) -> Floats:
        """(3, batch, p + 1, p + 1): one arm's Gram matrices, weighted by 1, by A − e and by its square."""
        regressors, rows = self._arms[arm], self._rows[arm]
        counts, centred = batch.trial.take(rows, axis=1), arm - batch.treatment_probability
        if centred.shape[1] == 1:
            gram = regressors.gram(counts, batch.heartbeat)
            return np.stack([gram * centred[..., None] ** power for power in range(3)])
        return np.stack([regressors.gram(counts * centred[:, rows] ** power, batch.heartbeat) for power in range(3)])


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
