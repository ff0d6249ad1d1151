"""New columns worked out from a file's own, and how its dates are written."""

from pydantic import Field

from trialbridge.study.base import Amount, CellValue, Choices

MOST_DERIVED = 200


class DateChoices(Choices):
    """Answers to what a column of dates leaves open."""

    day_first: bool | None = None
    latest_year: int | None = Field(default=None, ge=1900, le=2200)
    """A year written with two digits is the latest such year up to this one."""


class Derivation(Choices):
    """How to work out one column. Exactly one of the keys that name columns is set."""

    years_between: tuple[str, str] | None = None
    days_between: tuple[str, str] | None = None
    hours_between: tuple[str, str] | None = None
    minutes_between: tuple[str, str] | None = None
    overnight: bool = False
    """Of two times without dates, an end that is earlier than its start is on the next day."""

    number_in: str | None = None
    position: int = Field(default=1, ge=1, le=20)

    formula: str | None = None

    bands: str | None = None
    up_to: tuple[Amount, ...] = ()
    names: tuple[CellValue, ...] = ()
