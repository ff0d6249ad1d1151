"""The child process: it reads one file after another, until its parent closes the pipe or ends."""

import contextlib
import faulthandler
import os
import signal
import time
from pathlib import Path
from pkgutil import resolve_name
from typing import IO

from trialbridge.problems import InputError
from trialbridge.study.sources import Source
from trialbridge.tables import limits
from trialbridge.tables.readers.isolation.confinement import confine
from trialbridge.tables.readers.isolation.messages import receive, send

_SECONDS_BETWEEN_REPORTS = 0.05


def serve() -> int:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # What Ctrl-C means is for the parent to say.
    confine(limits.MAX_MEMORY)
    # By number, since a windowed program may have no `sys.stdin`. Whatever a library prints must miss the pipe.
    requests, answers = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    # Nothing may escape: a windowed program would show it in a dialog. The parent notices the silence.
    with contextlib.suppress(BaseException), answers:
        send(answers, ("started", None))
        while True:
            send(answers, _answer(answers, *receive(requests)))
    return 0


def _answer(answers: IO[bytes], work: str, path: str, choices: str) -> tuple[str, object]:
    due = 0.0

    def report(share: float, activity: str) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _SECONDS_BETWEEN_REPORTS
            # This ends the process even while a library loops without ever releasing the interpreter.
            faulthandler.dump_traceback_later(limits.MAX_SILENT_SECONDS, file=1, exit=True)
            send(answers, ("progress", share))

    report(0, "")
    try:
        return "result", resolve_name(work)(Path(path), Source.model_validate_json(choices), report)
    except InputError as refusal:
        return "refusal", [refusal.code, refusal.cause, refusal.remedy, refusal.field]
    finally:
        faulthandler.cancel_dump_traceback_later()


if __name__ == "__main__":
    serve()
