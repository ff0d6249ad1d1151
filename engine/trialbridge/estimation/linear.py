"""The linear learner: least squares and logistic regression, refitted on every resample."""

import numpy as np

from trialbridge.arrays import Floats, Integers
from trialbridge.estimation.design import Design, unsupported_by
from trialbridge.estimation.logistic import Logistic, probabilities
from trialbridge.estimation.models import Predictions
from trialbridge.estimation.regressors import Regressors, solve, undetermined
from trialbridge.estimation.resampling import Batch
from trialbridge.language import _
from trialbridge.problems import Notice


class LinearOutcome:
    """One regression in each arm."""

    def __init__(self, design: Design, full: Batch) -> None:
        kind = {"least_squares": _LeastSquaresArm, "logistic": _LogisticArm}[design.samples.outcome_kind.regression]
        self._arms = [kind(design, arm, full) for arm in (0, 1)]
        self.failure = self._arms[0].failure or self._arms[1].failure
        self.notices = [notice for arm in self._arms for notice in arm.notices]

    def predictions(self, batch: Batch) -> tuple[Predictions, Predictions]:
        return self._arms[0].predictions(batch), self._arms[1].predictions(batch)


class _LeastSquaresArm:
    def __init__(self, design: Design, arm: int, full: Batch) -> None:
        self._design, self._arm = design, arm
        rows = design.samples.arms[arm]
        self._regressors = Regressors(design.trial.matrix[rows])
        self._outcome = design.samples.outcome[rows]
        self.notices: list[Notice] = []
        self.failure = self._shortage(full)

    def predictions(self, batch: Batch) -> Predictions:
        weights, matrix = batch.arm_weights[self._arm], self._regressors.matrix
        gram = self._regressors.gram(weights, batch.heartbeat)
        slopes = solve(gram, (weights * self._outcome) @ matrix, self._design.target_gram)
        return Predictions(slopes @ matrix.T, np.einsum("bi,bi->b", slopes, batch.target_mean(self._design.target)))

    def _shortage(self, full: Batch) -> str:
        design, regressors = self._design, self._regressors
        if regressors.rows <= regressors.width:
            widths = np.array([design.terms.count(term) for term in design.terms], dtype=float)
            return _(
                "An arm has no more patients than the outcome model has columns, most of which come from "
                "{names}. Use fewer covariates, or merge categories."
            ).format(names=design.culprits(widths * (widths == widths[1:].max(initial=0))))
        names = unsupported_by(design, regressors.gram(full.arm_weights[self._arm])[0], design.target_gram)
        if names:
            return _(
                "One arm has no patient with some value of {names} that our patients have, so its outcome "
                "cannot be predicted for them. Merge that category with another, or remove the covariate."
            ).format(names=names)
        return ""


class _LogisticArm(_LeastSquaresArm):
    def __init__(self, design: Design, arm: int, full: Batch) -> None:
        super().__init__(design, arm, full)
        self._classes = [np.flatnonzero(self._outcome == response) for response in (0, 1)]
        self._model: Logistic | None = None
        if not self.failure and all(rows.size for rows in self._classes):
            first, second = (Regressors(self._regressors.matrix[rows]) for rows in self._classes)
            self._model = Logistic((first, second), self._split(full), full.heartbeat)
            self._judge(self._model, full)

    def predictions(self, batch: Batch) -> Predictions:
        weights, target = batch.arm_weights[self._arm], self._design.target
        events, non_events = weights @ self._outcome, weights @ (1 - self._outcome)
        mean = events / (events + non_events)
        fitted = np.repeat(mean[:, None], self._regressors.rows, axis=1)
        # With no events, or nothing else, the risk is 0 or 1 for everyone and there is nothing to fit.
        mixed = np.flatnonzero((events > 0) & (non_events > 0))
        if self._model is not None and mixed.size:
            slopes = self._slopes(self._model, batch, mixed)
            fitted[mixed] = probabilities(slopes, self._regressors.matrix)
            sums = np.zeros(len(mixed))
            for rows in target.slices(batch.heartbeat):
                counts = batch.target[:, rows] if len(mixed) == batch.size else batch.target[mixed, rows]
                sums += np.einsum("br,br->b", counts, probabilities(slopes, target.matrix[rows]))
            mean[mixed] = sums / batch.target_total[mixed]
        return Predictions(fitted, mean)

    def _slopes(self, model: Logistic, batch: Batch, chosen: Integers) -> Floats:
        zeros, ones = self._split(batch)
        weights = (zeros, ones) if len(chosen) == batch.size else (zeros[chosen], ones[chosen])
        solution = model.full if batch.is_full_data else model.refit(weights, batch.heartbeat)
        failed = np.zeros(len(chosen), dtype=bool)
        if solution.doubtful.any():
            gram = self._regressors.gram(batch.arm_weights[self._arm][chosen[solution.doubtful]], batch.heartbeat)
            failed[solution.doubtful] = undetermined(gram, self._design.target_gram).any(axis=1)
        if (drifting := solution.drift.any(axis=1)).any():
            rows = weights[0][drifting], weights[1][drifting]
            failed[drifting] |= model.is_perfect(solution.coefficients[drifting], rows)
        return np.where(failed[:, None], np.nan, solution.coefficients)

    def _split(self, batch: Batch) -> tuple[Floats, Floats]:
        weights = batch.arm_weights[self._arm]
        return weights.take(self._classes[0], axis=1), weights.take(self._classes[1], axis=1)

    def _judge(self, model: Logistic, full: Batch) -> None:
        names = self._design.culprits(model.full.drift[0])
        if np.isnan(model.full.coefficients).any():
            self.failure = _(
                "The outcome model did not converge. Look for extreme values in {names}, or use fewer covariates."
            ).format(names=names)
        elif model.is_perfect(model.full.coefficients, self._split(full))[0]:
            self.failure = _(
                "In one arm, who had the event follows exactly from {names}, so risks for other patients cannot be "
                "estimated. Use fewer covariates, and check that none was measured after treatment."
            ).format(names=names)
        elif any(model.separated(model.full.drift, response).any() for response in (0, 1)):
            message = _(
                "In one arm, the patients with some values of {names} all had the same outcome, so the model "
                "gives such patients a risk of exactly 0% or 100%. That is unlikely to be true, and the "
                "intervals may be too narrow. Merging categories helps."
            ).format(names=names)
            self.notices.append(Notice("outcome_separation", message, "effect"))


class LinearSelection:
    """Logistic regression of being in the trial, on the stacked rows."""

    def __init__(self, design: Design, full: Batch) -> None:
        self._design = design
        model = self._model = Logistic((design.target, design.trial), (full.target, full.trial), full.heartbeat)
        only_target, only_trial = (model.separated(model.full.drift, response)[0] for response in (0, 1))
        slopes = np.nan_to_num(model.full.coefficients[0])
        self.trial_score = np.where(only_trial, np.inf, design.trial.matrix @ slopes)
        self.target_score = np.where(only_target, -np.inf, design.target.matrix @ slopes)
        self.failure = ""
        self.notices: list[Notice] = []
        names = design.culprits(model.full.drift[0])
        if np.isnan(model.full.coefficients).any():
            self.failure = _(
                "The selection model did not converge. Look for extreme values in {names}, or use fewer covariates."
            ).format(names=names)
        elif only_target.any():
            self.failure = _(
                "By {names}, some or all of our patients differ from every trial patient, so no weighting "
                "of the trial can stand for them. Check the units and codes in both files, remove the "
                "covariate, or restrict our patients to those whom the trial covers."
            ).format(names=names)
        elif only_trial.any():
            message = _(
                "Some trial patients have values of {names} that none of our patients has. They get no weight."
            ).format(names=names)
            self.notices.append(Notice("trial_only_category", message, "overlap"))

    def odds(self, batch: Batch) -> Floats:
        if batch.is_full_data:
            return np.exp(-self.trial_score)[None]
        solution = self._model.refit((batch.target, batch.trial), batch.heartbeat)
        odds = np.exp(-solution.coefficients @ self._design.trial.matrix.T)
        for resample in np.flatnonzero(solution.drift.any(axis=1)):
            if batch.target[resample, self._model.separated(solution.drift[[resample]], 0)[0]].any():
                odds[resample] = np.nan
        # A row that the resample lacks may lie anywhere, and its odds may overflow.
        return np.where(batch.trial > 0, odds, 0.0) if np.isinf(odds).any() else odds
