"""The menu bar."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMessageBox

from trialbridge import __version__
from trialbridge.language import _
from trialbridge_app.manual import manual_pages
from trialbridge_app.steps import REPORT, steps
from trialbridge_app.widgets import dialogs
from trialbridge_app.widgets.basics import literal

if TYPE_CHECKING:
    from trialbridge_app.window import MainWindow

Keys = QKeySequence.StandardKey


def add_menus(window: "MainWindow") -> None:
    bar, files, document = window.menuBar(), window.files, window.document

    menu = bar.addMenu(_("&File"))
    _add(menu, _("&New study"), files.new, Keys.New)
    _add(menu, _("&Open…"), files.choose_and_open, Keys.Open)
    recent = menu.addMenu(_("Open &recent"))
    menu.aboutToShow.connect(partial(_list_recent, recent, window))
    _add(menu, _("&Save"), files.save, Keys.Save)
    _add(menu, _("Save &as…"), files.save_as, "Ctrl+Shift+S")
    menu.addSeparator()
    _add(menu, _("Read the data &files again"), document.resume, "F5")
    _add(menu, _("Re&port…"), partial(window.go_to, REPORT), Keys.Print)
    menu.addSeparator()
    _add(menu, _("&Quit"), window.close, "Ctrl+Q")

    menu = bar.addMenu(_("&Edit"))
    undo, redo = _add(menu, _("&Undo"), document.undo, Keys.Undo), _add(menu, _("&Redo"), document.redo, Keys.Redo)

    def enable() -> None:
        undo.setEnabled(document.can_undo)
        redo.setEnabled(document.can_redo)

    document.changed.connect(enable)
    enable()

    menu = bar.addMenu(_("&View"))
    _add(menu, _("&Back"), partial(window.step_by, -1), "Alt+Left")
    _add(menu, _("&Next"), partial(window.step_by, 1), "Alt+Right")
    menu.addSeparator()
    for position, step in enumerate(steps()):
        _add(menu, literal(step.title), partial(window.go_to, position), f"Ctrl+{position + 1}")
    menu.addSeparator()
    themes = QActionGroup(menu)
    for choice, words in (("system", _("Colours as the &system")), ("light", _("&Light")), ("dark", _("&Dark"))):
        action = themes.addAction(_add(menu, words, partial(window.set_theme, choice)))
        action.setCheckable(True)
        action.setChecked(choice == document.preferences.theme)

    menu = bar.addMenu(_("&Help"))
    _add(menu, _("Help on this &step"), window.help_on_step, "F1")
    for name, title in manual_pages().items():
        _add(menu, literal(title), partial(window.show_manual, name))
    menu.addSeparator()
    _add(menu, _("&Check this installation…"), partial(_check_installation, window))
    _add(menu, _("&About TrialBridge"), partial(_about, window))


def _add(menu: QMenu, words: str, act: Callable[[], object], keys: Keys | str = "") -> QAction:
    action = menu.addAction(words)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(lambda: act())
    return action


def _list_recent(menu: QMenu, window: "MainWindow") -> None:
    menu.clear()
    for path in window.document.preferences.recent:
        _add(menu, literal(path.name), partial(window.files.open, path))
    menu.setEnabled(not menu.isEmpty())


def _check_installation(window: "MainWindow") -> None:
    from trialbridge_app.selftest import run_from_window

    run_from_window(window)


def _about(window: "MainWindow") -> None:
    text = _(
        "TrialBridge {version}\n\n"
        "It is a research tool and not a medical device. It must not alone decide a patient's care.\n\n"
        "It implements the sensitivity analysis of Colnet, Josse, Varoquaux and Scornet (Journal of Causal Inference, "
        "2022), and uses no network.\n\n"
        "TrialBridge is under the MIT licence. It uses Qt and PySide6 under the GNU LGPL version 3. A bundle's "
        "licenses folder has the terms of every component."
    )
    dialogs.message_box(window, QMessageBox.Icon.Information, text.format(version=__version__)).open()
