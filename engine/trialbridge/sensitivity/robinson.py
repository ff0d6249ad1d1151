"""Robinson's procedure: how the effect changes with the covariates, τ(x) = δ₀ + δᵀx."""

import numpy as np

from trialbridge.arrays import Floats
from trialbridge.estimation.design import Design
from trialbridge.estimation.regressors import Heartbeat, Regressors, solve
from trialbridge.estimation.resampling import Batch
from trialbridge.study import Estimation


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
        self._features, self._usable = features, usable
        self._is_linear = settings.learner == "linear"
        self._response = samples.outcome - samples.outcome.mean()
        if not self._is_linear:
            from trialbridge.estimation.forest import Folds, cross_fitted_mean  # Slow to import.

            weight, folds = np.ones(len(features)) * usable, Folds.of(samples, settings.seed)
            self._response = self._response - cross_fitted_mean(features, self._response, weight, folds, heartbeat)
        self._regressors = Regressors(features)

    def fit(self, batch: Batch, modifiers: Floats | None = None, needed: Floats | None = None) -> Floats:
        """(batch, p): δ for each feature; NaN where the trial leaves it open.

        Args:
            modifiers: (batch, p, q), to let the effect depend on only q combinations of the features.
            needed: the Gram matrix of the points at which τ will be used, if not everywhere.
        """
        counts = batch.trial * self._usable
        centred = counts * (batch.samples.treated - batch.treatment_probability)
        gram = self._regressors.gram(centred * (batch.samples.treated - batch.treatment_probability))
        moments = (centred * self._response) @ self._features
        cross = self._regressors.gram(centred) if self._is_linear else gram
        if modifiers is not None:
            gram, cross = modifiers.mT @ gram @ modifiers, cross @ modifiers
            moments = np.einsum("bp,bpq->bq", moments, modifiers)
        if not self._is_linear:
            return solve(gram, moments, needed)
        width = self._regressors.width
        gram = np.block([[self._regressors.gram(counts, batch.heartbeat), cross], [cross.mT, gram]])
        moments = np.hstack([(counts * self._response) @ self._features, moments])
        needed = np.eye(gram.shape[1] - width) if needed is None else needed
        return solve(gram, moments, np.pad(needed, (width, 0)))[:, width:]
