"""What goes into a bundle besides what PyInstaller finds, and what is left out."""

import re
import subprocess
import sys
from pathlib import Path

from PyInstaller.depend.bindepend import get_imports
from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

from trialbridge.report.appendix import LIBRARIES_ON_RECORD

Entry = tuple[str, str, str]
"""PyInstaller's: the name within the bundle, the source and the kind."""

EXCLUDED_MODULES = [
    *("PySide6.QtNetwork", "PySide6.QtDBus", "PySide6.QtTest", "ssl", "_ssl"),
    *("readline", "dbm", "curses", "tkinter", "sqlite3", "pydoc_data"),
    *("setuptools", "pkg_resources", "distutils", "_distutils_hack", "pip", "pytest", "mypy"),
    *("PIL._avif", "PIL.AvifImagePlugin", "PIL._imagingtk", "PIL.ImageQt", "PIL._imagingft", "PIL._imagingcms"),
    *("scipy.io", "sklearn.datasets"),
    *("pyqtgraph.examples", "pyqtgraph.opengl", "matplotlib.backends.backend_qtagg", "matplotlib.backends.qt_compat"),
]
_UNUSED_FILES = re.compile(
    r"""
    PySide6/(Qt/)?(translations|plugins/styles)/.* | .*opengl32sw\.dll
    | matplotlib/mpl-data/(sample_data|images)/.* | sklearn/datasets/.*
    | matplotlib/mpl-data/fonts/ttf/(STIX|cm|DejaVuSerif|DejaVuSansMono|.*Oblique).*
    | .*\.(pyi|pyx|pxd|pxi|tp|h|hpp|c|cpp|lib|a) | .*/meson\.build | .*/tests/.*
    | .*\.dist-info/(?!METADATA$).*
    # Parts of Windows 10 and later.
    | (.*/)?(ucrtbase|bcryptprimitives|api-ms-win-[^/]*)\.dll
    """,
    re.VERBOSE | re.IGNORECASE,
)
_GLIBC = re.compile(r"(ld-linux.*|linux-vdso|lib(c|m|dl|rt|pthread|resolv|util))\.so.*")
_WITH_DEBUG_SYMBOLS = (
    "libpython3*",
    "python3*/lib-dynload/*.so",
    "typst/*.so",
    "kiwisolver/*.so",
    "fontTools/*/*.so",
    "pyreadstat/*.so",
)
"""Only these are stripped: `strip` can break a library that a wheel's tools have patched."""


def hidden_imports() -> list[str]:
    """The pages, and the library's public names, are imported by name."""
    ours = [name for package in ("trialbridge", "trialbridge_app") for name in collect_submodules(package)]
    return [*ours, *collect_submodules("pyreadstat")]


def data_files() -> list[tuple[str, str]]:
    versions = [entry for name in LIBRARIES_ON_RECORD for entry in copy_metadata(name)]
    return [*collect_data_files("trialbridge_resources"), *versions]


def without_unused(entries: list[Entry]) -> list[Entry]:
    return [entry for entry in entries if not _UNUSED_FILES.fullmatch(Path(entry[0]).as_posix())]


def with_system_libraries(binaries: list[Entry]) -> list[Entry]:
    """Add everything but glibc that Qt links to on Linux.

    PyInstaller leaves xcb and the OpenGL loader to the system, lest they clash with its graphics drivers. The
    window never uses OpenGL, so no driver is loaded, and a bare system may lack them all.
    """
    if sys.platform != "linux":
        return binaries
    present = {Path(name).name for name, _source, _kind in binaries}
    plugins = [source for name, source, kind in binaries if "/plugins/" in name and kind == "BINARY"]
    linked = {name: source for plugin in plugins for name, source in get_imports(plugin)}
    lacking = sorted(name for name in linked.keys() - present if not _GLIBC.fullmatch(Path(name).name))
    if unfound := [name for name in lacking if not linked[name]]:
        raise SystemExit(f"Install the libraries that Qt needs, and build again: {', '.join(unfound)}")
    return [*binaries, *((name, linked[name], "BINARY") for name in lacking)]


def strip_symbols(bundle: Path) -> None:
    if sys.platform == "linux":
        files = [path for pattern in _WITH_DEBUG_SYMBOLS for path in (bundle / "_internal").glob(pattern)]
        subprocess.run(["strip", "--strip-unneeded", *files], check=True)
