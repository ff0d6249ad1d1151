"""Recording a fault of the program without recording any patient."""

import datetime
import traceback
from pathlib import Path

from trialbridge import __version__
from trialbridge_app.state.user_folder import user_folder

LARGEST_LOG_BYTES = 500_000


def describe_fault(fault: BaseException) -> str:
    """Where it happened and of what kind it was. Its message is left out, since that may quote a cell."""
    lines = [f"TrialBridge {__version__}"]
    seen: list[BaseException] = []
    link: BaseException | None = fault
    while link is not None and link not in seen:
        seen.append(link)
        lines.append(type(link).__qualname__)
        for frame in traceback.extract_tb(link.__traceback__):
            lines.append(f"  {'/'.join(Path(frame.filename).parts[-2:])}:{frame.lineno} in {frame.name}")
        link = link.__cause__ or link.__context__
    return "\n".join(lines)


def log_fault(fault: BaseException) -> Path | None:
    """Add it to the log, and say where that is; `None` if the log cannot be written."""
    path = user_folder() / "faults.log"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        is_full = path.exists() and path.stat().st_size > LARGEST_LOG_BYTES
        with path.open("w" if is_full else "a", encoding="utf-8") as log:
            log.write(f"{datetime.datetime.now():%Y-%m-%d %H:%M:%S} {describe_fault(fault)}\n\n")
    except OSError:
        return None
    return path
