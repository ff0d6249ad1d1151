import errno
import os
import stat
import struct
import sys
import time

import pytest

from trialbridge import InputError
from trialbridge.saving import remove, write_atomically

on_posix = pytest.mark.skipif(os.name != "posix", reason="needs modes and links")


@pytest.fixture
def earlier(tmp_path):
    (tmp_path / "file").write_bytes(b"earlier")
    return tmp_path / "file"


def hold(monkeypatch, step, seconds):
    """As Windows behaves while a scanner has the file open."""
    act, until = getattr(os, step), time.monotonic() + seconds

    def held(*arguments, **options):
        if time.monotonic() < until:
            raise PermissionError(errno.EACCES, "Access is denied")
        act(*arguments, **options)

    monkeypatch.setattr(os, step, held)


def test_a_file_held_for_a_moment_is_saved(earlier, monkeypatch):
    hold(monkeypatch, "replace", 0.2)
    write_atomically(earlier, b"later")
    assert earlier.read_bytes() == b"later"


def test_a_file_that_cannot_be_removed_is_named(earlier, monkeypatch):
    hold(monkeypatch, "unlink", 600)
    with pytest.raises(InputError, match="“file” is out of date"):
        remove(earlier)


@on_posix
@pytest.mark.parametrize("mode", [0o600, 0o640, 0o666])
def test_permissions_are_kept(earlier, mode):
    owners = (1234, 5678) if os.getuid() == 0 else (os.getuid(), os.getgid())
    os.chown(earlier, *owners)
    earlier.chmod(mode)
    write_atomically(earlier, b"later")
    status = earlier.stat()
    assert (stat.S_IMODE(status.st_mode), status.st_uid, status.st_gid) == (mode, *owners)


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's access lists")
def test_an_access_list_is_kept(earlier):
    owner, a_reader, group, mask, others = (1, 6, -1), (2, 4, 1234), (4, 0, -1), (16, 4, -1), (32, 0, -1)
    rules = struct.pack("<I" + 5 * "HHi", 2, *owner, *a_reader, *group, *mask, *others)
    try:
        os.setxattr(earlier, "system.posix_acl_access", rules)
    except OSError:
        pytest.skip("this drive has no access lists")
    write_atomically(earlier, b"later")
    assert os.getxattr(earlier, "system.posix_acl_access") == rules


def test_a_new_file_gets_the_usual_permissions(earlier):
    write_atomically(earlier.with_name("new"), b"")
    assert earlier.with_name("new").stat().st_mode == earlier.stat().st_mode


def test_a_read_only_file_is_refused(earlier):
    earlier.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        write_atomically(earlier, b"later")
    assert [path.read_bytes() for path in earlier.parent.iterdir()] == [b"earlier"]


@on_posix
def test_a_link_is_followed(earlier):
    (link := earlier.with_name("link")).symlink_to(earlier.name)
    write_atomically(link, b"later")
    assert (link.is_symlink(), earlier.read_bytes()) == (True, b"later")


@on_posix
def test_what_is_no_ordinary_file_is_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError):
        write_atomically(tmp_path / "pipe", b"later")
    assert (tmp_path / "pipe").is_fifo()
