"""The simulated studies on which intervals are put to the test."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import expit

from tests.simulation import (
    SHIFTED_EFFECT,
    SHIFTS,
    STRENGTHS,
    covariates,
    linear_parts,
    shifted,
    with_outcome,
    yes_no,
    yes_no_effect,
)

ALL = ("g_formula", "ipsw", "aipsw")


@dataclass(frozen=True)
class Design:
    title: str
    draw: Callable
    truth: float = SHIFTED_EFFECT
    promised: tuple[str, ...] = ALL
    """The estimators whose intervals large-sample theory stands behind."""
    repetitions: int = 1000
    options: dict = field(default_factory=dict)


def curved_effect(random):
    trial, target = covariates(random, 500, 1000)
    untreated, effect = linear_parts(trial)
    return with_outcome(random, trial, untreated, effect + 2 * trial.x1**2), target


def narrow_target(random):
    trial, target = shifted(random)
    return trial, target.assign(x1=SHIFTS[0] + 0.5 * (target.x1 - SHIFTS[0]))


def clustered(random, clusters, *, assigned):
    """Clusters differ in x1, in their untreated outcome and in their effect."""
    trial, target = covariates(random, 600, 1000)
    cluster = np.arange(600) % clusters
    in_x1, in_outcome, in_effect = 0.6 * random.standard_normal((3, clusters))[:, cluster]
    trial = trial.assign(x1=0.8 * trial.x1 + in_x1, cluster=cluster)
    untreated, effect = linear_parts(trial)
    treated = cluster % 2 == 1 if assigned else None
    return with_outcome(random, trial, untreated + in_outcome, effect + in_effect, treated=treated), target


def stratified(random):
    """Strata that differ in their outcome, though in no covariate, are treated at 25% and at 67%."""
    trial, target = covariates(random, 500, 1000)
    stratum = random.integers(2, size=500)
    untreated, effect = linear_parts(trial)
    treated = random.random(500) < np.where(stratum, 2 / 3, 1 / 4)
    return with_outcome(random, trial.assign(stratum=stratum), untreated + 2 * stratum, effect, treated=treated), target


def surveyed(random):
    trial, population = shifted(random, target=2000)
    chance = 0.2 + 0.6 * expit(2 * (population.x1 - SHIFTS[0]))
    return trial, population.assign(weight=1 / chance)[random.random(2000) < chance]


def with_missing_number(random):
    """x1 is missing for about 30%: more often with a high outcome in the trial, with a high x2 in the target."""
    trial, target = shifted(random)
    trial.loc[random.random(500) < expit(-1.4 + 0.3 * trial.Y), "x1"] = np.nan
    target.loc[random.random(1000) < expit(-1.2 + target.x2), "x1"] = np.nan
    return trial, target


def with_missing_category(random):
    trial, target = covariates(random, 500, 1000)
    present = [random.random(len(frame)) < share for frame, share in ((trial, 0.4), (target, 0.6))]
    untreated, effect = linear_parts(trial)
    trial = with_outcome(random, trial, untreated + present[0], effect + 3 * present[0])
    for frame, values, chance in zip((trial, target), present, (0.3 * trial.Y - 1.6, target.x2 - 1.2), strict=True):
        frame["c"] = pd.Categorical.from_codes(
            np.where(random.random(len(frame)) < expit(chance), -1, values), ["n", "y"]
        )
    return trial, target


_IMPUTE = {"missing_values": "impute"}
_FOREST = {"learner": "forest"}

DESIGNS = {
    "right": Design("Both models right", shifted),
    "outcome": Design("Wrong outcome model", curved_effect, SHIFTED_EFFECT + 2 * (1 + SHIFTS[0] ** 2), ALL[1:]),
    "selection": Design("Wrong selection model", narrow_target, promised=("g_formula", "aipsw")),
    "yes_no": Design("Yes/no outcome", yes_no, yes_no_effect(), options={"yes_no": True}),
    "clusters": Design("60 clusters, assigned whole", partial(clustered, clusters=60, assigned=True)),
    "strata": Design("Strata treated at 25% and 67%", stratified),
    "survey": Design("Survey weights", surveyed),
    "small": Design("100 patients", partial(shifted, trial=100, target=500)),
    "smallish": Design("200 patients", partial(shifted, trial=200, target=500)),
    "small_target": Design("Target of 30", partial(shifted, target=30)),
    "few_clusters": Design("20 clusters, assigned whole", partial(clustered, clusters=20, assigned=True)),
    "centres": Design("20 clusters with both arms", partial(clustered, clusters=20, assigned=False)),
    "few_events": Design(
        "About 10 events in an arm",
        partial(yes_no, trial=300, target=300, intercept=-2.6),
        yes_no_effect(-2.6),
        repetitions=500,
        options={"yes_no": True},
    ),
    "far": Design("Shifts 2.5 times as large", partial(shifted, shifts=2.5 * SHIFTS), 3 + 2.5 * STRENGTHS @ SHIFTS),
    "imputed_number": Design("A number imputed for 30%", with_missing_number, options=_IMPUTE),
    "imputed_category": Design(
        "A category imputed for 30%",
        with_missing_category,
        SHIFTED_EFFECT + 3 * 0.6,
        repetitions=300,
        options={**_IMPUTE, "covariates": ("x1", "x2", "x3", "c")},
    ),
    "forest_small": Design(
        "Forests, 100 patients",
        partial(shifted, trial=100, target=300),
        promised=ALL[2:],
        repetitions=300,
        options=_FOREST,
    ),
    "forest_far": Design(
        "Forests, 500 patients, shifts 2.5 times as large",
        partial(shifted, target=500, shifts=2.5 * SHIFTS),
        3 + 2.5 * STRENGTHS @ SHIFTS,
        promised=ALL[2:],
        repetitions=100,
        options=_FOREST,
    ),
    "forest_large": Design(
        "Forests, 1,000 patients", partial(shifted, trial=1000), promised=ALL[2:], repetitions=100, options=_FOREST
    ),
}
