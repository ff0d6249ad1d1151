"""Keeps progress, and with it cancelling, alive during a long call into a library."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from threading import Thread
from typing import TypeVar

from trialbridge.progress import Progress

Result = TypeVar("Result")


def wait_for(work: Callable[[], Result], progress: Progress) -> Result:
    """Runs `work`, which must release the GIL, on a thread that is abandoned if the user cancels."""
    outcome: Future[Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    Thread(target=run, daemon=True).start()
    while not wait([outcome], timeout=0.1).done:
        progress(0, "")
    return outcome.result()
