import pytest

from analysis.rating.catalog import catalog_curves
from analysis.rating.result import FamilyRating
from analysis.rating.rules import Rules
from lab.workflows.access import Lab
from lab.workflows.catalog import certified_offer
from lab.workflows.certificates import open_certificate
from lab.workflows.exact_settings import ExactSettings
from tests.conftest import SAMPLES, edit
from tests.lab.records.full_record import QA, certified


@pytest.mark.parametrize(("area", "offered"), [("300 in2", {"24 in"}), ("250 in2", {"24 in"})])
def test_a_size_is_not_offered_once_it_is_another_design_whether_larger_or_smaller(
    ventlab, sample, tmp_path, area, offered
):
    folder = sample("manhole")
    certified(ventlab, folder)
    edit(folder / "family.toml", "291.039 in2", area)
    ventlab("import", folder, *QA)
    assert {curve.size for curve in certified_offer(Lab(tmp_path / "lab.db")).curves} == offered


@pytest.mark.parametrize("name", ["passing", "flow-curve", "manhole"])
def test_match_and_catalog_use_the_stored_curves_and_rate_nothing(ventlab, tmp_path, monkeypatch, name):
    lab = Lab(tmp_path / "lab.db")
    number = certified(ventlab, SAMPLES / name)["number"]
    expected = [numbers(curve) for curve in catalog_curves(open_certificate(lab, number).result)]
    # To round a recommended device's setting, its own certificate is read. That does not grow with the catalog.
    monkeypatch.setattr(ExactSettings, "curve_at", lambda *arguments: None)
    match = ("match", SAMPLES / "tanks/farm.csv", "--json")
    matched = ventlab(*match, expect=None)
    assert matched.json["tanks"]

    def refuse(*arguments, **options):
        pytest.fail("Something was rated again.")

    monkeypatch.setattr(FamilyRating, "__init__", refuse)  # neither worked out, nor read from the certificate
    monkeypatch.setattr(Rules, "ideal_flow", refuse)
    assert [numbers(curve) for curve in certified_offer(lab).curves] == expected
    assert ventlab("catalog", "catalog.csv", "--json").json["curves"] == len(expected)
    assert ventlab(*match, expect=matched.status).json == matched.json


def numbers(curve):
    return curve.size, curve.service, curve.set_pressure, list(curve.pressures), list(curve.flows)
