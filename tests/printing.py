"""What a paper or a table would print of some patients, worked out naively."""

import numpy as np
from scipy.optimize import brentq

Z = 1.959964


def cox(rows):
    """The log hazard ratio and its standard error, from the partial likelihood. No times are tied."""
    ordered = rows.sort_values("time", ascending=False)
    treated, event = ordered["A"].to_numpy(), ordered["Y"].to_numpy() == 1
    on, off = treated.cumsum()[event], (1 - treated).cumsum()[event]

    def expected(log_ratio):
        return on * np.exp(log_ratio) / (on * np.exp(log_ratio) + off)

    value = brentq(lambda at: treated[event].sum() - expected(at).sum(), -8, 8)
    return value, (expected(value) * (1 - expected(value))).sum() ** -0.5


def line(rows, measure):
    outcome, arm = rows["Y"].to_numpy(), rows["A"].to_numpy()
    arms = outcome[arm == 1], outcome[arm == 0]
    sizes, means = np.array([len(each) for each in arms]), np.array([each.mean() for each in arms])
    if measure == "counts":
        return {"events": [int(each.sum()) for each in arms], "patients": sizes.tolist()}
    if measure.endswith("difference"):
        value, error = means[0] - means[1], np.sqrt(sum(each.var() / len(each) for each in arms))
    elif measure == "risk_ratio":
        value, error = np.log(means[0] / means[1]), np.sqrt(((1 - means) / means / sizes).sum())
    elif measure == "odds_ratio":
        odds = means / (1 - means)
        value, error = np.log(odds[0] / odds[1]), np.sqrt((1 / means / (1 - means) / sizes).sum())
    else:
        value, error = cox(rows)
    ends = value + Z * error * np.array([0, -1, 1])
    return {"effect": (np.exp(ends) if measure.endswith("ratio") else ends).tolist(), "patients": sizes.tolist()}


def paper_of(trial, names, measure="counts", unused=()):
    """`trial` has the arm in A and the outcome in Y."""
    factors = [
        {
            "name": name,
            "column": name,
            "used": name not in unused,
            "levels": [
                {"name": str(value), "values": [str(value)], **line(rows, measure)}
                for value, rows in trial.groupby(name)
            ],
        }
        for name in (*names, *unused)
    ]
    return {
        "citation": "Made up",
        "measure": measure,
        "time": "a year",
        "overall": line(trial, measure),
        "factors": factors,
    }


def table_of(target, numbers=(), categories=()):
    summary = {name: {"mean": target[name].mean(), "sd": target[name].std()} for name in numbers}
    for name in categories:
        summary[name] = {"shares": {str(key): each for key, each in target[name].value_counts(normalize=True).items()}}
    return {"patients": len(target), "summary": summary}
