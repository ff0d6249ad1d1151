"""A time to an event: a trial of 20,000 with a target of 100,000, a tenth of that, and a loop over lifelines.

Run as `python -m tests.benchmarks.survival`. The exit status is 1 if the full size takes 20 s or 1.5 GB, or over 12
times what the tenth takes. The loop runs if `LIFELINES_PYTHON` names a Python with lifelines and scikit-learn.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.benchmarks.scaling import measure
from tests.benchmarks.timing import REFERENCE
from tests.outcomes import trials
from trialbridge import load_study, save_study

TRIAL, TARGET, FURTHER = 20_000, 100_000, [f"z{number}" for number in range(7)]
SECONDS, BYTES, GROWTH = 20, 1.5e9, 12
_LOOPED = 20
_LOOP = """
import sys, time, warnings
import numpy as np, pandas as pd
from lifelines import CoxPHFitter, KaplanMeierFitter
from sklearn.linear_model import LogisticRegression
warnings.simplefilter("ignore")
trial, target, names = pd.read_csv(sys.argv[1]), pd.read_csv(sys.argv[2]), ["age", "meno", "nodes"]
clock, processor = time.perf_counter(), time.process_time()
for seed in range(int(sys.argv[3])):
    one, ours = (each.sample(frac=1, replace=True, random_state=seed, ignore_index=True) for each in (trial, target))
    both, source = pd.concat([one[names], ours[names]]), np.repeat([1, 0], [len(one), len(ours)])
    model = LogisticRegression(C=1e9, solver="newton-cholesky").fit(both, source)
    one["w"] = np.exp(-model.decision_function(one[names]))
    for _arm, rows in one.groupby("hormon"):
        for weights in (None, rows.w):
            KaplanMeierFitter().fit(rows.rfstime, rows.status, weights=weights).predict(1826)
        outcome = CoxPHFitter().fit(rows[[*names, "rfstime", "status"]], "rfstime", "status")
        outcome.predict_survival_function(ours, [1826])
    CoxPHFitter().fit(one[["hormon", "rfstime", "status"]], "rfstime", "status")
    CoxPHFitter().fit(one[["hormon", "rfstime", "status", "w"]], "rfstime", "status", weights_col="w")
print(time.perf_counter() - clock, time.process_time() - processor)
"""


def write(folder, share):
    """Ten covariates, censoring that depends on them, and times that are all different."""
    random = np.random.default_rng(0)
    trial, target = trials.frames(0, round(share * TRIAL), round(share * TARGET), by_covariates=True)
    trial["time"] += random.random(len(trial)) / 100
    for frame in (trial, target):
        frame[FURTHER] = random.normal(size=(len(frame), len(FURTHER))).round(2)
    covariates, settings = [*trials.NAMES, *FURTHER], {"resamples": 1000}
    study = trials.study_of(folder, (trial, target), covariates, trial=trials.TIMED, estimation=settings)
    save_study(study, folder / "study.trialbridge")
    return folder / "study.trialbridge"


def against_lifelines(python):
    study = load_study(REFERENCE / "cases" / "breast-risk.toml").but(sensitivity=())
    measure(study)
    ours = measure(study)
    command = [python, "-c", _LOOP, study.trial.file, study.target.file, str(_LOOPED)]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, env=os.environ | {"OMP_NUM_THREADS": "1"})
    clock, processor = (float(each) * study.estimation.resamples / _LOOPED for each in printed.stdout.split())
    print(
        f"The breast cancer trial: {ours['seconds']:.2f} s ({ours['processor']:.2f} s of processor); lifelines"
        f" {clock:.0f} s ({clock / ours['seconds']:.0f} times; {processor / ours['processor']:.0f} in processor time)"
    )


def main():
    found = []
    for share in (0.1, 1):
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-m", "tests.benchmarks.scaling", "measure", write(Path(folder), share)]
            found.append(result := json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout))
        print(
            f"{share * TRIAL:,.0f} + {share * TARGET:,.0f} rows: {result['seconds']:.1f} s"
            f" ({result['processor']:.1f} s of processor), {result['bytes'] / 1e9:.2f} GB; AIPSW {result['estimate']}",
            flush=True,
        )
    if python := os.environ.get("LIFELINES_PYTHON"):
        against_lifelines(python)
    tenth, full = found
    too_steep = any(full[key] > GROWTH * tenth[key] for key in ("processor", "bytes"))
    return int(full["seconds"] >= SECONDS or full["bytes"] >= BYTES or too_steep)


if __name__ == "__main__":
    sys.exit(main())
