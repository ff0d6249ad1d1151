"""Proposals for pairing the two files: which columns agree, and in what unit. The user decides."""

from dataclasses import dataclass

import numpy as np

from trialbridge.arrays import Floats
from trialbridge.language import _
from trialbridge.samples.model import Samples
from trialbridge.samples.patients import Patients
from trialbridge.study import Covariate, Study
from trialbridge.tables import Column, Table

_PLAINLY_DIFFERENT = 2.0
_MOST_CODES = 2
_SAMPLE = 20_000


@dataclass(frozen=True)
class Conversion:
    """From the target's unit to the trial's: value × factor + offset."""

    label: str
    factor: float
    offset: float = 0.0


def shared_columns(study: Study, trial: Table, target: Table) -> list[Covariate]:
    """The columns that both tables have by name and that have no other role in the study."""
    taken = columns_with_roles(study, trial, target)
    shared = []
    for column in trial.columns:
        other = target.find(column.name)
        if other is not None and column.name not in taken and _could_be_covariate(column):
            shared.append(propose_covariate(column, other))
    return shared


def propose_covariate(in_trial: Column, in_target: Column) -> Covariate:
    is_number = in_trial.kind == in_target.kind == "number" and in_trial.summary.distinct > _MOST_CODES
    return Covariate(
        name=in_trial.name,
        kind="number" if is_number else "category",
        target_name=None if in_target.name == in_trial.name else in_target.name,
        label=in_trial.label,
    )


def one_sided_columns(study: Study, samples: Samples) -> tuple[list[str], list[str]]:
    """Candidates for a missing factor: columns with values only for the trial's rows, and only for the target's."""
    taken = columns_with_roles(study, samples.trial.table, samples.target.table)
    taken |= {name for each in study.covariates for name in (each.name, each.name_in_target)}

    def recorded(column: Column | None, patients: Patients) -> bool:
        return column is not None and not column.missing[patients.rows].all()

    def only_in(patients: Patients, others: Patients) -> list[str]:
        return [
            column.name
            for column in patients.table.columns
            if column.name not in taken
            and _could_be_covariate(column)
            and not column.looks_like_identifier
            and recorded(column, patients)
            and not recorded(others.table.find(column.name), others)
        ]

    return only_in(samples.trial, samples.target), only_in(samples.target, samples.trial)


def columns_with_roles(study: Study, *tables: Table) -> set[str]:
    """The names, as the tables spell them, of the treatment, the outcome and the design's columns."""
    trial, target = study.trial, study.target
    names = [trial.treatment, trial.outcome, trial.identifier, trial.cluster]
    names += [target.identifier, target.cluster, target.weight]
    return {column.name for table in tables for name in names if name and (column := table.find(name))}


def scales_differ(trial: Floats, target: Floats) -> bool:
    """Whether two sets of values look like one quantity in two units."""
    first, second = (np.nanquantile(values, [0.05, 0.5, 0.95]) for values in (trial, target))
    if first[2] < second[0] or second[2] < first[0]:
        return True
    spreads = (first[2] - first[0], second[2] - second[0])
    if min(*spreads, first[1], second[1]) <= 0:
        return False
    # A change of unit stretches the centre and the spread alike; a sicker population does not.
    centre, spread = np.log(first[1] / second[1]), np.log(spreads[0] / spreads[1])
    # Values that reach down towards zero, such as costs, do stretch between populations, and need more.
    plain = _PLAINLY_DIFFERENT if first[0] > first[1] / 4 else _PLAINLY_DIFFERENT**2.5
    return bool(min(abs(centre), abs(spread)) > np.log(plain) and abs(centre - spread) < 0.6)


def suggested_conversions(in_trial: Column, in_target: Column) -> list[Conversion] | None:
    """`None` unless both columns are numbers whose scales plainly differ."""
    if any(each.kind != "number" or each.question for each in (in_trial, in_target)):
        return None
    # A sample will do, and cells that are not numbers have no say.
    trial, target = (each.readable_numbers() for each in (in_trial, in_target))
    trial, target = (values[~np.isnan(values)] for values in (trial, target))
    trial, target = (values[:: 1 + len(values) // _SAMPLE] for values in (trial, target))
    return likely_conversions(trial, target) if trial.size and target.size and scales_differ(trial, target) else None


def likely_conversions(trial: Floats, target: Floats) -> list[Conversion]:
    """The familiar conversions that would bring the target's median near the trial's, best first."""
    wanted, found = float(np.nanmedian(trial)), float(np.nanmedian(target))

    def miss(conversion: Conversion) -> float:
        return abs((found * conversion.factor + conversion.offset) / wanted - 1) if wanted else np.inf

    return sorted((each for each in conversions() if miss(each) < 0.35), key=miss)


def conversions() -> list[Conversion]:
    """Familiar changes of unit, in both directions."""
    pairs = [
        (_("years"), _("months"), 12, 0),
        (_("years"), _("days"), 365.25, 0),
        (_("weeks"), _("days"), 7, 0),
        (_("days"), _("hours"), 24, 0),
        (_("hours"), _("minutes"), 60, 0),
        (_("metres"), _("centimetres"), 100, 0),
        (_("inches"), _("centimetres"), 2.54, 0),
        (_("kilograms"), _("grams"), 1000, 0),
        (_("pounds"), _("kilograms"), 0.45359237, 0),
        (_("a fraction"), _("per cent"), 100, 0),
        (_("g/dL"), _("g/L"), 10, 0),
        (_("kPa"), _("mmHg"), 7.50062, 0),
        (_("glucose in mmol/L"), _("mg/dL"), 18.016, 0),
        (_("creatinine in mg/dL"), _("µmol/L"), 88.42, 0),
        (_("°C"), _("°F"), 1.8, 32),
    ]
    label = _("from {first} to {second}")
    return [
        conversion
        for first, second, factor, offset in pairs
        for conversion in (
            Conversion(label.format(first=first, second=second), factor, offset),
            Conversion(label.format(first=second, second=first), 1 / factor, -offset / factor),
        )
    ]


def _could_be_covariate(column: Column) -> bool:
    return column.kind in ("number", "category")
