"""Changes to the scenarios."""

from typing import Any, get_args

from trialbridge.study import (
    Guess,
    Parameter,
    Pattern,
    Scenario,
    Side,
    Study,
)
from trialbridge_app.state.edits.keys import with_value
from trialbridge_app.state.findings import Findings


def repatterned(scenario: Scenario, pattern: Pattern, recorded_in: Side | None = None) -> Scenario:
    """The same factor under another pattern, keeping the ranges that still mean the same."""
    moved = scenario.but(pattern=pattern, recorded_in=recorded_in)
    dropped = {key: None for key in get_args(Parameter) if key not in moved.parameters}
    if pattern != "proxy":
        dropped["noise_sd"] = None
    guess = scenario.guess if moved.parameters == scenario.parameters else None
    return moved.but(
        **dropped,
        guess=guess,
        source=scenario.source if moved.parameters == scenario.parameters else "",
        proxy=scenario.proxy if pattern == "proxy" else None,
        predictors=scenario.predictors if pattern == "target_only" else (),
        references=scenario.references if "strength" in moved.parameters else (),
    )


def without_ranges(scenario: Scenario) -> Scenario:
    return scenario.but(
        **dict.fromkeys((*get_args(Parameter), "noise_sd", "guess")), suggested=False, references=(), source=""
    )


def with_ranges(study: Study, index: int, ranges: dict[Parameter, tuple[float, float]], **changes: Any) -> Study:
    noise = {"noise_sd": None} if "reliability" in ranges else {}
    changed: Study = with_value(
        study, f"sensitivity.{index}", study.sensitivity[index].but(**ranges, **noise, **changes)
    )
    return changed


def with_noise(study: Study, index: int, span: tuple[float, float], guess: float | None) -> Study:
    """A proxy's range, and its guess, as the SD of its noise in place of its reliability."""
    scenario = study.sensitivity[index]
    best = scenario.guess if guess is None else (scenario.guess or Guess()).but(noise_sd=guess, reliability=None)
    changed: Study = with_value(
        study, f"sensitivity.{index}", scenario.but(reliability=None, noise_sd=span, guess=best)
    )
    return changed


def with_guess(study: Study, index: int, values: dict[Parameter, float]) -> Study:
    noise = {"noise_sd": None} if "reliability" in values else {}
    guess = (study.sensitivity[index].guess or Guess()).but(**values, **noise)
    changed: Study = with_value(study, f"sensitivity.{index}.guess", guess)
    return changed


def with_suggested_ranges(study: Study, findings: Findings) -> Study:
    """Fill in each range that a scenario lacks, and mark the scenario as holding suggestions."""
    for index, basis in findings.results.bases.items() if findings.results else ():
        scenario = study.sensitivity[index]
        given = {
            key for key in scenario.parameters if getattr(scenario, key) or (key == "reliability" and scenario.noise_sd)
        }
        if lacking := {key: span for key, span in basis.starting_ranges.items() if key not in given}:
            study = with_ranges(study, index, lacking, suggested=True)
    return study
