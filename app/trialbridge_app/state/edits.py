"""The changes that the pages make to a study. Each takes a study and gives a new one."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, get_args

from trialbridge.study import (
    Choices,
    ColumnChoices,
    Covariate,
    Guess,
    Parameter,
    Pattern,
    Reading,
    Scenario,
    Source,
    Study,
)
from trialbridge_app.examples import is_shipped
from trialbridge_app.state.findings import SIDES, Findings, Side

if TYPE_CHECKING:
    from trialbridge.tables import Question

AnySource = TypeVar("AnySource", bound=Source)


def value_at(holder: Any, path: str) -> Any:
    """The value at a dotted path such as "sensitivity.0.shift"; `None` where the path leads nowhere."""
    for step in path.split("."):
        if isinstance(holder, tuple):
            holder = holder[int(step)] if int(step) < len(holder) else None
        elif holder is not None:
            holder = getattr(holder, step)
    return holder


def with_value(holder: Any, path: str, value: Any) -> Any:
    step, _dot, rest = path.partition(".")
    if rest:
        inner = value_at(holder, step)
        value = with_value(Guess() if inner is None and step == "guess" else inner, rest, value)
    if isinstance(holder, Choices):
        return holder.but(**{step: None if value == Guess() else value})
    return (*holder[: int(step)], value, *holder[int(step) + 1 :])


def with_file(study: Study, side: Side, path: Path) -> Study:
    """A file that had gone missing is the same file when found. Any other is read afresh, but decisions about
    columns carry over, as they should to next month's extract."""
    source = getattr(study, side)
    if source.file == path:
        return study
    if source.file and not source.file.exists():
        for each in SIDES:
            lost = getattr(study, each).file
            if lost == source.file or (lost and not lost.exists() and (path.parent / lost.name).exists()):
                study = with_value(study, f"{each}.file", path if lost == source.file else path.parent / lost.name)
        return study
    study = _unstacked(study)
    source = getattr(study, side)
    was_example = source.file is not None and is_shipped(source.file)
    fresh = source.but(file=path, sheet=None, labels_file=None, sha256=None, reading=Reading())
    study = study.but(**{side: fresh.but(description="") if was_example else fresh})
    if was_example and not any(each.file and is_shipped(each.file) for each in (study.trial, study.target)):
        return study.but(synthetic=False, credit="", title="")
    return study


def source_columns(study: Study) -> set[str]:
    """The columns that tell the two groups apart in a stacked file."""
    trial, target = study.trial, study.target
    is_stacked = (trial.file, trial.sheet) == (target.file, target.sheet)
    return {*trial.keep, *trial.drop} & {*target.keep, *target.drop} if is_stacked else set()


def _unstacked(study: Study) -> Study:
    """Once the groups have a file each, the filters that parted them would only lose patients."""
    for name in source_columns(study):
        study = study.but(trial=without_filter(study.trial, name), target=without_filter(study.target, name))
    return study


def without_decisions(study: Study, side: Side) -> Study:
    """Forget all that was decided about one file's columns: codes, types, renamings, conversions and filters."""
    plain: dict[str, Any] = {f"{side}_recode": {}}
    if side == "target":
        plain |= {"target_factor": 1.0, "target_offset": 0.0}
    source = getattr(study, side).but(columns={}, keep={}, drop={}, within={})
    return study.but(**{side: source}, covariates=[each.but(**plain) for each in study.covariates])


def sides_sharing(study: Study, side: Side) -> tuple[Side, ...]:
    """A stacked file is read once, so a decision about it holds for both sources."""
    is_stacked = (study.trial.file, study.trial.sheet) == (study.target.file, study.target.sheet)
    return SIDES if is_stacked else (side,)


def with_reading(study: Study, side: Side, key: str, value: Any) -> Study:
    for each in sides_sharing(study, side):
        study = with_value(study, f"{each}.{key}", value)
    return study


def column_choices(study: Study, side: Side, name: str) -> ColumnChoices:
    choices: ColumnChoices = getattr(study, side).columns.get(name, ColumnChoices())
    return choices


def with_column_choices(study: Study, side: Side, names: Iterable[str], **changes: Any) -> Study:
    names = list(names)
    columns = getattr(study, side).columns | {name: column_choices(study, side, name).but(**changes) for name in names}
    study = with_reading(
        study, side, "columns", {name: each for name, each in columns.items() if each != ColumnChoices()}
    )
    if changes.get("kind"):
        covariates = [
            each.but(kind=changes["kind"]) if (each.name if side == "trial" else each.name_in_target) in names else each
            for each in study.covariates
        ]
        study = study.but(covariates=covariates)
    return study


def listed_codes(text: str) -> tuple[str, ...]:
    """Codes are parted by semicolons, or by a comma and a space: a comma alone may be a decimal mark."""
    return tuple(code.strip() for code in re.split(r";|, ", text) if code.strip())


def with_answer(study: Study, side: Side, question: "Question", answer: object) -> Study:
    if question.column is None:
        return with_reading(study, side, f"reading.{question.key}", answer)
    return with_column_choices(study, side, [question.column], **{question.key: answer})


def stacked(study: Study, column: str, target_values: tuple[str, ...], *, has_blanks: bool) -> Study:
    """Both sources from the trial's file: our patients by their values in one column, the trial as the rest."""
    trial = study.trial
    reading = {key: getattr(trial, key) for key in ("file", "sheet", "labels_file", "sha256", "reading", "columns")}
    # A row that names no source belongs to neither.
    not_in_trial = tuple(dict.fromkeys((*target_values, *([""] if has_blanks else []))))
    trial = without_filter(trial, column)
    target = study.target.but(**reading, keep={column: target_values}, drop={}, within={})
    return study.but(trial=trial.but(drop=trial.drop | {column: not_in_trial}), target=target)


def without_filter(source: AnySource, column: str) -> AnySource:
    kept = {key: getattr(source, key).items() for key in ("keep", "drop", "within")}
    return source.but(**{key: {name: rule for name, rule in rules if name != column} for key, rules in kept.items()})


def with_trial_roles(study: Study, **changes: Any) -> Study:
    """Choose another treatment, arm, outcome or event. Nothing said of the old one is silently applied to the new."""
    old, new = study.trial, study.trial.but(**changes)
    if new == old:
        return study
    names = {old.treated: old.treated_label, old.control: old.control_label} if new.treatment == old.treatment else {}
    is_first_choice = old.treated is None or old.control is None
    if not is_first_choice:
        new = new.but(treated_label=names.get(new.treated, ""), control_label=names.get(new.control, ""))
    if old.outcome is not None and (new.outcome, new.event) != (old.outcome, old.event):
        new = new.but(outcome_label="", higher_is_better=None, important_difference=None)
        new = new.but(outcome_unit=old.outcome_unit if new.outcome == old.outcome else "")
    return study.but(trial=new, sensitivity=[_without_strength(each) for each in study.sensitivity])


def _without_strength(scenario: Scenario) -> Scenario:
    """A strength is a change in the effect, so it means nothing once that is another effect."""
    if "strength" not in scenario.parameters:
        return scenario.but(threshold=None)
    return scenario.but(strength=None, guess=None, threshold=None, references=(), suggested=True)


def with_covariates(study: Study, covariates: Iterable[Covariate]) -> Study:
    """Whatever named a covariate that has gone goes with it."""
    covariates = tuple(covariates)
    names = {each.name for each in covariates}
    interactions = [pair for pair in study.estimation.interactions if names.issuperset(pair)]
    scenarios = [each.but(predictors=[name for name in each.predictors if name in names]) for each in study.sensitivity]
    return study.but(
        covariates=covariates, estimation=study.estimation.but(interactions=interactions), sensitivity=scenarios
    )


def with_term(study: Study, first: str, second: str, wanted: bool) -> Study:
    """Add or remove an interaction or, if the names are the same, a squared term."""
    if first == second:
        return study.but(
            covariates=[each.but(squared=wanted) if each.name == first else each for each in study.covariates]
        )
    pairs = [pair for pair in study.estimation.interactions if set(pair) != {first, second}]
    return study.but(estimation=study.estimation.but(interactions=[*pairs, *([(first, second)] if wanted else [])]))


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


def with_checksums(study: Study, findings: Findings) -> Study:
    """Record each file's SHA-256 if the study has none. One that has changed is for the user to accept."""
    for side, table in findings.tables.items():
        if getattr(study, side).sha256 is None:
            study = with_value(study, f"{side}.sha256", table.sha256)
    return study
