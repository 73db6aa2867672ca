"""Capacities at a customer's setting, with a margin and by extrapolation, as each output gives them."""

import csv
import re
from pathlib import Path

import pytest

from analysis.rating.rate import rate_family
from lab import api
from lab.documents.hand_check import hand_check
from tests.conftest import SAMPLES, edit
from tests.lab.records.full_record import certified
from tests.vents import PRINTED, area, family, ideal_nm3h, nine, pallet, pallets

FAMILY = """
manufacturer = "Maker"
model = "W-1"
kind = "weight-loaded"
method = "flow-curve"
units = "metric"
margin = "5 %"
extrapolate = true
[pressure]
set_range = ["5 mbarg", "80 mbarg"]
full_lift_overpressure = "100 %"
"""
FACTS = ("laboratory", "address", "supervisor", "mounting", "inlet_piping", "outlet_piping")
HEADER = "serial,size,set pressure [Pa],tank pressure [Pa],barometer [Pa],temperature [K],flow [Nm3/h]"


@pytest.fixture
def line(tmp_path):
    """K at full lift is 0.6 at the lowest setting and 0.54 at the highest, where 12 in was not tested."""
    folder = tmp_path / "line"
    folder.mkdir()
    sizes = "".join(f'[[sizes]]\nname = "{n} in"\npressure_area = "{area(n) * 1e4} cm2"\n' for n in (2, 4, 12))
    (folder / "family.toml").write_text(FAMILY + sizes + "[test]\n" + "".join(f'{key} = "x"\n' for key in FACTS))
    points = [each for inches in (2, 4, 12) for each in pallet(500, inches=inches)]
    points += [each for inches in (2, 4) for each in pallet(8000, scale=0.9, inches=inches)]
    rows = [f"{p.serial},{p.size},{p.set_pressure},{p.pressure},{p.barometer},{p.temperature},{p.flow}" for p in points]
    (folder / "runs.csv").write_text("\n".join([HEADER, *rows]))
    return folder


def capacities(rated):
    return [capacity for rating in rated["ratings"] for capacity in rating["capacities"]]


def test_rate_gives_each_size_at_each_setting_that_is_asked_for(ventlab, line):
    rated = ventlab("rate", line, "--set", "20 mbar", "--set", "90 mbar", "--at", "40 mbar", "--json").json
    assert rated == api.rate(line, settings=["20 mbar", "90 mbar"], at="40 mbar") and rated["margin"] == 0.05
    inside, outside = capacities(rated)[::2], capacities(rated)[1::2]
    expected = [0.95 * 0.54 * ideal_nm3h("pressure", 4000, area(inches)) for inches in (2, 4, 12)]
    assert [capacity["flow_nm3h"] for capacity in inside] == pytest.approx(expected, rel=PRINTED)
    assert [capacity["rated_by"] for capacity in inside] == ["test", "test", "extrapolation"]
    assert all(each["set_pressure_pa"] == 9000 and each["reason"] and not each["flow_nm3h"] for each in outside)


def test_without_pressures_a_setting_gets_the_standards_steps_or_a_reason(line):
    frame = api.capacity_frame(line, settings="20 mbar")
    assert list(frame[frame["size"] == "4 in"]["pressure_pa"]) == pytest.approx([2200, 2400, 3000, 4000])
    assert [bool(capacity["reason"]) for capacity in capacities(api.rate(line, settings="90 mbar"))] == [True] * 3


def test_a_fitted_rating_at_a_setting_starts_at_its_full_lift():
    rows = capacities(api.rate(SAMPLES / "metric", settings="100 mbar", at=["109 mbar", "110 mbar"]))
    assert [bool(capacity["flow_nm3h"]) for capacity in rows] == [False, True] * 2


@pytest.mark.parametrize(
    ("setting", "kind"), [("20", "missing"), ("0 mbar", "impossible"), ("15 psia", "invalid"), ("4 in2", "unknown")]
)
def test_a_bad_setting_is_refused_at_its_option(ventlab, line, setting, kind):
    outcome = ventlab("rate", line, "--set", setting, expect=2)
    assert outcome.kind == kind and "--set" in outcome.err


def test_an_open_vent_takes_no_setting(ventlab, sample):
    folder = sample("metric")
    edit(folder / "family.toml", '"pilot"', '"open"')
    edit(folder / "family.toml", 'full_lift_overpressure = "10 %"', "")
    assert ventlab("rate", folder, "--set", "20 mbar", expect=2).kind == "conflict"


def test_a_table_marks_each_extrapolated_capacity_and_no_other(ventlab, line):
    assert len(re.findall(r"\d †", ventlab("rate", line).out)) == 4  # the steps of 12 in at the highest setting


def test_an_extrapolated_curve_stays_marked_from_the_certificate_to_a_buyers_match(ventlab, line, tmp_path):
    certified(ventlab, line)
    duty = ("--size", "12 in", "--set-pressure", "20 mbar", "--relieving-pressure", "40 mbar")
    plate = ventlab("nameplate", "W-1", *duty, "--json").json["pressure"]
    assert plate["rated_by"] == "extrapolation"
    assert plate["flow_nm3h"] == pytest.approx(0.95 * 0.54 * ideal_nm3h("pressure", 4000, area(12)), rel=PRINTED)

    ventlab("catalog", "catalog.csv")
    for row in csv.DictReader(Path("catalog.csv").read_text(encoding="utf-8-sig").splitlines()):
        is_above = row["size"] == "12 in" and float(row["set pressure [Pa]"]) > 500
        assert row["rated by"] == ("extrapolation" if is_above else "test")

    match = ("match", SAMPLES / "tanks/gasoline.toml", "--json")
    for source in ((), ("--curves", "catalog.csv", "--db", tmp_path / "buyer.db")):
        options = ventlab(*match, *source, expect=None).json["tanks"][0]["options"]
        assert {option["rated_by"] for option in options if option["size"] == "12 in"} == {"extrapolation"}


def test_a_catalog_replaces_one_that_lacks_the_last_column(ventlab):
    certified(ventlab, SAMPLES / "manhole")
    ventlab("catalog", "catalog.csv")
    written = Path("catalog.csv").read_bytes()
    Path("catalog.csv").write_bytes(written.replace(b",rated by", b"").replace(b",calculation", b""))
    ventlab("catalog", "catalog.csv")
    assert Path("catalog.csv").read_bytes() == written


@pytest.mark.parametrize(
    ("vents", "points", "k"),
    [
        (family(high=18_900, margin=0.08), nine(), 0.95 * 0.6),
        (pallets(margin=0.08), pallet(), 0.2),
        (family("manhole", (4,), overpressure=1, kind="manhole", margin=0.08), [], 0.5),
    ],
)
def test_the_hand_checks_factors_multiply_to_its_capacity_with_the_margin(vents, points, k):
    example = hand_check(rate_family(vents, points)).items[-1].replace(",", "")
    ideal, factors, flow = re.search(r"flow is ([\d.]+) .*Times (.*) is ([\d.]+) ", example).groups()
    product = 1
    for factor in factors.split(" × "):
        product *= float(factor)
    assert (product, float(flow)) == pytest.approx((0.92 * k, product * float(ideal)), rel=2e-3)
