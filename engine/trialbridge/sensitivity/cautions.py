"""Warnings about the scenarios."""

from collections.abc import Iterator

from trialbridge.doubts import doubt_notice
from trialbridge.language import _
from trialbridge.problems import Notice
from trialbridge.results import ScenarioResult
from trialbridge.samples.outcomes import OutcomeKind
from trialbridge.sensitivity.scales import scale_of
from trialbridge.study import OwnOutcomes


def scenario_notices(result: ScenarioResult, outcome: OutcomeKind, own: OwnOutcomes | None) -> Iterator[Notice]:
    name, field = result.scenario.name, f"sensitivity.{result.index}"
    if result.scenario.suggested:
        message = _(
            "The ranges for “{name}” are the program's starting suggestions. Nobody has confirmed that they are "
            "plausible."
        )
        yield Notice("ranges_unconfirmed", message.format(name=name), "sensitivity", serious=True, field=field)
    if own and result.scenario.covariate in (own.column, own.time):
        message = _("“{name}” is how our patients fared. A missing factor must be fixed before treatment.")
        yield Notice("factor_is_outcome", message.format(name=name), "sensitivity", serious=True, field=field)
    if result.guess_is_outside:
        message = _("The best guess for “{name}” lies outside the ranges given as plausible.")
        yield Notice("guess_outside_range", message.format(name=name), "sensitivity", field=field)
    if result.contradicts_reliability:
        message = _("The reliability measured for the proxy of “{name}” lies outside the range given for it.")
        yield Notice("reliability_contradicted", message.format(name=name), "sensitivity", serious=True, field=field)
    if result.envelope is None:
        message = _("For some or all of the ranges for “{name}”, the adjusted effect has no interval.")
        yield Notice("adjusted_without_interval", message.format(name=name), "sensitivity", serious=True, field=field)
    if result.is_impossible and not result.scenario.suggested:
        yield doubt_notice("impossible_adjustment", [name], field)
    if outcome.is_risk and scale_of(result.scenario).is_straight:
        message = _(
            "The sensitivity analysis lets a missing factor change the risk difference along a straight line. For "
            "a risk that is an approximation, which worsens near 0% or 100%; the odds scale avoids it."
        )
        yield Notice("linear_approximation", message, "sensitivity")
