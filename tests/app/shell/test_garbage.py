import gc
from types import SimpleNamespace

import pytest

from trialbridge_app.shell import launch


@pytest.mark.parametrize("is_loading", [True, False])
def test_garbage_waits_until_the_libraries_have_loaded(monkeypatch, is_loading):
    collected = []
    monkeypatch.setattr(gc, "get_count", lambda: (9000, 0, 0))
    monkeypatch.setattr(gc, "collect", collected.append)
    launch._collect_garbage(SimpleNamespace(is_alive=lambda: is_loading))
    assert bool(collected) != is_loading
