"""Finding out, before Qt does, whether it can start: Qt would abort without saying what is missing."""

import ctypes
import os
import sys

from trialbridge import InputError
from trialbridge.language import _

ALWAYS_NEEDED = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libxkbcommon.so.0": "libxkbcommon0",
}
NEEDED_FOR_X11 = {
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-shape.so.0": "libxcb-shape0",
}
"""Each library with the Debian package that holds it. Those packages bring in the rest."""


def missing_packages(*, for_x11: bool) -> list[str]:
    if sys.platform != "linux":
        return []
    needed = ALWAYS_NEEDED | (NEEDED_FOR_X11 if for_x11 else {})
    return [package for library, package in needed.items() if not _loads(library)]


def check_qt_can_start() -> None:
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    on_wayland = bool(os.environ.get("WAYLAND_DISPLAY"))
    for_x11 = platform.startswith("xcb") or (not platform and not on_wayland)
    if missing := missing_packages(for_x11=for_x11):
        raise InputError(
            "missing_libraries",
            _("The window cannot open, because this system lacks libraries that Qt needs."),
            _("On Debian or Ubuntu, install them with: sudo apt-get install {packages}").format(
                packages=" ".join(missing)
            ),
        )
    if sys.platform == "linux" and for_x11 and not os.environ.get("DISPLAY"):
        raise InputError(
            "no_display",
            _("The window cannot open, because there is no display."),
            _("Start it from a desktop, or use: trialbridge run STUDY --out DIR"),
        )


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
