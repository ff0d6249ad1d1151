"""Running long work off the interface thread.

Work must never call Qt. Python's lock and Qt's own can each be held by a thread that waits for the other, which
freezes the window for good. So a job only leaves news in plain attributes, and a timer here collects it.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from trialbridge import Cancelled
from trialbridge.progress import Progress

_MILLISECONDS_BETWEEN_LOOKS = 15


@dataclass(eq=False)
class _Job:
    work: Callable[[Progress], Any]
    done: Callable[[Any], None]
    failed: Callable[[Exception], None]
    cancelled: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)
    news: tuple[float, str] = (0.0, "")
    answer: Any = None
    error: Exception | None = None

    def run(self, earlier: threading.Thread | None) -> None:
        if earlier:
            earlier.join()
        try:
            self._report(0.0, "")
            self.answer = self.work(self._report)
        except Exception as error:
            self.error = error
        finally:
            self.ended.set()

    def _report(self, share: float, activity: str) -> None:
        if self.cancelled.is_set():
            raise Cancelled
        self.news = share, activity


class Worker(QObject):
    """One job at a time. Nothing more is ever heard of a cancelled one."""

    progressed = Signal(float, str)
    """Sent often while a job runs, whether or not it has moved on."""
    busy_changed = Signal()

    def __init__(self, parent: QObject, *, queues: bool = False) -> None:
        """A new job cancels the last one, unless the worker `queues`."""
        super().__init__(parent)
        self._queues = queues
        self._jobs: list[_Job] = []
        self._thread: threading.Thread | None = None
        self._timer = QTimer(self, interval=_MILLISECONDS_BETWEEN_LOOKS)
        self._timer.timeout.connect(self._collect_news)

    @property
    def is_busy(self) -> bool:
        return bool(self._jobs)

    def start(
        self, work: Callable[[Progress], Any], done: Callable[[Any], None], failed: Callable[[Exception], None]
    ) -> None:
        """`work` runs on another thread; `done` or `failed` is then called on this one."""
        if not self._queues:
            self._drop_jobs()
        self._jobs.append(_Job(work, done, failed))
        self._thread = threading.Thread(target=self._jobs[-1].run, args=(self._thread,), name="trialbridge-worker")
        self._thread.start()
        self._timer.start()
        self.busy_changed.emit()

    def cancel(self) -> None:
        if self._jobs:
            self._drop_jobs()
            self.busy_changed.emit()

    def shut_down(self) -> None:
        self.cancel()
        if self._thread:
            self._thread.join()

    def _drop_jobs(self) -> None:
        while self._jobs:
            self._jobs.pop().cancelled.set()

    def _collect_news(self) -> None:
        if not self._jobs:
            self._timer.stop()
        elif not self._jobs[0].ended.is_set():
            self.progressed.emit(*self._jobs[0].news)
        else:
            job = self._jobs.pop(0)
            self.busy_changed.emit()
            if job.error is None:
                job.done(job.answer)
            else:
                job.failed(job.error)
