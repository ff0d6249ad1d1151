import datetime
import io
from types import SimpleNamespace

import pytest
from pypdf import PdfReader

from trialbridge_app.selftest import record


@pytest.mark.parametrize(
    ("build", "product_type", "name"),
    [(19045, 1, "Windows 10"), (22000, 1, "Windows 11"), (26100, 3, "Windows Server")],
)
def test_the_record_names_windows_by_its_build(monkeypatch, build, product_type, name):
    version = SimpleNamespace(build=build, product_type=product_type)
    monkeypatch.setattr(
        record, "sys", SimpleNamespace(platform="win32", executable="", getwindowsversion=lambda: version)
    )
    monkeypatch.setattr(record.platform, "system", lambda: "Windows")
    monkeypatch.setattr(record.platform, "release", lambda: "10")
    (page,) = PdfReader(io.BytesIO(record.record_pdf([], datetime.datetime(2026, 3, 4)))).pages
    assert f"{name}, build {build}" in " ".join(page.extract_text().split())
