"""How the engine says that something is wrong: a refusal stops the work, a notice travels with it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

Topic = Literal["data", "variables", "overlap", "covariance", "effect", "sensitivity", "report"]


class InputError(Exception):
    """Input that cannot be analysed as it stands.

    The text may quote a cell, so it is shown to the user and never logged or exported.

    Attributes:
        code: a stable name for the kind of fault.
        cause: what is wrong, naming the file and the column where there is one.
        remedy: what the user can do about it.
        field: the dotted path of the study's key at fault, such as "trial.outcome",
            "covariates.2" or "sensitivity.0.shift"; empty if there is none.
    """

    def __init__(self, code: str, cause: str, remedy: str, field: str = "") -> None:
        super().__init__(f"{cause} {remedy}")
        self.code = code
        self.cause = cause
        self.remedy = remedy
        self.field = field


@dataclass(frozen=True)
class Notice:
    """A warning. It is exported, so it holds no cell of a single patient and no small count.

    A `serious` one belongs among the main cautions on the report's first page.
    """

    code: str
    message: str
    topic: Topic
    serious: bool = False
    field: str = ""
    """The study's key to look at, as for a refusal."""
    about: tuple[str, ...] = ()
    """The covariates or the missing factors that it names."""
    is_doubt: bool = False
    """The conclusion says it in the same words."""


@contextmanager
def blamed_on(field: str) -> Iterator[None]:
    """Lay any refusal raised inside at the door of one key of the study."""
    try:
        yield
    except InputError as error:
        error.field = field
        raise
