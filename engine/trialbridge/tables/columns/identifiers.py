"""Columns that tell patients apart and say nothing about them, and the names that such columns go by."""

import re
import unicodedata

import numpy as np

from trialbridge.tables.columns.interpretation import Interpretation

_PERSON = (
    r"pat|pt|pati[eë]nt(en|e|s)?|paciente|paziente|pacient|pacjent|potilas|subj|subject|sujet|sujeto|soggetto"
    r"|participante?|teilnehmer|deelnemer|proband(en)?|person(ne|a)?|respondent|individual|child|infant|baby"
)
_RECORD = r"record|case|fall|dossier|nhs|chi|chart|screening|rand(omi[sz]ation)?|medical ?record|mr"
_NUMBER = r"id|no|nr|n|num|number|nummer|numero|code|codigo|codice|key|ref|identifier|identifiant|pseudonym"
_PATIENT_NAME = re.compile(
    rf"(unique |anon |pseudo |study )?({_PERSON}) ?({_NUMBER})?|({_RECORD}) ?({_NUMBER})"
    rf"|({_NUMBER}) ?(d[eu]l? |of )?({_PERSON}|dossier|historia)"
    r"|id|identifier|identifiant|mrn|ssn|pseudonym|usubjid|pid|uid|eid|ipp|nhc|nip|piz|nhi|pesel|bsn|personnummer|seqn"
)
_MEASUREMENTS = ("pt", "pat", "patients", "child", "infant", "n patients", "no of patients", "number of patients")
_IDENTIFIER_NAME = re.compile(
    r"(^| )(id|identifier|mrn|uuid|ssn|pseudonym)$|^id |^nr$"
    r"|^(row|study|hosp(ital)?|unit|p|u) ?(id|no|nr|num|number)$"
)
_GROUP_NAME = re.compile(
    r"site|cent(er|re|ro)|zentrum|hosp|[ck]lini|ward|station|practice|provider|doctor|physician|surgeon|nurse|school"
    r"|class|teacher|cluster|group|strat|region|count[ry]|state|city|town|district|village|diagnos|procedure"
    r"|year|month|week|date|time"
)
_SHARED_NAME = re.compile(r"(^| )(strat(um|a)|dates?|first ?name|forename|vorname|prenom|family|household)( id)?$")
_AGE_NAME = re.compile(
    r"(^| )(age(y|yrs?|years)?|(lebens)?alter|edad|eta|idade|leeftijd|alder|wiek|vek"
    r"|dob|birth ?date|date of birth|geburtsdatum)( |$)"
)
_SEX_NAME = re.compile(r"(^| )(sex[eo]?|gender|male|female|geschlecht|sesso|geslacht|plec|pohlavi)( |$)")


def _words(name: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name.replace("#", " no ").replace("°", "o").replace("º", "o"))
    plain = unicodedata.normalize("NFKD", spaced).encode("ascii", "ignore").decode()
    return " ".join(re.findall(r"[a-z0-9]+", plain.lower()))


def names_patients(*names: str) -> bool:
    """Whether one of the names, in one of several languages, is that of a patient's identifier."""
    return any(_PATIENT_NAME.fullmatch(words) and words not in _MEASUREMENTS for words in map(_words, names))


def may_name_patients(name: str) -> bool:
    """A hospital number, say, may be the patient's or the hospital's."""
    return _IDENTIFIER_NAME.search(_words(name)) is not None


def names_group(name: str) -> bool:
    return _GROUP_NAME.search(_words(name)) is not None


def names_something_shared(name: str) -> bool:
    """Different patients with one matched set or first name are alike in age or sex."""
    return _SHARED_NAME.search(_words(name)) is not None


def names_age(name: str) -> bool:
    return _AGE_NAME.search(_words(name)) is not None


def names_sex(name: str) -> bool:
    return _SEX_NAME.search(_words(name)) is not None


def looks_like_identifier(name: str, interpreted: Interpretation, distinct: int) -> bool:
    present = int(np.count_nonzero(~interpreted.missing))
    if interpreted.kind in ("date", "empty"):
        return False
    values = interpreted.values[~np.isnan(interpreted.values)]
    if interpreted.kind == "number" and (values != np.round(values)).any():
        return False
    if names_patients(name) or may_name_patients(name):
        return distinct > min(present / 10, 50) and distinct > 2
    if present < 20 or distinct < 0.95 * present:
        return False
    if interpreted.kind == "category":
        return True
    if len(values) < 20:
        return False
    # Whole numbers that never repeat, though they are packed too tightly for that to be chance.
    crowded = len(values) ** 2 / 2 > 12 * (float(values.max()) - float(values.min()) + 1)
    return bool(crowded or (np.diff(values) == 1).all())
