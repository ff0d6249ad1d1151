"""The one way in which TrialBridge writes a file: whole, or not at all."""

import contextlib
import errno
import os
import secrets
from pathlib import Path

from trialbridge.language import _
from trialbridge.problems import InputError


def write_atomically(path: Path, content: bytes) -> None:
    """Replace `path` with `content`. Whatever goes wrong, a file already there stays as it was."""
    partial = path.with_name(f".trialbridge-{secrets.token_hex(4)}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        raise _refusal(path, error) from error
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def _refusal(path: Path, error: OSError) -> InputError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return InputError(
            "disk_full",
            _("“{file}” could not be saved, because the disk is full.").format(file=path.name),
            _("Free some space, or save to another drive. Any earlier copy is unharmed."),
        )
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY):
        return InputError(
            "not_writable",
            _("“{file}” could not be saved: it is open in another program, or it or its folder is read-only.").format(
                file=path.name
            ),
            _("Close it there, or save under another name or in another folder."),
        )
    return InputError(
        "not_saved",
        _("“{file}” could not be saved: {reason}.").format(file=path.name, reason=error.strerror),
        _("Save under another name or in another folder."),
    )
