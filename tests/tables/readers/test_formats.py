from trialbridge.tables.readers import formats
from trialbridge_app.selftest.checks import carry_out
from trialbridge_app.selftest.readers import reader_checks


def test_the_self_test_reads_a_sample_of_every_format(in_process, monkeypatch):
    used, read = set(), formats.Format.read
    monkeypatch.setattr(formats.Format, "read", lambda self, file: used.add(self) or read(self, file))
    monkeypatch.setattr("trialbridge.tables.readers.isolation.parent.child_can_start", lambda: True)
    assert all(carry_out(check).passed for check in reader_checks())
    assert [each.suffixes for each in formats.FORMATS if each.suffixes and each not in used] == []
