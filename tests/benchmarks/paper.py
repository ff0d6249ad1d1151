"""A paper with six factors and 5,000 of our patients, with 1,000 resamples, from the file to the results.

Run as `python -m tests.benchmarks.paper`. The exit status is 1 if any measure takes 2 seconds. The peer is the same
trial analysed from its rows.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.printing import paper_of
from tests.validation.in_print import FACTORS, PaperDesign
from trialbridge import Study, analyse

SECONDS = 2


def timed(study):
    started, processor = time.perf_counter(), time.process_time()
    analyse(study)
    return time.perf_counter() - started, time.process_time() - processor


def main(folder):
    random, design = np.random.default_rng(0), PaperDesign("")
    trial, control, treated = design.patients(random, 4000, 0)
    trial["A"] = np.arange(len(trial)) % 2
    trial["Y"] = 1 * (random.random(len(trial)) < np.where(trial.A, treated, control))
    trial.to_csv(folder / "trial.csv", index=False)
    design.patients(random, 5000, 0.5)[0].to_csv(folder / "ours.csv", index=False)
    target = {"file": folder / "ours.csv"}
    rows = Study(
        covariates=[{"name": name, "kind": "category"} for name in FACTORS],
        trial={"file": folder / "trial.csv", "treatment": "A", "treated": 1, "control": 0, "outcome": "Y", "event": 1},
        target=target,
    )
    analyse(rows.but(estimation={"resamples": 10}))
    peer, slowest = timed(rows)[1], 0
    for measure in ("counts", "risk_difference", "risk_ratio"):
        own = {"own_outcomes": {"risk": 0.3}} if measure == "risk_ratio" else {}
        clock, processor = timed(Study(trial={"paper": paper_of(trial, FACTORS, measure)}, target=target | own))
        print(f"{measure}: {clock:.2f} s, {processor:.2f} s of processor, {processor / peer:.2f} times that from rows")
        slowest = max(slowest, clock)
    return slowest >= SECONDS


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        sys.exit(main(Path(name)))
