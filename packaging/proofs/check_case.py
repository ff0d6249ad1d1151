"""Compare a results.json with a reference case's expected values: check_case.py RESULTS EXPECTED"""

import json
import sys
from pathlib import Path


def main(results: Path, expected: Path) -> None:
    document, rules = json.loads(results.read_bytes()), json.loads(expected.read_bytes())
    for key, rule in rules.items():
        found = document
        for part in key.split("."):
            found = found[int(part) if isinstance(found, list) else part]
        if not (abs(found - rule["is"]) <= rule["within"] if "within" in rule else found == rule["is"]):
            sys.exit(f"{key} is {found}, and should be {rule['is']}.")
    print(f"All {len(rules)} values of {expected.name} agree.")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
