"""What kind of file this is, judged by its first bytes: a file's name is often wrong."""

import re
from pathlib import PurePath
from typing import Literal

from trialbridge.language import _, quoted
from trialbridge.problems import InputError
from trialbridge.tables import limits
from trialbridge.tables.encoding import marked_encoding

Format = Literal["text", "zip", "xls", "sav", "por", "dta", "sas7bdat", "sas7bcat", "xport"]

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".dat")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_STATISTICAL_SUFFIXES = (".sav", ".zsav", ".por", ".dta", ".sas7bdat", ".xpt", ".xpt5", ".xpt8")
FILE_SUFFIXES = _TEXT_SUFFIXES + _WORKBOOK_SUFFIXES + _STATISTICAL_SUFFIXES

_SIGNATURES: dict[Format, bytes] = {
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "xls": rb"\xd0\xcf\x11\xe0",
    "sav": rb"\$FL[23]",
    "por": rb".{0,600}SPSS PORT FILE|.{400,520}S\s*P\s*S\s*S\s*P\s*O\s*R\s*T",
    "dta": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01",
    "sas7bdat": rb"\x00{12}\xc2\xea\x81\x60",
    "sas7bcat": rb"\x00{12}\xc2\xea\x81\x63",
    "xport": rb"HEADER RECORD\*{7}LIB",
}


def detect_format(start: bytes, file_name: str) -> Format:
    """The format of a file that begins with `start`. Refuses, by its kind, a file that is no table."""
    for name, signature in _SIGNATURES.items():
        if re.match(signature, start, re.DOTALL):
            return name
    if start[8:17] == b"ENCRYPTED":
        raise limits.password_protected(file_name)
    markup = rb"(\xef\xbb\xbf)?\s*(<(\?xml|!doctype|html|table|meta|head)|MIME-Version)"
    for signature, cause in (
        (rb"%PDF", _("{file} is a PDF document, not a table of data.")),
        (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00", _("{file} is a picture, not a table of data.")),
        (
            rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a",
            _("{file} is a compressed archive or an R data file."),
        ),
        (rb"SQLite format|....Standard (Jet|ACE)", _("{file} is a database, not a single table.")),
        (
            rb"PAR1[\x00-\x1f]|ARROW1\x00",
            _("{file} is a Parquet or Arrow file, which TrialBridge does not read."),
        ),
        (rb"\*\*COMPRESSED\*\*", _("{file} was made by SAS's PROC CPORT, and only SAS can read it.")),
        (rb"(?i)" + markup, _("{file} is a web page or an XML document, whatever its name says.")),
        (rb'\{\\rtf|\s*(\[\s*)?\{\s*"', _("{file} is a JSON or rich-text document, not a table of data.")),
    ):
        if re.match(signature, start, re.DOTALL):
            raise wrong_type(cause, file_name)
    controls = len(re.findall(rb"[\x01-\x08\x0e-\x19]", start))
    if (controls > 2 + len(start) / 100 or start.count(0) > len(start) / 2) and not marked_encoding(start):
        if PurePath(file_name).suffix.lower() in _WORKBOOK_SUFFIXES + _STATISTICAL_SUFFIXES:
            raise limits.damaged(file_name)
        raise wrong_type(_("{file} is not a kind of file that TrialBridge can read."), file_name)
    return "text"


def wrong_type(cause: str, file_name: str) -> InputError:
    remedy = _("Unpack or export the table, as CSV, Excel, OpenDocument, SPSS, Stata or SAS data.")
    return InputError("wrong_file_type", cause.format(file=quoted(file_name)), remedy, "file")
