"""Loads CSV files of 1,000,000 × 30, beside plain `pandas.read_csv` on the same files.

Run as `python -m tests.benchmarks.loading [ROWS]`. Each load has a process of its own, so that its
peak memory is its own, and runs on a thread, while the main thread ticks as a window would.
The exit status is 1 if a load takes 10 s or 1.5 GB, or gives a number other than the one written.
"""

import json
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

from trialbridge.study.sources import Source
from trialbridge.tables import read_table

SECONDS, BYTES = 10, 1.5e9
CASES = ("registry", "registry, decimal commas", "full-precision floats")
STEP = 50_000


def measurement(case, column, start, count):
    values = np.random.default_rng([column, start]).normal(50, 20, count)
    return values if case == "full-precision floats" else values.round(column % 3)


def cells(case, column, start, count):
    """A registry has an identifier, a date, eight categories and twenty measurements, most with gaps."""
    random = np.random.default_rng([column, start, 1])
    registry = case != "full-precision floats"
    if registry and column == 0:
        return [f"P{row:07}" for row in range(start, start + count)]
    if registry and column == 1:
        return (np.datetime64("2015-01-01") + random.integers(3650, size=count)).astype(str).tolist()
    if registry and column < 10:
        return random.choice(["Yes", "No", "Not recorded", '"Ward 3, east"', ""], count).tolist()
    texts = list(map(repr, measurement(case, column, start, count).tolist()))
    if registry and column < 29:
        for row in random.integers(count, size=count // 20):
            texts[row] = "NA"
    return [text.replace(".", ",") for text in texts] if "commas" in case else texts


def write(path, case, rows):
    delimiter = ";" if "commas" in case else ","
    with path.open("w", encoding="utf-8") as file:
        print(*(f"x{column}" for column in range(30)), sep=delimiter, file=file)
        for start in range(0, rows, STEP):
            columns = [cells(case, column, start, min(STEP, rows - start)) for column in range(30)]
            file.writelines(delimiter.join(row) + "\n" for row in zip(*columns, strict=True))


def peak_memory():
    """In bytes; NaN where the system does not tell."""
    status = Path("/proc/self/status")
    return 1024 * int(status.read_text().split("VmHWM:")[1].split()[0]) if status.exists() else float("nan")


def measure(reader, case, path, rows):
    reports = []

    def load():
        if reader == "pandas":
            options = {"sep": ";", "decimal": ","} if "commas" in case else {}
            return pd.read_csv(path, **options)["x29"].to_numpy()
        table = read_table(Source(file=path), lambda share, activity: reports.append(time.perf_counter()))
        return table.column("x29").numbers()

    ticks, processor = [time.perf_counter()], time.process_time()
    with ThreadPoolExecutor(1) as pool:
        loading = pool.submit(load)
        while not loading.done():
            time.sleep(0.01)
            ticks.append(time.perf_counter())
    written = [measurement(case, 29, start, min(STEP, rows - start)) for start in range(0, rows, STEP)]
    return {
        "seconds": ticks[-1] - ticks[0],
        "processor": time.process_time() - processor,
        "bytes": peak_memory(),
        "stall": np.diff(ticks).max(),
        "silence": np.diff([ticks[0], *reports, ticks[-1]]).max(),
        "exact": bool(np.array_equal(loading.result(), np.concatenate(written))),
    }


def in_own_process(*arguments):
    command = [sys.executable, "-m", "tests.benchmarks.loading", *map(str, arguments)]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def main(rows):
    passed = True
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        for case in CASES:
            write(path, case, rows)
            ours, peer = (in_own_process(reader, case, path, rows) for reader in ("trialbridge", "pandas"))
            print(f"{case}: {rows:,} x 30, {path.stat().st_size / 1e6:.0f} MB")
            for name, result in (("TrialBridge", ours), ("pandas", peer)):
                print(
                    f"  {name:12}{result['seconds']:5.1f} s ({result['processor']:.1f} s of processor)"
                    f"{result['bytes'] / 1e9:6.2f} GB, longest stall {1000 * result['stall']:.0f} ms,"
                    f" {'exact' if result['exact'] else 'NOT EXACT'}"
                )
            print(
                f"  {ours['seconds'] / peer['seconds']:.1f} x pandas' time,"
                f" {ours['bytes'] / peer['bytes']:.1f} x its memory;"
                f" progress at least every {1000 * ours['silence']:.0f} ms",
                flush=True,
            )
            passed &= ours["exact"] and ours["seconds"] < SECONDS and not ours["bytes"] >= BYTES
    return 0 if passed else 1


if __name__ == "__main__":
    if len(sys.argv) == 5:
        print(json.dumps(measure(*sys.argv[1:4], int(sys.argv[4]))))
    else:
        sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000))
