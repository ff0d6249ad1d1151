"""The methods once more, patient by patient, with a general optimizer for the penalized models."""

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit


def cox(columns, fails, at_risk_when):
    """`at_risk_when(i)` is the risk set at patient i's time."""
    sets = [(at, at_risk_when(at)) for at in np.flatnonzero(fails)]

    def loss(slopes):
        score = columns @ slopes
        return score.var() / 2 - sum(score[at] - np.log(np.exp(score[risk]).sum()) for at, risk in sets)

    return np.exp(columns @ minimize(loss, np.zeros(columns.shape[1]), method="BFGS", jac="3-point", tol=1e-9).x)


def working_outcome(time, status, columns, horizon, payoff):
    def may_be_censored(at):
        return (time > at) | ((time == at) & (status == 0))

    censored = (status == 0) & (time < horizon)
    leaving = cox(columns, censored, lambda at: may_be_censored(time[at]))
    hazards = [cox(columns, (status == kind) & (time <= horizon), lambda at: time >= time[at]) for kind in (1, 2)]
    times, found = np.unique(time[(status > 0) & (time <= horizon)]), []
    for patient in range(len(time)):
        expected = [0.0]
        for at in times[::-1]:
            risk, counts = time >= at, [np.sum((time == at) & (status == kind)) for kind in (1, 2)]
            own, other = (
                each[patient] / each[risk].mean() * count / sum(counts)
                for each, count in zip(hazards, counts, strict=True)
            )
            passing = (1 - sum(counts) / risk.sum()) ** (own + other)
            expected.insert(0, (1 - passing) * payoff(at) * own / (own + other) + passing * expected[0])
        total = expected[0]
        for step, at in enumerate(times[times <= time[patient]]):
            staying = 1.0
            for earlier in np.unique(time[censored & (time < at)]):
                risk = may_be_censored(earlier)
                share = np.sum(censored & (time == earlier)) / risk.sum()
                staying *= (1 - share) ** (leaving[patient] / leaving[risk].mean())
            has_ended = time[patient] == at and status[patient] > 0
            known = payoff(at) * (status[patient] == 1) if has_ended else expected[step + 1]
            total += (known - expected[step]) / max(staying, 0.02)
        found.append(total)
    return np.array(found)


def aalen_johansen(time, status, horizon, weight=None):
    """The risk by the horizon, and the time lost by then."""
    weight = np.ones(len(time)) if weight is None else weight
    free, risk, lost = 1.0, 0.0, 0.0
    for at in np.unique(time[time <= horizon]):
        own, either = (
            weight[(time == at) & each].sum() / weight[time >= at].sum() for each in (status == 1, status > 0)
        )
        risk, lost, free = risk + free * own, lost + free * own * (horizon - at), free * (1 - either)
    return risk, lost


def loss_weights(covariates, known):
    columns = np.column_stack([np.ones(len(known)), covariates])

    def loss(slopes):
        score = columns @ slopes
        return np.logaddexp(0, score).sum() - score[known].sum() + score.var() / 2

    return known / expit(columns @ minimize(loss, np.zeros(columns.shape[1]), jac="3-point", tol=1e-10).x)
