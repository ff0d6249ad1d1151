"""What passes between the two processes: JSON, followed by the bytes of any arrays. It can name no code."""

import json
import struct
from dataclasses import fields, is_dataclass
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from trialbridge.problems import Notice
from trialbridge.tables.cells import Account, Cells, Grid, Variable
from trialbridge.tables.questions import Question
from trialbridge.tables.readers.data_file import Catalogue

_RECORDS: dict[str, type] = {
    each.__name__: each for each in (Account, Catalogue, Cells, Grid, Notice, Question, Variable)
}
_LENGTH = struct.Struct("<Q")
_TEXTS_PER_FRAME = 100_000
"""Few enough that parsing them does not hold up the window's thread."""


def send(pipe: IO[bytes], message: object) -> None:
    attachments: list[NDArray[Any] | tuple[str, ...]] = []
    _write_frame(pipe, _encoded(message, attachments))
    for each in attachments:
        if isinstance(each, np.ndarray):
            pipe.write(np.ascontiguousarray(each).data)
            continue
        for start in range(0, len(each), _TEXTS_PER_FRAME):
            _write_frame(pipe, each[start : start + _TEXTS_PER_FRAME])
    pipe.flush()


def receive(pipe: IO[bytes]) -> Any:
    """Raises `EOFError` if the other process has ended."""
    return _decoded(_read_frame(pipe), pipe)


def _encoded(value: Any, attachments: list[NDArray[Any] | tuple[str, ...]]) -> object:
    """Anything but a scalar becomes a list that starts with its kind."""
    if isinstance(value, np.ndarray):
        attachments.append(value)
        return ["array", value.dtype.str, len(value)]
    if isinstance(value, tuple) and all(isinstance(each, str) for each in value):
        attachments.append(value)
        return ["texts", len(value)]
    if is_dataclass(value):
        return [type(value).__name__, *(_encoded(getattr(value, each.name), attachments) for each in fields(value))]
    if isinstance(value, dict):
        return ["dict", *(_encoded(list(item), attachments) for item in value.items())]
    if isinstance(value, list | tuple):
        return [type(value).__name__, *(_encoded(each, attachments) for each in value)]
    return value


def _decoded(value: Any, pipe: IO[bytes]) -> Any:
    if not isinstance(value, list):
        return value
    kind, *parts = value
    if kind == "array":
        dtype = np.dtype(parts[0])
        return np.frombuffer(bytearray(_read(pipe, parts[1] * dtype.itemsize)), dtype)
    if kind == "texts":
        return tuple(text for _frame in range(0, parts[0], _TEXTS_PER_FRAME) for text in _read_frame(pipe))
    parts = [_decoded(each, pipe) for each in parts]
    return _RECORDS[kind](*parts) if kind in _RECORDS else {"dict": dict, "list": list, "tuple": tuple}[kind](parts)


def _write_frame(pipe: IO[bytes], value: object) -> None:
    data = json.dumps(value).encode()
    pipe.write(_LENGTH.pack(len(data)) + data)


def _read_frame(pipe: IO[bytes]) -> Any:
    return json.loads(_read(pipe, *_LENGTH.unpack(_read(pipe, _LENGTH.size))))


def _read(pipe: IO[bytes], count: int) -> bytes:
    data = pipe.read(count)
    if len(data) < count:
        raise EOFError
    return data
