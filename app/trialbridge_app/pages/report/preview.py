"""The report's pages, as they will print."""

import struct

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QScrollArea, QSizePolicy, QWidget

from trialbridge import InputError
from trialbridge.language import _
from trialbridge.problems import Notice
from trialbridge.progress import Progress, part
from trialbridge.results import Results
from trialbridge_app.state.document import Document
from trialbridge_app.widgets.basics import clear, column, fill, holder
from trialbridge_app.widgets.messages import Warnings

_PAGE_WIDTH_INCHES = 8.3
_PNG_SIZE_OFFSET = 16


class _Sheet(QWidget):
    """A page, decoded only when it is scrolled into view."""

    def __init__(self, png: bytes, name: str) -> None:
        super().__init__()
        self._png, self._fitted = png, QImage()
        self._pixels: tuple[int, ...] = struct.unpack_from(">II", png, _PNG_SIZE_OFFSET)
        policy = QSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self.setAccessibleName(name)

    def heightForWidth(self, width: int) -> int:
        return width * self._pixels[1] // self._pixels[0]

    def paintEvent(self, event: QPaintEvent) -> None:
        width = round(self.width() * self.devicePixelRatioF())
        if self._fitted.width() != width:
            self._fitted = QImage.fromData(self._png).scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        with QPainter(self) as painter:
            painter.drawImage(self.rect(), self._fitted)
            painter.setPen(Qt.GlobalColor.lightGray)
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))


class Preview(QScrollArea):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._following: object = None
        self.page_count = 0
        self.message, self._pages = Warnings("preview.message"), column(spacing=8)
        content = holder(column(self.message, self._pages, None))
        content.setObjectName("pageBody")
        self.setWidget(content)
        self.setWidgetResizable(True)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setAccessibleName(_("Preview of the report"))

    def follow(self, results: Results | None) -> None:
        """Pages of an earlier study go at once; the new ones are drawn behind the scenes."""
        worker = self._document.previews
        subject = results and (results.study, self._document.findings.fit)
        if subject == self._following:
            if subject and not self.page_count and not worker.is_busy and self.message.property("tone") == "neutral":
                self.message.tell("", _("The preview was stopped."), "caution", [(_("Draw it"), self._draw_again)])
            return
        self._following, self.page_count = subject, 0
        clear(self._pages)
        worker.cancel()
        self.message.tell("", _("Drawing the pages…") if results else "")
        if results is None:
            return
        resolution = 2 * self.devicePixelRatioF() * max(self.viewport().width(), 500) / _PAGE_WIDTH_INCHES

        def work(progress: Progress) -> tuple[list[bytes], list[Notice]]:
            progress(0, _("Drawing the pages"))
            from trialbridge.report.document import Report  # Slow to import, so off the interface thread.

            report = Report.of(results, part(progress, 0, 0.6))
            progress(0.6, _("Drawing the pages"))
            pages = report.pages(min(resolution, 160))
            return pages, [each for each in report.results.warnings if each.topic == "report"]

        worker.start(work, lambda made: self._show(*made), self._fail)

    def _draw_again(self) -> None:
        self._following = None
        self.follow(self._document.findings.exportable)

    def _show(self, pages: list[bytes], notices: list[Notice]) -> None:
        self.message.show_notices(notices)
        self.page_count = len(pages)
        name = _("Page {page} of {pages}")
        fill(self._pages, *(_Sheet(page, name.format(page=at + 1, pages=len(pages))) for at, page in enumerate(pages)))

    def _fail(self, failure: Exception) -> None:
        if isinstance(failure, InputError):
            self.message.refuse(failure)
        else:
            self.message.tell("", _("The preview could not be drawn."), "poor")
            self._document.faulted.emit(failure)
