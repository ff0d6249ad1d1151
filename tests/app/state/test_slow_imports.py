import time
from concurrent.futures import ThreadPoolExecutor

from trialbridge_app.state import slow_imports


def test_two_threads_never_import_at_once(monkeypatch):
    """A study opened at start-up has the loader, the worker and the window all importing the engine."""
    events = []

    def slow(name):
        events.append("enter")
        time.sleep(0.02)
        events.append("leave")

    monkeypatch.setattr(slow_imports, "import_module", slow)
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(slow_imports.load, "abc"))
    assert events == ["enter", "leave"] * 3
