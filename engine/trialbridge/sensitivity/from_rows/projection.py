"""The least-squares slopes of a factor on the shared covariates, in the source that has both."""

import numpy as np

from trialbridge.arrays import Floats
from trialbridge.estimation.design import Design, unsupported_by
from trialbridge.estimation.regressors import solve
from trialbridge.estimation.resampling import Batch
from trialbridge.estimation.sparse import spread_penalty
from trialbridge.language import _
from trialbridge.problems import InputError
from trialbridge.study import Side


class Projection:
    """Regresses `values` on the design's columns, over the rows of one source where they are `known`."""

    def __init__(self, design: Design, side: Side, values: Floats, known: Floats | None = None) -> None:
        self._design, self._side, self._values = design, side, values
        self._penalty = spread_penalty(design)
        self._known = None if known is None or known.all() else known
        self._regressors = design.trial if side == "trial" else design.target

    def fit(self, batch: Batch) -> tuple[Floats, Floats]:
        """The slopes, (batch, p), and R², (batch,)."""
        counts = self._counts(batch)
        gram = self._regressors.gram(counts, batch.heartbeat)
        moments = self._regressors.sums(counts, batch.heartbeat, self._values)
        slopes = solve(gram, moments, self._design.trial_gram + self._design.target_gram, self._penalty)
        about_zero, of_mean = counts @ self._values**2, moments[:, 0] ** 2 / gram[:, 0, 0]
        return slopes, (np.einsum("bi,bi->b", slopes, moments) - of_mean) / (about_zero - of_mean)

    def explained_shift(self, batch: Batch, slopes: Floats) -> Floats:
        """c = βᵀΔ: the part of the factor's shift that follows from the shared covariates' shifts."""
        explained: Floats = np.einsum("bi,bi->b", slopes, column_shifts(self._design, batch))
        return explained

    def checked_slopes(self, full: Batch, name: str) -> Floats:
        """The full data's slopes. Refuses a factor that they do not determine, or that they exhaust."""
        design = self._design
        gram = self._regressors.gram(self._counts(full), full.heartbeat)[0]
        if lacking := unsupported_by(design, gram, design.trial_gram + design.target_gram):
            raise InputError(
                "pattern_unsupported",
                _(
                    "The patients who have “{name}” recorded lack some values of {names} that the other source "
                    "has, so how it relates to them cannot be carried across."
                ).format(name=name, names=lacking),
                _("Filter the trial to the categories that our patients have, merge them, or remove the covariate."),
                "covariate",
            )
        slopes, r2 = self.fit(full)
        if r2[0] > 1 - 1e-8:
            raise InputError(
                "collinear",
                _("“{name}” can be worked out exactly from {names}, so it adds nothing to them.").format(
                    name=name, names=design.culprits(slopes[0])
                ),
                _("Choose another factor, or remove one of those covariates."),
                "covariate",
            )
        return np.asarray(slopes[0])

    def _counts(self, batch: Batch) -> Floats:
        counts = batch.trial if self._side == "trial" else batch.target
        return counts if self._known is None else counts * self._known


def column_shifts(design: Design, batch: Batch) -> Floats:
    """(batch, p): Δ, each column's mean in the target less its mean in the trial."""
    return batch.target_mean(design.target) - design.trial.mean(batch.trial)


def relevance(design: Design, slopes: Floats) -> dict[int, float]:
    positions = range(len(design.samples.variables))
    return {position: float(np.abs(slopes[design.columns_of(position)]).max(initial=0)) for position in positions}
