"""Running long work off the interface thread."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal, Slot

from trialbridge import Cancelled
from trialbridge.progress import Progress

_SECONDS_BETWEEN_REPORTS = 0.05


@dataclass(eq=False)
class _Job:
    work: Callable[[Progress], Any]
    done: Callable[[Any], None]
    failed: Callable[[Exception], None]
    cancelled: threading.Event = field(default_factory=threading.Event)


class Worker(QObject):
    """One job at a time. Nothing more is ever heard of a cancelled one."""

    progressed = Signal(float, str)
    busy_changed = Signal()
    _reported = Signal(object, float, str)
    _ended = Signal(object, object, object)

    def __init__(self, parent: QObject, *, queues: bool = False) -> None:
        """A new job cancels the last one, unless the worker `queues`."""
        super().__init__(parent)
        self._queues = queues
        self._jobs: list[_Job] = []
        self._thread: threading.Thread | None = None
        self._reported.connect(self._on_report, Qt.ConnectionType.QueuedConnection)
        self._ended.connect(self._on_end, Qt.ConnectionType.QueuedConnection)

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
        self._thread = threading.Thread(
            target=self._run, args=(self._jobs[-1], self._thread), name="trialbridge-worker"
        )
        self._thread.start()
        self.progressed.emit(0.0, "")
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

    def _run(self, job: _Job, earlier: threading.Thread | None) -> None:
        last_report = 0.0

        def progress(share: float, activity: str) -> None:
            nonlocal last_report
            if job.cancelled.is_set():
                raise Cancelled
            if time.monotonic() - last_report > _SECONDS_BETWEEN_REPORTS:
                last_report = time.monotonic()
                self._reported.emit(job, share, activity)

        if earlier:
            earlier.join()
        try:
            if not job.cancelled.is_set():
                self._ended.emit(job, [job.work(progress)], None)
        except Exception as error:
            self._ended.emit(job, None, error)

    @Slot(object, float, str)
    def _on_report(self, job: _Job, share: float, activity: str) -> None:
        if job in self._jobs:
            self.progressed.emit(share, activity)

    @Slot(object, object, object)
    def _on_end(self, job: _Job, answer: list[Any] | None, error: Exception | None) -> None:
        if job not in self._jobs:
            return
        self._jobs.remove(job)
        self.busy_changed.emit()
        if answer is not None:
            job.done(answer[0])
        elif error is not None:
            job.failed(error)
