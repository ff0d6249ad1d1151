"""Reading and changing a study by the dotted path of a key."""

from typing import Any

from trialbridge.study import (
    Choices,
    Guess,
)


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
