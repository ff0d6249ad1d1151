"""Build the bundle for this system from the locked versions, and pack it into dist/.

python3 packaging/make_bundle.py
"""

import runpy
import subprocess
import sys

from layout import BUILD, PACKAGING, PROJECT
from pack import pack


def main() -> None:
    python = runpy.run_path(str(PROJECT / "start.py"))["installed"](BUILD / "environment", "bundle")
    subprocess.run([python, PACKAGING / "freeze.py"], check=True)
    pack(sys.platform)


if __name__ == "__main__":
    main()
