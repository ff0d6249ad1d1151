"""A trial of 20,000 and a target of 1,000,000 with 20 covariates, from CSV files to results; and a tenth of it.

Run as `python -m tests.benchmarks.scaling [forest | scenario]`. Each size has a process of its own, so that
its peak memory is its own. Without an argument, the exit status is 1 if the full size takes 2 minutes or
2 GB, or over 12 times what the tenth takes: linear growth, with a fifth allowed for the timer's noise.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from tests.benchmarks.loading import peak_memory
from tests.frames import study_of
from tests.simulation import with_outcome
from trialbridge import analyse, save_study

TRIAL, TARGET, COVARIATES = 20_000, 1_000_000, [f"x{number}" for number in range(20)]
SECONDS, BYTES, GROWTH = 120, 2e9, 12
SHIFT, EFFECT = 0.1, 3.2
VARIANTS = {
    "linear": {"estimation": {"resamples": 1000}},
    "forest": {"estimation": {"resamples": 1000, "learner": "forest"}},
    "scenario": {
        "estimation": {"resamples": 1000},
        "sensitivity": [{"pattern": "target_only", "covariate": "U", "strength": (0, 1), "shift": (0, 1)}],
    },
}


def write(folder, share, variant):
    random = np.random.default_rng(0)
    trial, target = (
        pd.DataFrame(random.normal(shift, 1, (round(share * size), 21)).round(2), columns=[*COVARIATES, "U"])
        for size, shift in ((TRIAL, 0), (TARGET, SHIFT))
    )
    trial = with_outcome(random, trial, trial.x2, 3 + trial.x0 + trial.x1)
    save_study(study_of(folder, (trial, target), COVARIATES, **VARIANTS[variant]), folder / "study.trialbridge")
    return folder / "study.trialbridge"


def measure(path):
    reports = [(time.perf_counter(), time.process_time(), "the start")]

    def progress(share, activity):
        reports.append((time.perf_counter(), time.process_time(), activity))

    estimate = analyse(path, progress).main.estimate
    progress(1, "")
    reports.sort()
    clock, processor, activities = zip(*reports, strict=True)
    return {
        "seconds": clock[-1] - clock[0],
        "processor": processor[-1] - processor[0],
        "bytes": peak_memory(),
        "silence": np.diff(clock).max(),
        "busy silence": np.diff(processor).max(),
        "during": activities[np.diff(processor).argmax()],
        "estimate": f"{estimate.value:.2f} [{estimate.low:.2f}, {estimate.high:.2f}]",
    }


def main(variant):
    found = []
    for share in (0.1, 1):
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-m", "tests.benchmarks.scaling", "measure", write(Path(folder), share, variant)]
            result = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
        found.append(result)
        print(
            f"{share * TRIAL:,.0f} + {share * TARGET:,.0f} rows: {result['seconds']:.1f} s"
            f" ({result['processor']:.1f} s of processor), {result['bytes'] / 1e9:.2f} GB;"
            f" AIPSW {result['estimate']} for a true {EFFECT}\n"
            f"  progress at least every {1000 * result['silence']:.0f} ms"
            f" ({1000 * result['busy silence']:.0f} ms of processor, after: {result['during']})",
            flush=True,
        )
    growth = [found[1][key] / found[0][key] for key in ("seconds", "processor", "bytes")]
    print("Ten times the rows: {:.1f} x the time, {:.1f} x the processor, {:.1f} x the memory".format(*growth))
    too_much = found[1]["seconds"] >= SECONDS or found[1]["bytes"] >= BYTES or any(each > GROWTH for each in growth)
    return int(variant == "linear" and too_much)


if __name__ == "__main__":
    if len(sys.argv) == 3:
        print(json.dumps(measure(sys.argv[2])))
    else:
        sys.exit(main(sys.argv[1] if len(sys.argv) > 1 else "linear"))
