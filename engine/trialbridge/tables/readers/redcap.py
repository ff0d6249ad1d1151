"""REDCap exports: labels from the data dictionary, and a warning where rows are not patients."""

import html
import re
from dataclasses import dataclass, replace

import numpy as np

from trialbridge.language import _, quoted
from trialbridge.problems import InputError
from trialbridge.tables.cells import Account, Variable
from trialbridge.tables.spelling import category_key, fold, tidy

_HEADINGS = (
    ("variable / field name", "field_name"),
    ("form name", "form_name"),
    ("field type", "field_type"),
    ("field label", "field_label"),
    ("choices, calculations, or slider labels", "select_choices_or_calculations"),
)
# REDCap's own words, as its label export writes them, so that both exports give the same categories.
_FIXED_CHOICES = {"yesno": {"0": "No", "1": "Yes"}, "truefalse": {"0": "False", "1": "True"}}
_CHECKBOX = {"0": "Unchecked", "1": "Checked"}
_FORM_STATUS = {"0": "Incomplete", "1": "Unverified", "2": "Complete"}
_REPEATING = {"redcap_event_name", "redcap_repeat_instance", "event name", "repeat instance"}


@dataclass(frozen=True)
class _Field:
    label: str
    choices: dict[str, str]


def with_dictionary(
    variables: list[Variable], dictionary: list[Variable], dictionary_name: str, account: Account
) -> list[Variable]:
    """The variables with the labels that a REDCap data dictionary gives them."""
    fields = _fields(dictionary, dictionary_name)
    names = {"dictionary": quoted(dictionary_name), "file": quoted(account.file_name)}
    if not any(fold(variable.name) in fields for variable in variables):
        raise InputError(
            "wrong_labels_file",
            _("The data dictionary {dictionary} describes none of the columns of {file}.").format(**names),
            _("Use the project's own dictionary with its raw export. An export with labels needs none."),
            "labels_file",
        )
    account.decisions.append(_("Labels come from the REDCap data dictionary {dictionary}.").format(**names))
    return [
        _labelled(variable, fields[fold(variable.name)]) if fold(variable.name) in fields else variable
        for variable in variables
    ]


def warn_of_repeats(variables: list[Variable], account: Account) -> None:
    """A longitudinal project has a row for each event or form, not for each patient."""
    if not _REPEATING & {fold(variable.name) for variable in variables}:
        return
    records = variables[0].cells
    plain = records.numbers[records.codes < 0]
    if records.text_counts().max() > 1 or len(np.unique(plain)) < len(plain):
        message = _(
            "{file} is a REDCap export with several rows for each patient, one for each event or repeated "
            "form. Unless a filter keeps one row for each, patients are counted more than once."
        )
        account.warn("repeated_records", message.format(file=quoted(account.file_name)))


def _labelled(variable: Variable, field: _Field) -> Variable:
    choices = dict(field.choices)
    cells = variable.cells
    # A raw export that has been through R has TRUE and FALSE for 1 and 0.
    codes = {"true": "1", "false": "0"}
    if choices.keys() == {"0", "1"}:
        cells = replace(cells, texts=tuple(codes.get(category_key(text), text) for text in cells.texts))
    return replace(variable, cells=cells, label=field.label, value_labels=variable.value_labels or choices)


def _fields(dictionary: list[Variable], dictionary_name: str) -> dict[str, _Field]:
    """What the dictionary says of each column of a raw export."""
    by_name = {fold(variable.name): variable.cells for variable in dictionary}
    columns = [by_name.get(heading) or by_name.get(short) for heading, short in _HEADINGS]
    found = [cells for cells in columns if cells]
    if len(found) < len(columns):
        raise not_a_labels_file(dictionary_name)
    fields = {}
    for row in range(len(found[0].codes)):
        name, form, kind, label, listing = (cells.text(row) for cells in found)
        name, kind, label = fold(name), fold(kind), _plain(label)
        choices = _choices(listing) if kind in ("radio", "dropdown", "checkbox") else _FIXED_CHOICES.get(kind, {})
        fields[f"{fold(form)}_complete"] = _Field("Complete?", _FORM_STATUS)
        if kind != "checkbox":
            fields[name] = _Field(label, choices)
            continue
        for code, choice in choices.items():
            column = f"{name}___{re.sub(r'[^a-z0-9]', '_', code.lower())}"
            fields[column] = _Field(f"{label} (choice={choice})", _CHECKBOX)
    return fields


def not_a_labels_file(file_name: str) -> InputError:
    cause = _("{file} is neither a REDCap data dictionary nor, for SAS data, a format catalogue.")
    remedy = _("Choose one of those as the labels file, or none.")
    return InputError("wrong_labels_file", cause.format(file=quoted(file_name)), remedy, "labels_file")


def _choices(listing: str) -> dict[str, str]:
    pairs = (choice.partition(",") for choice in re.split(r"\||\\n|\n", listing))
    return {tidy(code): _plain(label) for code, comma, label in pairs if comma}


def _plain(label: str) -> str:
    """A label without the HTML that REDCap's designer adds. "<5 years" is no tag."""
    return tidy(html.unescape(re.sub(r"</?[A-Za-z][^<>]*>", " ", label)))
