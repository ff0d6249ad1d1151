"""What a file leaves open, and only its owner can settle."""

from dataclasses import dataclass

from trialbridge.language import _
from trialbridge.problems import InputError


@dataclass(frozen=True)
class Question:
    """A doubt about how to read a file. It quotes cells, so it is for the screen only.

    Attributes:
        column: the column whose `ColumnChoices` takes the answer; None if `Reading` takes it.
        key: the key that takes the answer.
        options: each possible answer, with a label that shows what it would lead to.
    """

    text: str
    column: str | None
    key: str
    options: tuple[tuple[object, str], ...]

    @property
    def field(self) -> str:
        """The dotted path of the answer, from the trial's or the target's part of the study."""
        return f"reading.{self.key}" if self.column is None else f"columns.{self.column}.{self.key}"


class Ambiguous(InputError):
    """A refusal that an answer to `question` lifts."""

    def __init__(self, question: Question) -> None:
        answers = "; ".join(
            f'"{value}" ({label})' if isinstance(value, str) else f"{value} ({label})"
            for value, label in question.options
        )
        remedy = _("Answer in the window, or set the study's key {key} to one of: {answers}.")
        super().__init__(
            "ambiguous_" + question.key,
            question.text,
            remedy.format(key=question.field, answers=answers),
            question.field,
        )
        self.question = question
