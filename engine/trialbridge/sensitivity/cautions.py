"""Warnings about the scenarios."""

from collections.abc import Iterator

from trialbridge.language import _
from trialbridge.problems import Notice
from trialbridge.results import ScenarioResult
from trialbridge.samples.outcomes import OutcomeKind


def scenario_notices(result: ScenarioResult, outcome: OutcomeKind) -> Iterator[Notice]:
    name, field = result.scenario.name, f"sensitivity.{result.index}"
    if result.scenario.suggested:
        message = _(
            "The ranges for “{name}” are the program's starting suggestions. Nobody has confirmed that they are "
            "plausible."
        )
        yield Notice("ranges_unconfirmed", message.format(name=name), "sensitivity", serious=True, field=field)
    if result.guess_is_outside:
        message = _("The best guess for “{name}” lies outside the ranges given as plausible.")
        yield Notice("guess_outside_range", message.format(name=name), "sensitivity", field=field)
    if result.contradicts_reliability:
        message = _("The reliability measured for the proxy of “{name}” lies outside the range given for it.")
        yield Notice("reliability_contradicted", message.format(name=name), "sensitivity", serious=True, field=field)
    if result.envelope is None:
        message = _("For some or all of the ranges for “{name}”, the adjusted effect has no interval.")
        yield Notice("adjusted_without_interval", message.format(name=name), "sensitivity", serious=True, field=field)
    if not outcome.is_risk:
        return
    message = _(
        "The sensitivity analysis lets a missing factor change the risk difference along a straight line. For "
        "a yes/no outcome that is an approximation, and it worsens as risks near 0% or 100%."
    )
    yield Notice("linear_approximation", message, "sensitivity")
    if max(-result.lowest.effect.value, result.highest.effect.value) > 1:
        message = _("The ranges for “{name}” reach risk differences beyond 100 points, which are impossible.")
        yield Notice("impossible_adjustment", message.format(name=name), "sensitivity", serious=True, field=field)
