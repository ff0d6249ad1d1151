"""Two tables become trial and target arrays, with a count of every row left out."""

from trialbridge.samples.build import build_samples, unfinished
from trialbridge.samples.disclosure import disclosed_rows
from trialbridge.samples.imputation import Filling, impute
from trialbridge.samples.model import Patients, Samples, Variable, blamed_on
from trialbridge.samples.support import trimmed

__all__ = [
    "Filling",
    "Patients",
    "Samples",
    "Variable",
    "blamed_on",
    "build_samples",
    "disclosed_rows",
    "impute",
    "trimmed",
    "unfinished",
]
