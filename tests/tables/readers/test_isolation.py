"""The child process. The functions at the top stand in for a library that meets a garbled file, and run there."""

import os
import random
import sys
import time
from pathlib import Path

import pytest

from trialbridge.problems import InputError
from trialbridge.progress import Cancelled, silent
from trialbridge.study import Source
from trialbridge.tables import limits
from trialbridge.tables.readers.isolation import parent
from trialbridge_resources import resource_path

SAV = resource_path("selftest", "table.sav")


def process_number(path, source, progress):
    print("A library may print.", flush=True)
    return os.getpid()


def crash(path, source, progress):
    os.abort()


def hang(path, source, progress):
    """Within a library, and without letting any other thread run."""
    limits.MAX_SILENT_SECONDS = 0.2
    time.sleep(0.06)
    progress(0.5, "")
    sum(range(10**15))


def work_for_ever(path, source, progress):
    progress(0.5, "")
    time.sleep(600)


def can_have_all_memory(path, source, progress):
    try:
        bytes(limits.MAX_MEMORY)
    except MemoryError:
        return False
    return True


def largest_core_dump(path, source, progress):
    import resource

    return resource.getrlimit(resource.RLIMIT_CORE)[1]


def call(work, progress=silent):
    return parent.call(work, Path("ward.sav"), Source(), progress)


def test_one_child_serves_file_after_file():
    assert call(process_number) == call(process_number) != os.getpid()


@pytest.mark.parametrize("work", [crash, hang])
def test_a_reader_that_fails_outright_gives_a_refusal_and_the_next_file_is_read(read, work):
    with pytest.raises(InputError, match=r"“ward\.sav” could not be read"):
        call(work)
    assert read(SAV).row_count == 6


def test_cancelling_ends_the_child():
    call(process_number)
    child, reports = parent._idle[-1], iter(range(3))

    def cancel(share, activity):
        if next(reports, None) is None:
            raise Cancelled

    with pytest.raises(Cancelled):
        call(work_for_ever, cancel)
    assert child.process.returncode is not None


def test_the_child_ends_with_its_parent():
    call(process_number)
    child = parent._idle.pop()
    child.process.stdin.close()
    assert child.process.wait(60) == 0
    child.stop()


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS has no such limit")
def test_memory_is_bounded():
    assert call(can_have_all_memory) is False


@pytest.mark.skipif(sys.platform != "linux", reason="asks Linux")
def test_a_crash_leaves_no_core_dump():
    assert call(largest_core_dump) in (0, 1)


def test_files_are_still_read_where_no_child_can_start(read, monkeypatch, tmp_path):
    monkeypatch.setattr(parent, "_idle", [])
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    assert (parent.child_can_start(), read(SAV).row_count) == (False, 6)


@pytest.mark.parametrize("name", ["table.sav", "table.dta", "table.xpt", "table.xls", "xml-2003.xls"])
def test_a_garbled_file_is_read_or_refused(read, name):
    generator, refused = random.Random(name), 0
    for _trial in range(8):
        data = bytearray(resource_path("selftest", name).read_bytes())
        for _change in range(len(data) // 100):
            data[generator.randrange(len(data))] = generator.randrange(256)
        try:
            read(bytes(data), name)
        except InputError:
            refused += 1
    assert refused
