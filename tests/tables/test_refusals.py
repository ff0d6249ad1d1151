import hashlib
import io
import zipfile

import pandas as pd
import pyreadstat
import pytest
import rdata

from trialbridge.problems import InputError
from trialbridge.progress import Cancelled
from trialbridge.study.sources import Source
from trialbridge.tables import limits, read_table

FRAME = pd.DataFrame({"a": range(300), "b": [0.5, 1.5, 2.5] * 100, "c": ["x", "yy", "zzz"] * 100})
WRITERS = {
    "csv": lambda path: FRAME.to_csv(path, index=False),
    "xlsx": lambda path: FRAME.to_excel(path, index=False),
    "html": lambda path: FRAME.to_html(path, index=False),
    "gz": lambda path: FRAME.to_csv(path, index=False),
    "zip": lambda path: FRAME.to_csv(path, index=False),
    "rds": lambda path: rdata.write_rds(path, FRAME.astype({"c": object})),
    "sav": lambda path: pyreadstat.write_sav(FRAME, path, row_compress=True),
    "zsav": lambda path: pyreadstat.write_sav(FRAME, path, compress=True),
    "por": lambda path: pyreadstat.write_por(FRAME.rename(columns=str.upper), path),
    "dta": lambda path: pyreadstat.write_dta(FRAME, path),
    "xpt": lambda path: pyreadstat.write_xport(FRAME, path),
}


@pytest.fixture(params=WRITERS)
def path(request, tmp_path):
    path = tmp_path / f"données 1.{request.param}"
    WRITERS[request.param](path)
    return path


def zipped(name):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr(name, "a,b\n1,2\n")
    return data.getvalue()


def test_a_file_is_read_by_its_content_and_left_as_it_was(path, read, contents):
    data = path.read_bytes()
    path.chmod(0o444)
    table = read(path)
    assert list(contents(table).values()) == [FRAME[name].tolist() for name in FRAME]
    assert (table.sha256, path.read_bytes()) == (hashlib.sha256(data).hexdigest(), data)
    assert contents(read(data, "wrong.xls")) == contents(table)


def test_a_file_cut_short_is_refused(path, refusal):
    data = path.read_bytes()
    cuts = [len(data) * share // 10 for share in (2, 5, 9)] + [len(data) // 160 * 80]
    if path.suffix == ".csv":
        cuts = [data.index(b"200,") + 5]
    assert {refusal(data[:cut], path.name).code for cut in cuts} == {"damaged_file"}


def test_reading_can_be_cancelled_at_every_report(in_process, path):
    shares = []
    read_table(Source(file=path), lambda share, activity: shares.append(share))
    assert (shares[0] >= 0, shares[-1]) == (True, pytest.approx(1))
    assert shares == pytest.approx(sorted(shares))
    for allowed in range(len(shares)):
        reports = iter(range(allowed))

        def cancel(share, activity, reports=reports):
            if next(reports, None) is None or share > 0.99:
                raise Cancelled

        with pytest.raises(Cancelled):
            read_table(Source(file=path), cancel)


@pytest.mark.parametrize(("limit", "value"), [("MAX_ROWS", 200), ("MAX_COLUMNS", 2), ("MAX_BYTES", 1000)])
def test_limits(in_process, path, refusal, monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    assert refusal(path).code == "too_large"


def test_the_limit_on_rows_is_exact(in_process, path, read, refusal, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 300)
    assert read(path).row_count == 300
    monkeypatch.setattr(limits, "MAX_ROWS", 299)
    assert "more than 299 rows" in refusal(path).cause


def test_real_limits(refusal):
    assert "10,000,000 rows" in refusal(b"1\n" * 10_002_000).cause
    assert "5,000 columns" in refusal("a," * 5001 + "\n" + "1," * 5001).cause
    assert "100,000,000 cells" in refusal("a," * 4000 + "\n" + "1,2\n" * 30_000).cause


@pytest.mark.parametrize(
    ("data", "code", "words"),
    [
        (b"%PDF-1.7\n", "wrong_file_type", "PDF"),
        (b"\x89PNG\r\n", "wrong_file_type", "picture"),
        (b"7z\xbc\xaf\x27\x1c", "wrong_file_type", "archive"),
        (zipped("[Content_Types].xml"), "wrong_file_type", "document"),
        (b"<html><body>Please log in</body></html>", "wrong_file_type", "web page"),
        (b'<?xml version="1.0"?><ODM></ODM>', "wrong_file_type", "XML"),
        (b'[{"a": 1}]', "wrong_file_type", "JSON"),
        (bytes(range(256)), "wrong_file_type", "not a kind of file"),
        (b"a,b\n" + b"1,2\n" * 2000 + bytes(4096), "damaged_file", "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password_protected", "password"),
        (b"\x1c" + bytes(7) + b"ENCRYPTEDSAV", "password_protected", "password"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_get_their_cause(refusal, data, code, words):
    error = refusal(data)
    assert (error.code, error.field) == (code, "file")
    assert words in error.cause


def test_no_file(refusal, tmp_path):
    assert refusal(None).code == refusal(tmp_path / "absent.csv").code == "missing_file"
    assert "folder" in refusal(tmp_path).cause


def test_a_file_that_changes_while_it_is_read(tmp_path):
    (path := tmp_path / "table.csv").write_text("a,b\n1,2\n")

    def append(share, activity):
        if share > 0.5:
            with path.open("a") as file:
                file.write("3,4\n")

    with pytest.raises(InputError, match="changed"):
        read_table(Source(file=path), append)
