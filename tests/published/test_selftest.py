import pytest

from lab.workflows import selftest


def test_every_published_value_is_reproduced(ventlab):
    report = ventlab("selftest", "--json").json
    assert report["verdict"] == "pass"
    assert {0.89706, 0.70826, 0.5283, 1.225} <= {value["published"] for value in report["values"]}
    for value in report["values"]:
        assert value["source"]
        assert value["computed"] == pytest.approx(value["published"], rel=value["tolerance"])


def test_a_flow_that_is_wrong_by_a_third_of_a_percent_fails(ventlab, monkeypatch):
    right = selftest.theoretical_flow
    monkeypatch.setattr(selftest, "theoretical_flow", lambda *arguments: 1.003 * right(*arguments))
    report = ventlab("selftest", "--json", expect=1).json
    assert not any(value["passed"] for value in report["values"] if value["quantity"].startswith("K by"))
