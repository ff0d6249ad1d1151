"""The estimates as they may be published."""

from dataclasses import replace

from trialbridge.disclosure.privacy import Privacy
from trialbridge.disclosure.rows import has_few_events
from trialbridge.results import Estimates, Rows


def disclosed_estimates(estimates: Estimates, rows: Rows, privacy: Privacy) -> Estimates:
    if not has_few_events(rows, privacy):
        return estimates
    return Estimates(
        **{name: replace(estimates[name], treated=None, control=None, ratio=None) for name in estimates.offered}
    )
