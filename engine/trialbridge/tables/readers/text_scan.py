"""A first pass over a text file, which settles its encoding and counts its lines."""

import os
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from trialbridge.language import _, quoted
from trialbridge.problems import InputError
from trialbridge.progress import Progress, part
from trialbridge.tables import limits
from trialbridge.tables.cells import Account
from trialbridge.tables.encoding import (
    MOSTLY_UTF8,
    WORDS_JUDGED,
    asian_code_pages,
    encoding_name,
    foreign_words,
    likely_code_pages,
    marked_encoding,
    new_decoder,
)


def pieces(stream: BinaryIO, progress: Progress) -> Iterator[bytes]:
    """The whole file, a little at a time."""
    size = os.fstat(stream.fileno()).st_size
    stream.seek(0)
    while piece := stream.read(1 << 20):
        progress(min(1, stream.tell() / max(size, 1)), "")
        yield piece


def scan_text(stream: BinaryIO, chosen: str | None, account: Account, progress: Progress) -> tuple[str, int]:
    """The file's encoding, and a number of lines that it does not exceed."""
    stream.seek(0)
    marked = marked_encoding(stream.read(4000))
    if chosen:
        check_encoding(chosen)
    # A byte-order mark outranks a choice, which may date from an earlier export of the file.
    encoding = marked or chosen or "utf-8"
    sentence = _("Text encoding: {name} (detected).")
    if chosen and not marked:
        sentence = _("Text encoding: {name} (chosen by the user).")
    try:
        lines = _count_lines(stream, encoding, account.file_name, progress)
    except UnicodeError:
        if marked or chosen:
            raise _not_in(encoding, account.file_name, chosen=not marked) from None
        encoding, *rivals = _code_pages(stream, part(progress, 1, 1))
        account.rival_encodings = (encoding, *rivals) if rivals else ()
        sentence = _("Text encoding: {name} (the file does not say; judged from its accented letters).")
        try:
            lines = _count_lines(stream, encoding, account.file_name, part(progress, 1, 1))
        except UnicodeError:
            raise _not_in(encoding, account.file_name, chosen=True) from None
    account.decisions.append(sentence.format(name=encoding_name(encoding)))
    return encoding, lines


def check_encoding(encoding: str) -> None:
    try:
        "a,1\n".encode(encoding).decode(encoding)
    except (LookupError, ValueError):
        cause = _("TrialBridge knows no text encoding called {name}.").format(name=quoted(encoding))
        remedy = _("Use a name such as utf-8, cp1252 or mac_roman.")
        raise InputError("illegal_value", cause, remedy, "reading.encoding") from None


def _not_in(encoding: str, file_name: str, *, chosen: bool) -> InputError:
    if not chosen:
        return limits.damaged(file_name)
    cause = _("{file} is not text in the encoding {name}.")
    return InputError(
        "wrong_encoding",
        cause.format(file=quoted(file_name), name=encoding_name(encoding)),
        _("Choose another encoding, or save the file again as UTF-8."),
        "reading.encoding",
    )


def _count_lines(stream: BinaryIO, encoding: str, file_name: str, progress: Progress) -> int:
    decoder = new_decoder(encoding)
    lines = 1
    for piece in pieces(stream, progress):
        text = decoder.decode(piece)
        # A copy that failed leaves long runs of zero bytes.
        if "\0" in text and "\0" * 500 in text:
            raise limits.damaged(file_name)
        raw = np.frombuffer(text.encode(), dtype=np.uint8)
        ends = raw == ord("\n")
        if "\r" in text:
            ends |= (raw == ord("\r")) & ~np.append(ends[1:], False)
        lines += int(np.count_nonzero(ends))
        limits.check_shape(file_name, lines, 1)
    decoder.decode(b"", final=True)
    return lines


def _code_pages(stream: BinaryIO, progress: Progress) -> tuple[str, ...]:
    words: set[bytes] = set()
    used = np.zeros(256, dtype=bool)
    lines = b""
    for piece in pieces(stream, progress):
        if not piece.isascii():
            used[np.frombuffer(piece, dtype=np.uint8)] = True
            if len(words) < WORDS_JUDGED:
                words |= foreign_words(piece)
            lines = lines or b"\n".join([line for line in piece.splitlines() if not line.isascii()][:200])
    in_utf8 = sum("\ufffd" not in word.decode(errors="replace") for word in words)
    if in_utf8 >= len(words) / 3:
        return (MOSTLY_UTF8,)
    pages = likely_code_pages(words, bytes(np.flatnonzero(used).tolist()))
    return (*pages, *asian_code_pages(lines)) if len(pages) > 1 else pages
