"""Removing what an earlier run left in a folder, lest it be taken for part of this one.

A list of checksums in the folder tells the program's own files from those that someone has added or edited.
"""

import hashlib
import json
import re
from pathlib import Path

from trialbridge.saving import is_read_only, remove, write_atomically
from trialbridge.study import Study
from trialbridge.study.file import is_an_input

_LIST = ".trialbridge-outputs.json"
_RESULTS = "results.json"
_OUTPUT_NAME = re.compile(r"(\w+/)?\w+\.\w+")


def remove_earlier_outputs(study: Study, folder: Path, written: dict[str, bytes]) -> None:
    """Remove the listed files that were not `written` again, and list those that were, for the next run."""
    earlier, checksums = _read_list(folder), {name: _checksum(content) for name, content in written.items()}
    if earlier.get(_RESULTS) == checksums[_RESULTS] and len(written) == 1:
        return  # The results alone, and the same ones: their report is not out of date.
    for name in sorted(earlier.keys() - written.keys()):
        if _is_untouched(folder / name, earlier[name]) and not is_an_input(study, folder / name):
            remove(folder / name)
    if len(written) > 1:
        write_atomically(folder / _LIST, json.dumps(checksums, indent=1).encode())
    elif earlier:
        remove(folder / _LIST)


def _read_list(folder: Path) -> dict[str, object]:
    try:
        listed = dict(json.loads((folder / _LIST).read_bytes()))
        return {name: checksum for name, checksum in listed.items() if _OUTPUT_NAME.fullmatch(name)}
    except (OSError, TypeError, ValueError):
        return {}


def _is_untouched(path: Path, checksum: object) -> bool:
    try:
        return not is_read_only(path) and _checksum(path.read_bytes()) == checksum
    except OSError:
        return False


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
