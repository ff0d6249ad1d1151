"""TrialBridge: does a randomized trial's result hold for our patients?

    import trialbridge

    results = trialbridge.analyse("stroke.trialbridge")
    print(results.estimates.aipsw.estimate)

The names below are the whole public library, as `docs/library.md` sets out. Submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from trialbridge.problems import InputError
from trialbridge.progress import Cancelled
from trialbridge.version import __version__

if TYPE_CHECKING:
    from trialbridge.analysis import analyse
    from trialbridge.report import write_outputs
    from trialbridge.report.frames import result_tables
    from trialbridge.results import Results
    from trialbridge.study import Study, load_study, save_study

__all__ = [
    "Cancelled",
    "InputError",
    "Results",
    "Study",
    "__version__",
    "analyse",
    "load_study",
    "result_tables",
    "save_study",
    "write_outputs",
]

_HOMES = {
    "analyse": "analysis",
    "write_outputs": "report",
    "result_tables": "report.frames",
    "Results": "results",
    "Study": "study",
    "load_study": "study",
    "save_study": "study",
}


def __getattr__(name: str) -> object:
    """Import on first use, so that the window can open before the numerical libraries are loaded."""
    if name not in _HOMES:
        raise AttributeError(f"module 'trialbridge' has no attribute {name!r}")
    return getattr(import_module(f"trialbridge.{_HOMES[name]}"), name)
