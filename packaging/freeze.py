"""Run PyInstaller. This needs an environment that holds TrialBridge with its `bundle` extra."""

import shutil
import sys

import PyInstaller.__main__

from layout import PACKAGING, bundle_folder, work_folder


def main() -> None:
    bundle, work = bundle_folder(sys.platform), work_folder(sys.platform)
    for stale in (bundle, work):
        if stale.exists():
            shutil.rmtree(stale)
    work.mkdir(parents=True)
    places = ["--distpath", str(bundle.parent), "--workpath", str(work)]
    PyInstaller.__main__.run([str(PACKAGING / "trialbridge.spec"), "--log-level", "WARN", *places])


if __name__ == "__main__":
    main()
