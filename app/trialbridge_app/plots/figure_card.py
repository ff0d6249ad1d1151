"""A figure on a page, with its legend and the means to take it elsewhere."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QWidget

from trialbridge import InputError
from trialbridge.figures.description import Figure
from trialbridge.language import _
from trialbridge.progress import Progress
from trialbridge.results import Analysis
from trialbridge.saving import write_atomically
from trialbridge.study.file import check_not_an_input
from trialbridge_app.plots.canvas import Canvas
from trialbridge_app.plots.legend import Legend
from trialbridge_app.state.document import Document
from trialbridge_app.widgets import dialogs
from trialbridge_app.widgets.basics import Card, acknowledge, button, fill, form, label, row, show_text
from trialbridge_app.widgets.choice import Choice

_COPY_DPI = 200


class FigureCard(Card):
    """Shows what `make` gives for the whole truth.

    What is copied or saved is what it gives for the exportable results, drawn as on paper.
    """

    def __init__(
        self, document: Document, make: Callable[[Analysis], Figure | None], width: int, canvas: Canvas | None = None
    ) -> None:
        """`width` is about how wide the card will be; with a figure's proportions, it sets the height."""
        super().__init__()
        self._document, self._make, self._width = document, make, width
        self.canvas, self._legend = canvas or Canvas(), Legend()
        self._title, self._note = label(look="heading"), label(look="note")
        self._copy, self._save = button(_("Copy"), self.copy, "link"), button(_("Save as…"), self.save, "link")
        self.header = row(self._title, self._copy, self._save, shares=(1,))
        self.body.setSpacing(3)
        fill(self.body, self.header, self.canvas, self._legend, self._note)
        self.body.setStretchFactor(self.canvas, 1)

    def refresh(self, note: str = "") -> None:
        results = self._document.findings.results
        figure = self._make(results) if results else None
        self.setVisible(figure is not None)
        if figure is None:
            return
        self._title.setText(figure.title)
        self._copy.setAccessibleName(_("Copy the figure: {title}").format(title=figure.title))
        self._save.setAccessibleName(_("Save the figure: {title}").format(title=figure.title))
        show_text(self._note, note)
        self.canvas.setMinimumHeight(int(self._width * figure.height))
        self.canvas.show_figure(figure)
        self._legend.show_figure(figure)

    def copy(self) -> None:
        def place(content: bytes) -> None:
            QGuiApplication.clipboard().setImage(QImage.fromData(content))
            acknowledge(self._copy, _("Copied"))

        self._render("png", _COPY_DPI, place)

    def save(self) -> None:
        ask_figure_format(self, _("Save the figure"), self._choose_file)

    def save_to(self, path: Path, file_format: str, dpi: int) -> None:
        def write(content: bytes) -> None:
            check_not_an_input(self._document.study, path)
            write_atomically(path, content)

        self._render(file_format, dpi, write)

    def _choose_file(self, file_format: str, dpi: int) -> None:
        name = f"{self.canvas.figure.name if self.canvas.figure else ''}.{file_format}"
        if path := dialogs.file_to_save(self, _("Save the figure"), name, file_format.upper(), "exports"):
            self.save_to(path, file_format, dpi)

    def _render(self, file_format: Any, dpi: int, use: Callable[[bytes], None]) -> None:
        results = self._document.findings.exportable
        figure = self._make(results) if results else None
        if figure is None:
            cause = _("This figure cannot leave the program now.")
            remedy = _("It is being worked out again, or would reveal a small count of patients.")
            dialogs.tell_failure(self, InputError("not_exportable", cause, remedy))
            return

        def work(progress: Progress) -> bytes:
            progress(0.3, _("Drawing the figure"))
            from trialbridge.report.drawing import render  # Slow to import, so off the interface thread.

            return render(figure, file_format, dpi)

        self._document.errands.start(work, use, self._document.faulted.emit)


def ask_figure_format(parent: QWidget, title: str, chosen: Callable[[str, int], None]) -> None:
    resolution = Choice(lambda dpi: None)
    resolution.offer([(dpi, _("{dpi} dots per inch").format(dpi=dpi)) for dpi in (96, 150, 300, 600, 1200)], 300)
    kind = Choice(lambda value: resolution.setEnabled(value == "png"))
    kind.offer([("png", _("PNG picture")), ("svg", _("SVG drawing")), ("pdf", _("PDF drawing"))], "png")
    dialog = dialogs.FormDialog(parent, title, form((_("Figures as"), kind), (_("Resolution"), resolution)), width=360)
    dialog.accepted.connect(lambda: chosen(kind.value, resolution.value))
    dialog.open()
