"""Opens a data file for reading only, and says why if it cannot."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from trialbridge.language import _, quoted
from trialbridge.problems import InputError
from trialbridge.tables import limits
from trialbridge.tables.readers.formats import Format, detect_format


@contextmanager
def opened(path: Path) -> Iterator[tuple[BinaryIO, Format]]:
    """The open file and its format. Refuses if the file changes before the block ends."""
    file = quoted(path.name)
    try:
        if path.exists() and not path.is_file():
            cause = _("{file} is a folder or a device, not a file.").format(file=file)
            raise InputError("wrong_file_type", cause, _("Choose the file that holds the table."), "file")
        with path.open("rb") as stream:
            before = os.fstat(stream.fileno())
            limits.check_bytes(path.name, before.st_size)
            yield stream, detect_format(stream.read(4096), path.name)
            after = os.fstat(stream.fileno())
    except (FileNotFoundError, NotADirectoryError):
        cause = _("The file {file} was not found in {folder}.").format(file=file, folder=path.parent)
        raise InputError("missing_file", cause, _("Put it back, or choose where it is now."), "file") from None
    except OSError as error:
        cause = _("{file} could not be read: {reason}.").format(file=file, reason=error.strerror or error)
        remedy = _("Close any program that has it open, and check that you may read it.")
        raise InputError("unreadable_file", cause, remedy, "file") from None
    except MemoryError:
        raise limits.too_large(_("{file} does not fit in this computer's memory.").format(file=file)) from None
    if (before.st_size, before.st_mtime_ns) != (after.st_size, after.st_mtime_ns):
        raise limits.changed(path.name)
