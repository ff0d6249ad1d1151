import re
import shutil
import subprocess
import sys
from pathlib import Path

import PySide6
import pytest

from trialbridge import InputError
from trialbridge_app.shell import qt_libraries

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux leaves Qt's libraries to the system")

# Python and its other packages need these too.
ON_EVERY_SYSTEM = re.compile(r"ld-linux|lib(c|m|dl|rt|pthread|z|gcc_s|stdc\+\+)\.so")


@pytest.fixture
def lacking(monkeypatch):
    absent = set()
    monkeypatch.setattr(qt_libraries, "_loads", lambda library: library not in absent)
    monkeypatch.delenv("QT_QPA_PLATFORM")
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    monkeypatch.setenv("DISPLAY", ":0")
    return absent


def linked_by(*files):
    qt = Path(PySide6.__file__).parent / "Qt"
    headers = subprocess.run(["objdump", "-p", *files], cwd=qt, capture_output=True, text=True, check=True).stdout
    names = set(re.findall(r"NEEDED +(\S+)", headers))
    return {name for name in names if not ON_EVERY_SYSTEM.match(name) and not (qt / "lib" / name).exists()}


@pytest.mark.skipif(not shutil.which("objdump"), reason="needs objdump")
def test_the_lists_are_what_the_installed_qt_links_to():
    modules = [f"lib/libQt6{name}.so.6" for name in ("Core", "Gui", "Widgets", "Svg", "DBus", "OpenGL")]
    always = linked_by(*modules, "plugins/platforms/libqoffscreen.so")
    assert always == set(qt_libraries.ALWAYS_NEEDED)
    assert linked_by("lib/libQt6XcbQpa.so.6", "plugins/platforms/libqxcb.so") - always == set(
        qt_libraries.NEEDED_FOR_X11
    )


def test_each_missing_package_is_named_once(lacking):
    lacking |= {"libglib-2.0.so.0", "libgthread-2.0.so.0", "libxcb-cursor.so.0"}
    with pytest.raises(InputError) as refusal:
        qt_libraries.check_qt_can_start()
    assert refusal.value.remedy.endswith("sudo apt-get install libglib2.0-0 libxcb-cursor0")


@pytest.mark.parametrize(("name", "value"), [("QT_QPA_PLATFORM", "offscreen"), ("WAYLAND_DISPLAY", "wayland-0")])
def test_x11_is_asked_for_only_where_it_is_used(lacking, monkeypatch, name, value):
    lacking.add("libxcb-cursor.so.0")
    with pytest.raises(InputError, match="libxcb-cursor0"):
        qt_libraries.check_qt_can_start()
    monkeypatch.setenv(name, value)
    qt_libraries.check_qt_can_start()


def test_with_no_display_the_command_line_is_offered(lacking, monkeypatch):
    monkeypatch.delenv("DISPLAY")
    with pytest.raises(InputError, match="trialbridge run"):
        qt_libraries.check_qt_can_start()


def test_the_test_command_stops_with_the_remedy(lacking):
    lacking.add("libEGL.so.1")
    with pytest.raises(SystemExit, match="apt-get install libegl1"):
        qt_libraries.exit_if_libraries_are_missing()


def test_a_library_that_is_not_there_does_not_load(monkeypatch):
    monkeypatch.setattr(qt_libraries, "ALWAYS_NEEDED", {"libc.so.6": "libc6", "libabsent.so.9": "absent"})
    assert qt_libraries.missing_packages(for_x11=False) == ["absent"]
