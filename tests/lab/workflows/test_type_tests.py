import shutil
from pathlib import Path

import pytest

from tests.conftest import SAMPLES, edit
from tests.lab.records.full_record import COVER, TECHNICIAN, certified
from tests.lab.workflows.test_production import text_of


def valve(changes=None):
    """Return a copy of the sample type test, with each old text replaced by its new one."""
    path = Path(shutil.copy(SAMPLES / "quality/type-test.toml", "valve.toml"))
    for old, new in (changes or {}).items():
        edit(path, old, new)
    return path


def test_a_type_test_is_stored_once_with_its_report_and_plate(ventlab):
    path = valve({"[286, 289": "[-286, -289", '"370 Pa"': '"-370 Pa"'})
    stored = ventlab("type-test", path, *TECHNICIAN, "--out", "r.pdf", "--plate", "p.pdf", "--json").json
    # The sample is simulated with these loss coefficients.
    assert [side["loss_coefficient"] for side in stored["services"]] == pytest.approx([4.1, 5.6], rel=0.04)
    assert stored["number"] in text_of("r.pdf") and stored["number"] in text_of("p.pdf")
    assert "H-0001" in text_of("p.pdf") and "DRAFT" not in text_of("p.pdf")
    assert ventlab("type-test", path, *TECHNICIAN, "--json").json["number"] == stored["number"]


@pytest.mark.parametrize("ending", ["svg", "dxf", "csv", "json"])
def test_without_a_name_the_plate_is_a_draft_in_each_format(ventlab, ending):
    ventlab("type-test", valve(), "--plate", f"plate.{ending}")
    text = Path(f"plate.{ending}").read_text(encoding="utf-8")
    assert "DRAFT" in text and "H-0001" in text
    assert not Path("lab.db").exists()


def test_a_valve_whose_latest_type_test_failed_gets_no_plate_of_any_kind(ventlab):
    def type_test(changes, expect):
        return ventlab("type-test", valve(changes), *TECHNICIAN, "--plate", "p.svg", "--json", expect=expect).json

    certified(ventlab, SAMPLES / "manhole")
    ventlab("type-test", valve(), *TECHNICIAN)
    failed = type_test({"intact = true": "intact = false"}, expect=1)
    assert (failed["verdict"], failed["files"], len(failed["warnings"])) == ("fail", [], 1)

    refused = ventlab("nameplate", "EH-500", *COVER, "--serial", "H-0001", *TECHNICIAN, expect=1)
    assert refused.kind == "not-passed" and failed["number"] in refused.err
    first_again = type_test({}, expect=1)
    assert first_again["verdict"] == "pass" and failed["number"] in first_again["warnings"][0]
    assert not Path("p.svg").exists()

    type_test({"10 min": "12 min"}, expect=0)
    assert Path("p.svg").exists()


@pytest.mark.parametrize(
    ("changes", "key", "kind"),
    [
        ({'"DN150"': '"6 in"'}, "size", "unknown"),
        ({'"GFQ150-B"': '"GFQ150-C"'}, "model", "conflict"),
        ({"2026-03-02": "0"}, "made", "invalid"),
        ({'"788 Pa"': '"-788 Pa"'}, "pressure", "conflict"),
        ({'"788 Pa"': '"123 Pa"'}, "pressure.flows", "impossible"),
        ({"[duct]": '[duct]\nside = "200 mm"'}, "duct", "conflict"),
        ({'diameter = "150 mm"': ""}, "duct", "missing"),
        ({"GFQ": "GFP", "all_weather = true": "all_weather = false"}, "all_weather", "conflict"),
        ({"Breather valve": "x" * 190}, "plate size", "impossible"),
    ],
)
def test_a_bad_type_test_stores_nothing(ventlab, changes, key, kind):
    outcome = ventlab("type-test", valve(changes), *TECHNICIAN, "--plate", "p.svg", expect=2)
    assert (list(outcome.error.faults), outcome.kind) == ([key], kind)
    assert not Path("lab.db").exists()


def test_a_long_text_fits_on_a_larger_plate(ventlab):
    path = valve({"Breather valve": "x" * 190})
    outcome = ventlab("type-test", path, "--plate", "p.svg", "--plate-size", "400 x 200 mm", "--json")
    assert outcome.json["files"] == ["p.svg"]


def test_a_curve_that_does_not_count_is_not_said_to_be_too_slow(ventlab):
    """The sample's velocities are above 8 m/s. In a 200 mm duct they give flows that are too high."""
    report = ventlab("type-test", valve({'"150 mm"': '"200 mm"'}), expect=1).out
    assert "no ζ is stated" in report and "No flow reached" not in report
