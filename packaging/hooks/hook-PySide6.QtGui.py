"""In place of PyInstaller's own hook, which takes every plugin and, with them, GTK, QML and Qt's network code."""

from pathlib import Path

from PyInstaller.utils.hooks.qt import add_qt6_dependencies

_PLUGINS = {
    *("qwindows", "qxcb", "qoffscreen"),
    *("qsvg", "qsvgicon", "qjpeg"),
    *("composeplatforminputcontextplugin", "ibusplatforminputcontextplugin"),
}

hiddenimports, binaries, datas = add_qt6_dependencies(__file__)
binaries = [(source, folder) for source, folder in binaries if Path(source).stem.removeprefix("lib") in _PLUGINS]
