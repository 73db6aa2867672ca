import gc
import sys

from dashboard import garbage


def test_objects_are_exempted_only_after_a_library_has_loaded(monkeypatch):
    calls = []
    monkeypatch.setattr(gc, "collect", lambda: calls.append("collect"))
    monkeypatch.setattr(gc, "freeze", lambda: calls.append("freeze"))
    monkeypatch.setattr(garbage, "_modules_exempted", len(sys.modules) - 1000)
    for _ in range(3):
        garbage.exempt_new_libraries()
    assert calls == ["collect", "freeze"]
