"""Changes to the treatment, the outcome and the covariates."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from trialbridge.study import (
    Covariate,
    Scenario,
    Side,
    Study,
)
from trialbridge_app.state.edits.scenarios import without_strength
from trialbridge_app.state.edits.sources import sides_sharing, with_derived, with_reading

if TYPE_CHECKING:
    from trialbridge.matching.lines import Line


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


def with_covariates(study: Study, covariates: Iterable[Covariate]) -> Study:
    """Whatever named a covariate that has gone goes with it."""
    covariates = tuple(covariates)
    names = {each.name for each in covariates}
    interactions = [pair for pair in study.estimation.interactions if names.issuperset(pair)]
    scenarios = [each.but(predictors=[name for name in each.predictors if name in names]) for each in study.sensitivity]
    return study.but(
        covariates=covariates, estimation=study.estimation.but(interactions=interactions), sensitivity=scenarios
    )


def with_line(study: Study, line: "Line", covariate: Covariate) -> Study:
    """Accept a pair, as proposed or as adjusted, with any column that it needs."""
    for side, subject in line.subjects.items():
        study = with_derived(study, side, subject.derivations)
    return with_covariates(
        study, ({each.name: each for each in study.covariates} | {covariate.name: covariate}).values()
    )


def without_derived(study: Study, side: Side, name: str) -> Study:
    """Its covariate, and the decisions about it, go with it."""
    source, sides = getattr(study, side), sides_sharing(study, side)
    if name not in source.derived:
        return study
    for key in ("derived", "columns"):
        study = with_reading(
            study, side, key, {other: each for other, each in getattr(source, key).items() if other != name}
        )
    kept = [
        each
        for each in study.covariates
        if not ("trial" in sides and each.name == name) and not ("target" in sides and each.name_in_target == name)
    ]
    return with_covariates(study, kept)


def with_term(study: Study, first: str, second: str, wanted: bool) -> Study:
    """Add or remove an interaction or, if the names are the same, a squared term."""
    if first == second:
        return study.but(
            covariates=[each.but(squared=wanted) if each.name == first else each for each in study.covariates]
        )
    pairs = [pair for pair in study.estimation.interactions if set(pair) != {first, second}]
    return study.but(estimation=study.estimation.but(interactions=[*pairs, *([(first, second)] if wanted else [])]))


def _without_strength(scenario: Scenario) -> Scenario:
    """A strength is a change in the effect, so it means nothing once that is another effect."""
    scenario = scenario.but(threshold=None, references=())
    if scenario.strength is None and (scenario.guess is None or scenario.guess.strength is None):
        return scenario
    return without_strength(scenario).but(suggested=True)
