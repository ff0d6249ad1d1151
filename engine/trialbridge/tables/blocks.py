"""The fast way through a long text file: whole blocks of regular rows, cut and parsed as arrays.

Whatever is at all unusual is declined here, and left to the `csv` module and to `read_number`.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from pydantic_core import from_json

from trialbridge.arrays import Flags, Floats, Integers
from trialbridge.tables.cells import BLANK, CellsBuilder, Codes
from trialbridge.tables.spelling import EXACT_DIGITS, Form

Bytes = NDArray[np.uint8]

_WIDEST = 32
"""No number that a program writes is longer."""
_SPACE, _QUOTE, _COMMA, _MINUS, _POINT, _ZERO, _NEWLINE, _RETURN = b' ",-.0\n\r'
_KEEP = (np.arange(_WIDEST) < np.arange(_WIDEST + 1)[:, None]) * np.uint8(255)


class Fields:
    """The fields of a block, as spans of its bytes: one row of `starts` and `ends` for each column."""

    def __init__(self, data: bytes, starts: Integers, ends: Integers) -> None:
        self.data = data + bytes(_WIDEST)
        self.starts, self.ends = starts, ends

    @classmethod
    def cut(cls, block: str, delimiter: str, width: int) -> "Fields | None":
        """The block's fields, if each of its lines has `width` of them and quotes only wrap whole fields."""
        if not delimiter.isascii() or delimiter == " " or not block.endswith("\n"):
            return None
        data = block.encode()
        raw = np.frombuffer(data, dtype=np.uint8)
        breaks = raw == _NEWLINE
        ends = np.flatnonzero(breaks | (raw == ord(delimiter)))
        quotes = np.flatnonzero(raw == _QUOTE) if b'"' in data else ends[:0]
        if len(quotes):
            ends = ends[np.searchsorted(quotes, ends) % 2 == 0]
        rows = np.count_nonzero(breaks)
        if len(ends) != rows * width or not breaks[ends[width - 1 :: width]].all():
            return None
        starts = np.append(0, ends[:-1] + 1)
        if b"\r" in data:
            returns = raw[ends[width - 1 :: width] - 1] == _RETURN
            if np.count_nonzero(returns) != np.count_nonzero(raw == _RETURN):
                return None
            ends[width - 1 :: width] -= returns
        if len(quotes):
            wrapped = (raw[starts] == _QUOTE) & (raw[ends - 1] == _QUOTE) & (ends - starts > 1)
            if 2 * np.count_nonzero(wrapped) != len(quotes):
                return None
            starts, ends = starts + wrapped, ends - wrapped
        return cls(data, starts.reshape(rows, width).T, ends.reshape(rows, width).T)

    @classmethod
    def joined(cls, texts: Sequence[str]) -> "Fields":
        """One column's fields, from texts that hold no zero byte."""
        data = "\0".join([*texts, ""]).encode()
        ends = np.flatnonzero(np.frombuffer(data, dtype=np.uint8) == 0)
        return cls(data, np.append(0, ends[:-1] + 1)[None], ends[None])

    def store(self, column: int, builder: CellsBuilder, first_row: int) -> None:
        starts = np.ascontiguousarray(self.starts[column])
        lengths = self.ends[column] - starts
        codes = np.full(len(starts), BLANK, dtype=np.int32)
        numbers = np.zeros(len(starts))
        short = np.flatnonzero((lengths > 0) & (lengths < _WIDEST))
        if len(short):
            cells = self._padded(starts[short], lengths[short])
            plain, forms, values = _plain_numbers(cells, lengths[short])
            codes[short[plain]], numbers[short[plain]] = forms, values
            if not plain.all():
                texts = cells[~plain].view(f"S{cells.shape[1]}").ravel().tolist()
                codes[short[~plain]] = builder.code(map(bytes.decode, texts))
        long = lengths >= _WIDEST
        spans = zip(starts[long].tolist(), lengths[long].tolist(), strict=True)
        codes[long] = builder.code(self.data[start : start + length].decode() for start, length in spans)
        builder.put(first_row, codes, numbers if codes.min() < 0 else None)

    def _padded(self, starts: Integers, lengths: Integers) -> Bytes:
        """One row of bytes for each field, ending in at least one zero."""
        width = max(int(lengths.max()) + 1, 3)
        windows = np.ndarray(len(self.data) - width + 1, f"V{width}", self.data, strides=(1,))
        cells: Bytes = windows[starts].view(np.uint8).reshape(-1, width)
        cells &= np.ascontiguousarray(_KEEP[:, :width]).take(lengths, axis=0)
        return cells


def _plain_numbers(cells: Bytes, lengths: Integers) -> tuple[Flags, Codes, Floats]:
    """Which cells are numbers as JSON writes them (with either decimal mark), with forms and values."""
    count, width = cells.shape
    flat = cells.ravel()
    offsets = np.arange(count) * width
    negative = cells[:, 0] == _MINUS
    first, second = flat[offsets + negative], flat[offsets + negative + 1]
    plain = (
        _is_digit(first) & ~((first == _ZERO) & _is_digit(second)) & _is_digit(flat[offsets + lengths - 1])
    )
    if not plain.any():
        return plain, np.zeros(0, dtype=np.int32), np.zeros(0)

    # What follows the whole digits: the end, a mark, or an exponent.
    others = ~_is_digit(cells) & (cells != 0)
    others[:, 0] = False
    places = np.flatnonzero(others)
    rows, signs = places // width, flat[places]
    leading = np.diff(rows, prepend=-1) > 0
    before, after = flat[places - 1], flat[places + 1]
    is_mark = ((signs == _POINT) | (signs == _COMMA)) & leading & _is_digit(after)
    is_exponent = (signs | 32) == ord("e")
    is_sign = ((signs == _MINUS) | (signs == ord("+"))) & ((before | 32) == ord("e"))
    plain[rows[~(is_mark | is_exponent | is_sign)]] = False
    exponents = np.bincount(rows[is_exponent], minlength=count)

    marked, mark_places = rows[is_mark], places[is_mark]
    whole = lengths - negative
    whole[marked] = mark_places - offsets[marked] - negative[marked]
    plain &= (exponents <= 1) & (whole <= EXACT_DIGITS)
    doubtful = (lengths - negative - whole == 4) & (whole <= 3) & (first != _ZERO) & (exponents == 0)
    forms = np.full(count, Form.UNMARKED, dtype=np.int32)
    forms[marked] = np.where(
        signs[is_mark] == _POINT,
        np.where(doubtful[marked], Form.POINT_OR_THOUSANDS, Form.POINT),
        np.where(doubtful[marked], Form.COMMA_OR_THOUSANDS, Form.COMMA),
    )

    # This JSON parser rounds correctly, and is several times faster than float() on long numbers.
    listing = cells + (cells == 0) * np.uint8(_SPACE)
    listing.ravel()[mark_places] = _POINT
    listing[:, -1] = _COMMA
    listing = listing if plain.all() else listing[plain]
    parsed = from_json(b"[" + listing.tobytes()[:-1] + b"]")
    values = np.fromiter(parsed, dtype=float, count=len(parsed))
    finite = np.isfinite(values)
    plain[np.flatnonzero(plain)[~finite]] = False
    return plain, forms[plain], values[finite]


def _is_digit(characters: Bytes) -> Flags:
    return np.asarray(characters - np.uint8(_ZERO) < 10)
