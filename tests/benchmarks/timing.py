"""What the benchmarks of the window and the report share."""

import os
import tempfile
import time
from pathlib import Path

REFERENCE = Path(os.environ.get("TRIALBRIDGE_REFERENCE", Path(__file__).resolve().parents[3] / "shared"))


def use_scratch_home():
    folder = tempfile.TemporaryDirectory()
    os.environ["TRIALBRIDGE_HOME"] = folder.name
    return folder


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def settle(application, window):
    while any(worker.is_busy for worker in window.document.workers):
        application.processEvents()
        time.sleep(0.002)
    application.processEvents()
