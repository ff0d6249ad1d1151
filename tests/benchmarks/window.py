"""How soon the window appears, how long its thread stalls while work runs, and how soon Cancel takes effect.

Run as `python -m tests.benchmarks.window [ROWS]`, with a display. The peer for starting is an empty Qt window.
The exit status is 1 if the start takes 1 s, a stall 100 ms, or a Cancel half a second.
"""

import subprocess
import sys
import threading
import time
from itertools import pairwise
from pathlib import Path
from statistics import median

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from tests.benchmarks.timing import REFERENCE, seconds, use_scratch_home
from trialbridge_app.shell.launch import dispose_of, start_background_services
from trialbridge_app.shell.window import MainWindow
from trialbridge_app.state.steps import DATA, EFFECT, REPORT

UNTIL_PAINTED = """
import os
from PySide6.QtWidgets import QApplication, QMainWindow
def show(window, show=QMainWindow.show):
    show(window)
    while not window.windowHandle().isExposed():
        QApplication.processEvents()
    window.repaint()
    os._exit(0)
QMainWindow.show = show
"""
EMPTY = "application = QApplication([]); QMainWindow().show()"
OURS = "from trialbridge_app.commands.command_line import main; main([])"
LARGE = """
import sys, numpy as np, pandas as pd
from trialbridge.study import Study, save_study
folder, rows, random = sys.argv[1], int(sys.argv[2]), np.random.default_rng(1)
names = [f"x{number}" for number in range(30)]
pd.DataFrame(random.normal(50, 9, (rows, 30)).round(2), columns=names).to_csv(folder + "/ours.csv", index=False)
trial = pd.DataFrame(random.normal(51, 9, (5000, 31)).round(2), columns=[*names, "y"]).assign(arm=[0, 1] * 2500)
trial.to_csv(folder + "/trial.csv", index=False)
save_study(Study().but(
    covariates=[{"name": name, "kind": "number"} for name in names[:8]], estimation={"resamples": 200},
    trial={"file": folder + "/trial.csv", "treatment": "arm", "treated": "1", "control": "0", "outcome": "y"},
    target={"file": folder + "/ours.csv"}), folder + "/large.trialbridge")
"""


def start_time(code):
    return median(seconds(lambda: subprocess.run([sys.executable, "-c", UNTIL_PAINTED + code])) for _repeat in range(5))


def longest_stall(is_busy, most_seconds=600.0):
    """The longest wait between ticks of a 5 ms timer, for as long as work runs."""
    loop, timer, ticks = QEventLoop(), QTimer(interval=5), [time.perf_counter()]

    def tick():
        if is_busy() and ticks[-1] - ticks[0] < most_seconds:
            ticks.append(time.perf_counter())
        else:
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    return max((after - before for before, after in pairwise(ticks)), default=0)


def is_working():
    return any(each.name == "trialbridge-worker" for each in threading.enumerate())


def main():
    home = use_scratch_home()
    empty, ours = start_time(EMPTY), start_time(OURS)
    print(f"Window painted after {ours:.2f} s, {ours / empty:.1f} times an empty Qt window's {empty:.2f} s")
    subprocess.run([sys.executable, "-c", LARGE, home.name, (sys.argv[1:] or ["1000000"])[0]], check=True)

    application, stalls, cancels = QApplication([]), {}, {}
    window = MainWindow()
    window.show()
    longest_stall(lambda: True, 0.3)
    document = window.document

    def measure(name, step):
        window.navigator.go_to(step)
        application.processEvents()
        stalls[name] = longest_stall(lambda: any(worker.is_busy for worker in document.workers))

    def cancel_after(name, wait):
        stalls[name] = longest_stall(lambda: True, wait)
        document.cancel()
        cancels[name] = seconds(lambda: longest_stall(is_working))

    stalls["loading the libraries"] = longest_stall(start_background_services(application).is_alive)
    document.open(REFERENCE / "cases" / "ist.toml")
    measure("the stroke trial", DATA)
    measure("its report's preview", REPORT)
    window.navigator.go_to(EFFECT)
    application.processEvents()
    document.set("estimation.learner", "forest")
    cancel_after("its forests", 5)
    document.open(Path(home.name, "large.trialbridge"))
    cancel_after("reading a large file", 1.5)
    document.resume()
    measure("a large file, read and fitted", DATA)
    document.set("estimation.seed", 2)
    cancel_after("fitting it again", 1.5)
    dispose_of(window)
    home.cleanup()

    for name, stall in stalls.items():
        cancelled = f";  cancelled in {1000 * cancels[name]:.0f} ms" if name in cancels else ""
        print(f"{name:32}longest stall {1000 * stall:.0f} ms{cancelled}")
    return int(ours >= 1 or max(stalls.values()) >= 0.1 or max(cancels.values()) >= 0.5)


if __name__ == "__main__":
    sys.exit(main())
