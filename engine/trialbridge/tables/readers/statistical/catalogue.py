"""Value labels from a SAS format catalogue."""

from dataclasses import replace

from trialbridge.language import _, quoted
from trialbridge.problems import InputError
from trialbridge.tables.cells import Account, Variable
from trialbridge.tables.readers.data_file import Catalogue


def with_catalogue(variables: list[Variable], catalogue: Catalogue, name: str, account: Account) -> list[Variable]:
    """The variables of a SAS file with the value labels that a catalogue gives their formats."""
    names = {"catalogue": quoted(name), "file": quoted(account.file_name)}
    if not any(variable.display_format in catalogue.formats for variable in variables):
        cause = _("The catalogue {catalogue} has none of the formats that {file} uses.").format(**names)
        raise InputError("wrong_labels_file", cause, _("Choose the catalogue that came with the data."))
    account.decisions.append(_("Value labels come from the format catalogue {catalogue}.").format(**names))
    return [replace(each, value_labels=catalogue.formats.get(each.display_format, {})) for each in variables]
