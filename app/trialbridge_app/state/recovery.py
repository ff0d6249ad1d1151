"""A copy of unsaved choices, kept so that a crash loses nothing. Like any study file, it holds no patient."""

import contextlib
import json
import secrets
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile

from trialbridge import InputError
from trialbridge.saving import write_atomically
from trialbridge.study import Study, load_study, study_text
from trialbridge_app.state.user_folder import user_folder


@dataclass(frozen=True)
class Abandoned:
    """Choices left behind by a window that did not close."""

    study: Study
    origin: Path | None
    copy: Path

    def discard(self) -> None:
        with contextlib.suppress(OSError):
            self.copy.unlink()


class Recovery:
    """Each window has its own copy, and a lock that tells other windows that it is alive."""

    def __init__(self) -> None:
        self._folder = user_folder() / "recovery"
        self._copy = self._folder / f"{secrets.token_hex(6)}.trialbridge"
        self._lock = _lock_for(self._copy)

    def keep(self, study: Study, origin: Path | None) -> bool:
        """Whether the copy could be written."""
        text = f"# {json.dumps(origin and str(origin))}\n{study_text(study, self._folder)}"
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            write_atomically(self._copy, text.encode())
        except (OSError, InputError):
            return False
        return True

    def clear(self) -> None:
        with contextlib.suppress(OSError):
            self._copy.unlink()
        self._lock.unlock()

    def abandoned(self) -> list[Abandoned]:
        found = []
        for copy in sorted(self._folder.glob("*.trialbridge")):
            if copy != self._copy and not _is_held(_lock_for(copy)):
                with contextlib.suppress(OSError, InputError, ValueError):
                    origin = json.loads(copy.read_text(encoding="utf-8").partition("\n")[0].removeprefix("#"))
                    found.append(Abandoned(load_study(copy), origin and Path(origin), copy))
        return found


def _lock_for(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # Stale only once its process has gone, however long it is held.
    return lock


def _is_held(lock: QLockFile) -> bool:
    """Qt trusts a lock from another host for ever, and a profile can follow its user from host to host.

    So try to remove it: the system forbids that while its window is alive, wherever that is.
    """
    is_free = lock.tryLock(0) or lock.removeStaleLockFile()
    lock.unlock()
    return not is_free
