"""What the window remembers between runs: its size, theme, last folders and recent studies."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, QStandardPaths

from trialbridge_app.state.user_folder import user_folder

MOST_RECENT = 6


class Preferences:
    def __init__(self) -> None:
        self._settings = QSettings(str(user_folder() / "settings.ini"), QSettings.Format.IniFormat)

    @property
    def theme(self) -> str:
        return str(self._settings.value("theme", "system"))

    @theme.setter
    def theme(self, choice: str) -> None:
        self._set("theme", choice)

    @property
    def geometry(self) -> QByteArray:
        saved = self._settings.value("geometry")
        return saved if isinstance(saved, QByteArray) else QByteArray()

    @geometry.setter
    def geometry(self, saved: QByteArray) -> None:
        self._set("geometry", saved)

    @property
    def recent(self) -> list[Path]:
        return [Path(line) for line in str(self._settings.value("recent", "")).splitlines()]

    def add_recent(self, path: Path) -> None:
        self._set("recent", "\n".join(map(str, list(dict.fromkeys([path, *self.recent]))[:MOST_RECENT])))

    def folder(self, purpose: str) -> Path:
        documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        return Path(str(self._settings.value(f"folders/{purpose}", self._settings.value("folders/any", documents))))

    def remember_folder(self, purpose: str, folder: Path) -> None:
        self._set(f"folders/{purpose}", str(folder))
        self._set("folders/any", str(folder))

    def _set(self, key: str, value: object) -> None:
        self._settings.setValue(key, value)
        self._settings.sync()
