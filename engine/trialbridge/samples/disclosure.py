"""The counts of rows as they may be published."""

from dataclasses import replace

from trialbridge.privacy import Privacy
from trialbridge.results import Flow, Rows
from trialbridge.samples.model import Patients, Samples

_MAY_BE_THE_OTHER_SOURCE = ("filter", "range", "no_treatment", "other_arm")


def disclosed_rows(samples: Samples, privacy: Privacy) -> Rows:
    trial, target = samples.trial, samples.target
    one_file = trial.table.has_same_origin(target.table)
    guard_trial, guard_target = _has_small_count(trial, privacy), _has_small_count(target, privacy)
    if one_file:
        in_neither = sum(map(_set_apart, (trial, target))) - trial.table.row_count
        guard_trial = guard_target = guard_trial or guard_target or privacy.is_small(abs(in_neither))
    control, treated = (len(arm) for arm in samples.arms)
    sizes_shown = not privacy.is_small(control, treated) and not has_few_events(samples, privacy)
    events_shown = samples.yes_no_outcome and not has_few_events(samples, privacy)
    control_events, treated_events = (int(samples.outcome[arm].sum()) for arm in samples.arms)
    return Rows(
        trial=len(trial),
        target=len(target),
        treated=treated if sizes_shown else None,
        control=control if sizes_shown else None,
        treated_events=treated_events if events_shown else None,
        control_events=control_events if events_shown else None,
        trial_flow=_flow(trial, privacy, hide_total=guard_trial, stacked=one_file),
        target_flow=_flow(target, privacy, hide_total=guard_target, stacked=one_file),
        clusters=None if trial.cluster is None else int(trial.cluster.max()) + 1,
        assigned_by_cluster=samples.assigned_by_cluster,
    )


def has_few_events(samples: Samples, privacy: Privacy) -> bool:
    """Whether an arm's risk, with its size, would give away a small count of events or of non-events."""
    return samples.yes_no_outcome and any(
        privacy.is_small(samples.outcome[arm].sum(), (1 - samples.outcome[arm]).sum()) for arm in samples.arms
    )


def _has_small_count(patients: Patients, privacy: Privacy) -> bool:
    return privacy.is_small(*(each.count or 0 for each in patients.exclusions))


def _set_apart(patients: Patients) -> int:
    return sum(each.count or 0 for each in patients.exclusions if each.reason in _MAY_BE_THE_OTHER_SOURCE)


def _flow(patients: Patients, privacy: Privacy, *, hide_total: bool, stacked: bool) -> Flow:
    """A small count is the total less the others; in a stacked file, also the other side's filter less them."""
    hide_other_source = hide_total and stacked
    exclusions = []
    for each in patients.exclusions:
        small = privacy.is_small(each.count or 0)
        hidden = small or (hide_other_source and each.reason in _MAY_BE_THE_OTHER_SOURCE)
        exclusions.append(replace(each, count=None if hidden else each.count, small=small))
    # A column's gaps less the rows left out for it, or its known values, can be a small count too.
    left_out = [each.count or 0 for each in patients.exclusions]

    def is_telling(gaps: int) -> bool:
        return hide_other_source or privacy.is_small(gaps, len(patients) - gaps, *(gaps - each for each in left_out))

    missing = tuple(
        replace(each, count=None) if each.count and is_telling(each.count) else each for each in patients.missing
    )
    return Flow(
        file=patients.table.file_name,
        sha256=patients.table.sha256,
        in_file=None if hide_total else patients.table.row_count,
        exclusions=tuple(exclusions),
        analysed=len(patients),
        missing=missing,
        decisions=patients.decisions,
    )
