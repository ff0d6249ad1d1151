"""Bias and coverage where categories are too rare for every arm, or every resample, to fit them.

Run alone as `python -m tests.validation.sparse`. Study number i has the seed i. A target never holds a category that
its whole trial lacks, since that study would be refused; so each study has a true effect of its own.
"""

from collections import Counter
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import expit
from threadpoolctl import threadpool_limits

from tests.frames import fitted
from tests.validation.coverage import performance
from tests.validation.designs import ALL
from trialbridge import InputError
from trialbridge.estimation.bootstrap import summarise
from trialbridge.estimation.cautions import estimator_name

RESAMPLES = 199
POPULATION = 2000
SHARES = ([0.55, 0.45], [0.2, 0.35, 0.45], [0.04, 0.26, 0.3, 0.4], [0.03, 0.07, 0.2, 0.7], [0.94, 0.06])


def study(random, trial, population, target, parts, *, binary):
    """The trial and a sample of the population, and the true effect. `parts` gives a patient's level and effect."""
    for name in trial.select_dtypes("integer"):
        seen = np.unique(trial[name])
        population = population[population[name].isin(seen)]
        trial, population = (each.assign(**{name: pd.Categorical(each[name], seen)}) for each in (trial, population))
    link = expit if binary else np.positive
    untreated, effect = parts(population.astype(float))
    truth = float(np.mean(link(untreated + effect) - link(untreated)))
    untreated, effect = parts(trial.astype(float))
    treated = random.permutation(len(trial)) % 2
    mean = link(untreated + effect * treated)
    outcome = 1 * (random.random(len(trial)) < mean) if binary else mean + random.standard_normal(len(trial))
    varied = [name for name in trial if trial[name].nunique() > 1]
    sample = population[varied].sample(target, replace=True, random_state=random, ignore_index=True)
    return (trial[varied].assign(A=treated, Y=outcome), sample), truth


def one_rare(random, share, modification, *, binary):
    """A category with 4 of the trial's 400 patients. It raises the outcome by 1, and the effect by `modification`."""
    trial = pd.DataFrame({"x": random.standard_normal(400), "c": np.where(np.arange(400) < 4, 2, np.arange(400) % 2)})
    codes = random.choice(3, POPULATION, p=[0.6 * (1 - share), 0.4 * (1 - share), share])
    population = pd.DataFrame({"x": 0.3 + random.standard_normal(POPULATION), "c": codes})

    def parts(rows):
        return -0.8 + 0.7 * rows.x + 0.5 * rows.c, 0.6 + 0.3 * rows.x + modification * (rows.c == 2)

    return study(random, trial, population, 400, parts, binary=binary)


def many_categories(random, size, *, binary):
    """Five categories that make 11 columns, as in the streptomycin trial. The target leans to the later levels."""

    def draw(rows, lean):
        chances = [np.multiply(shares, lean ** np.arange(len(shares))) for shares in SHARES]
        return pd.DataFrame({f"c{i}": random.choice(len(p), rows, p=p / p.sum()) for i, p in enumerate(chances)})

    def parts(rows):
        return -1.8 + 0.3 * rows.c0 + 0.6 * rows.c1 + 0.2 * rows.c2 + 0.5 * rows.c4, 0.4 + 0.3 * rows.c1

    return study(random, draw(size, 1.0), draw(POPULATION, 1.3), 200, parts, binary=binary)


DESIGNS = {
    "A category of 4 in 400, and 2% of the target": partial(one_rare, share=0.02, modification=0),
    "The same, 10% of the target, with an effect of its own": partial(one_rare, share=0.1, modification=1),
    "Five categories, 50 patients": partial(many_categories, size=50),
}


def errors(draw, seed, *, binary):
    """Each estimate and its interval, less the truth; and the notices."""
    frames, truth = draw(np.random.default_rng(seed), binary=binary)
    try:
        fit = fitted(frames, list(frames[1]), yes_no=binary, seed=seed, resamples=RESAMPLES)
    except InputError as error:
        return {}, {error.code}
    found = {name: summarise(fit.contrast(name) - truth, 0.95) for name in ALL if name not in fit.failures}
    return found, {notice.code for notice in fit.notices}


def sparse_rows(repetitions=None):
    repetitions, rows = repetitions or 1000, []
    for title, draw in DESIGNS.items():
        for kind, binary in (("number", False), ("yes/no", True)):
            found, notices = zip(*(errors(draw, seed, binary=binary) for seed in range(repetitions)), strict=True)
            counts = Counter(code for each in notices for code in sorted(each)).most_common()
            warned = ", ".join(
                f"`{code}` {share}" for code, count in counts if (share := round(100 * count / repetitions))
            )
            rows += [
                [
                    f"{title}; {kind}" if name == ALL[0] else "",
                    estimator_name(name),
                    *performance([each.get(name) for each in found], 0),
                    warned if name == ALL[0] else "",
                ]
                for name in ALL
            ]
    return rows


if __name__ == "__main__":
    with threadpool_limits(limits=1):
        print("\n".join(f"| {' | '.join(row)} |" for row in sparse_rows()))
