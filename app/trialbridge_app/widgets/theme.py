"""The window's colours and type, in light and in dark."""

from dataclasses import asdict, dataclass
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from trialbridge_resources import resource_path


@dataclass(frozen=True)
class Theme:
    is_dark: bool
    ground: str
    card: str
    field: str
    line: str
    edge: str
    ink: str
    muted: str
    faint: str
    accent: str
    button: str
    button_hover: str
    selection: str
    good: str
    caution: str
    poor: str
    neutral_wash: str
    good_wash: str
    caution_wash: str
    poor_wash: str


# fmt: off
LIGHT = Theme(
    is_dark=False, ground="#F4F6F8", card="#FFFFFF", field="#FFFFFF", line="#E1E6EB", edge="#A9B4BF",
    ink="#1F2933", muted="#52606D", faint="#8793A0",
    accent="#0B5C8A", button="#0B5C8A", button_hover="#084A70", selection="#E0EEF7",
    good="#0A6B4F", caution="#9A4A08", poor="#B42318",
    neutral_wash="#E6F0F7", good_wash="#E4F3ED", caution_wash="#FCF0DF", poor_wash="#FCE9E7",
)
DARK = Theme(
    is_dark=True, ground="#151A20", card="#1E252D", field="#171D24", line="#2F3944", edge="#566370",
    ink="#E6EAEE", muted="#A5B1BD", faint="#75828F",
    accent="#6CBDEB", button="#1A73A8", button_hover="#166391", selection="#24404F",
    good="#5FD4B0", caution="#F5B15C", poor="#F59A90",
    neutral_wash="#1B2F3C", good_wash="#18332C", caution_wash="#382B19", poor_wash="#3D2222",
)
# fmt: on

_current = LIGHT


def current() -> Theme:
    return _current


def icon(name: str) -> QIcon:
    return QIcon(str(resource_path("icons", f"{name}.svg")))


def apply_theme(choice: str) -> None:
    """`choice` is "light", "dark" or "system"."""
    global _current
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    if not application.styleSheet():
        _set_up(application)
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = DARK if choice == "dark" or (choice == "system" and system_is_dark) else LIGHT
    if theme is _current and application.styleSheet():
        return
    _current = theme
    application.setPalette(_palette(theme))
    sheet = Template(resource_path("window.qss").read_text(encoding="utf-8"))
    application.setStyleSheet(sheet.safe_substitute(asdict(theme), icons=resource_path("icons").as_posix()))


def _set_up(application: QApplication) -> None:
    for path in resource_path("fonts").glob("*.ttf"):
        QFontDatabase.addApplicationFontFromData(path.read_bytes())
    font = QFont("Open Sans")
    font.setPointSizeF(9.5)
    application.setStyle("Fusion")
    application.setFont(font)
    application.setWindowIcon(icon("trialbridge"))


def _palette(theme: Theme) -> QPalette:
    palette, role = QPalette(QColor(theme.card), QColor(theme.ground)), QPalette.ColorRole
    colours = {
        theme.ink: (role.WindowText, role.Text, role.ButtonText, role.HighlightedText),
        theme.card: (role.Base, role.AlternateBase),
        theme.selection: (role.Highlight,),
        theme.accent: (role.Link, role.LinkVisited),
        theme.faint: (role.PlaceholderText,),
    }
    for colour, roles in colours.items():
        for each in roles:
            palette.setColor(each, QColor(colour))
    return palette
