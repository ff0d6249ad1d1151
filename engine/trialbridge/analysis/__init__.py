"""From a study to its results."""

import os

from trialbridge.analysis.workbench import Workbench
from trialbridge.disclosure import disclosed
from trialbridge.language import _
from trialbridge.problems import InputError
from trialbridge.progress import Progress, silent
from trialbridge.results import Results
from trialbridge.study import Study, load_study

__all__ = ["Workbench", "analyse"]


def analyse(study: Study | str | os.PathLike[str], progress: Progress | None = None) -> Results:
    """Carry a trial's result to a target population, and test it against missing factors.

    Args:
        study: a study, or the path of a study file.
        progress: called often, from any thread, with the share done and what is under way. Raise
            `Cancelled` from it to stop.

    Returns:
        The estimates, diagnostics, sensitivity analyses and warnings, with small counts suppressed. The same
        study and files always give the same numbers.

    Raises:
        InputError: if the study or its files cannot be analysed; it names the cause and the remedy.
    """
    if not isinstance(study, Study):
        study = load_study(study)
    results = disclosed(Workbench().results(study, progress or silent))
    for index, refusal in results.refused_scenarios.items():
        cause = _("Scenario {number}: {cause}").format(number=index + 1, cause=refusal.cause)
        raise InputError(refusal.code, cause, refusal.remedy, refusal.field)
    return results
