"""The icon and the version details that Explorer shows."""

import re
from pathlib import Path

from PIL import Image
from PyInstaller.utils.win32 import versioninfo
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from layout import ICON, VERSION

_SIDE = 256
_ENGLISH, _UNICODE = 0x0409, 0x04B0


def icon_file(folder: Path) -> Path:
    drawn = QImage(_SIDE, _SIDE, QImage.Format.Format_RGBA8888)
    drawn.fill(0)
    with QPainter(drawn) as painter:
        QSvgRenderer(str(ICON)).render(painter)
    path = folder / "trialbridge.ico"
    Image.frombytes("RGBA", (_SIDE, _SIDE), bytes(drawn.constBits())).save(path)
    return path


def version_details(program: str) -> object:
    numbers = (*map(int, re.findall(r"\d+", VERSION)[:3]), 0)
    details = {
        "ProductName": "TrialBridge",
        "FileDescription": "TrialBridge",
        "CompanyName": "The TrialBridge authors",
        "LegalCopyright": "The TrialBridge authors, under the MIT licence",
        "ProductVersion": VERSION,
        "FileVersion": VERSION,
        "InternalName": program,
        "OriginalFilename": f"{program}.exe",
    }
    strings = [versioninfo.StringStruct(name, value) for name, value in details.items()]
    return versioninfo.VSVersionInfo(
        ffi=versioninfo.FixedFileInfo(filevers=numbers, prodvers=numbers),
        kids=[
            versioninfo.StringFileInfo([versioninfo.StringTable(f"{_ENGLISH:04X}{_UNICODE:04X}", strings)]),
            versioninfo.VarFileInfo([versioninfo.VarStruct("Translation", [_ENGLISH, _UNICODE])]),
        ],
    )
