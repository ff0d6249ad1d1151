"""The stroke trial's report. Run as `python -m tests.benchmarks.report`; the exit status is 1 if it takes 5 s."""

import subprocess
import sys
import tempfile

from tests.benchmarks.timing import REFERENCE, seconds
from trialbridge import analyse


def make_pdf(results):
    from trialbridge.report.document import Report  # Loading the drawing libraries is part of the wait.

    Report.of(results).pdf()


def main():
    study = REFERENCE / "cases" / "ist.toml"
    results = analyse(study)
    first, again = (seconds(lambda: make_pdf(results)) for _repeat in range(2))
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "trialbridge_app", "run", study, "--out", folder]
        whole = seconds(lambda: subprocess.run(command, check=True, capture_output=True))
    print(f"PDF from results: {first:.1f} s the first time, {again:.1f} s after that")
    print(f"trialbridge run, from a new process to every export: {whole:.1f} s")
    return int(first >= 5)


if __name__ == "__main__":
    sys.exit(main())
