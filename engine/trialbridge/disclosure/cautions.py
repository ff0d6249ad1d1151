"""Where hiding counts is not enough."""

from collections.abc import Iterator

from trialbridge.disclosure.covariates import guarded_covariates
from trialbridge.disclosure.privacy import Privacy
from trialbridge.disclosure.rows import has_few_events
from trialbridge.language import _
from trialbridge.problems import Notice
from trialbridge.results import Analysis
from trialbridge.samples.outcomes import Ordered, outcome_kind


def disclosure_notices(analysis: Analysis, privacy: Privacy) -> Iterator[Notice]:
    rows, balance = analysis.rows, analysis.balance
    patients, events = rows.baseline_events or (0, 0)
    if privacy.is_small(events, patients - events):
        message = _(
            "Few of our patients had the event, or few did not. Their number is hidden, but could be worked out from "
            "the answer and the paper's ratios. Check that the results may be shared."
        )
        yield Notice("small_counts_inferable", message, "report", serious=True)
    elif has_few_events(rows, privacy):
        message = _(
            "An arm has so few patients with the outcome, or without it, that the arms' sizes and risks are hidden. "
            "The unrounded estimates in results.json could still be searched for those counts."
        )
        yield Notice("few_events_hidden", message, "report")
    elif _has_small_side_of_cut(analysis, privacy):
        message = _(
            "The scores take only two values, and few patients in an arm have one of them. Their number could be "
            "worked out from the arm's mean. Compare the share at one level or worse instead."
        )
        yield Notice("small_counts_inferable", message, "report", serious=True)
    if privacy.is_small(rows.trial, rows.ours):
        message = _(
            "The trial or our patients are so few that even their averages come close to describing single "
            "patients. Check that the results may be shared."
        )
        yield Notice("tiny_group", message, "report", serious=True)
    has_measurement = any(row.level is None and row.rarest_count is None for row in balance)
    if guarded_covariates(balance, privacy) and not has_measurement:
        message = _(
            "Small counts are hidden, but no covariate is a continuous measurement, so they could be worked out "
            "from the weights and the overlap figures. Merge the rare categories before sharing the results."
        )
        if analysis.from_paper:
            message = _(
                "A small count of our patients is hidden, but it could be worked out from the answer and the paper's "
                "figures. Check that the results may be shared."
            )
        yield Notice("small_counts_inferable", message, "report", serious=True)
    for result in analysis.sensitivity:
        if "target_mean" in result.ranges and privacy.is_small(result.basis.factor.rarest_count):
            message = _(
                "A value of “{name}” is rare in the trial. Its count is hidden, but the place where the factor "
                "causes no bias shows roughly what it is."
            )
            yield Notice("rare_factor_hinted", message.format(name=result.scenario.name), "report")
        elif result.scenario.trial_mean is not None and privacy.is_small(result.basis.factor.rarest_count):
            message = _(
                "A value of “{name}” is rare among our patients. Its count is hidden, but could be worked out from "
                "the bias and the paper's figure. Check that the results may be shared."
            )
            yield Notice("small_counts_inferable", message.format(name=result.scenario.name), "report", serious=True)


def _has_small_side_of_cut(analysis: Analysis, privacy: Privacy) -> bool:
    kind = outcome_kind(analysis.study.trial)
    if not (analysis.ordered and isinstance(kind, Ordered) and kind.cut):
        return False
    return any(privacy.is_small(sum(arm[: kind.cut]), sum(arm[kind.cut :])) for arm in analysis.ordered.counts)
