"""K's uncertainty, from a rig file to the report, against GTC's propagation through the energy equation."""

import math
from dataclasses import replace

import GTC
import pytest

from analysis.core.point import Influence, Stretch
from analysis.rating.rate import rate_family
from analysis.rig.readings import Readings
from analysis.rig.uncertainty import METER, Accuracy, influences, scatter_influences
from tests.conftest import edit
from tests.vents import family, nine, point, statuses

FAMILY = """
manufacturer = "Maker"
model = "M-1"
kind = "open"
method = "individual"
units = "metric"
[{service}]
design_range = ["1 mbarg", "300 mbarg"]
[[sizes]]
name = "DN100"
{service}_area = "80 cm2"
"""
RIG = """
[channels]
tank_pressure = { uncertainty = ["0.02 %", "2 Pa"] }
barometer = { uncertainty = "30 Pa" }
temperature = { uncertainty = "1.8 degF" }
flow = { uncertainty = "0.9 %", coverage_factor = 3 }
meter_pressure = { uncertainty = "100 Pa" }
meter_temperature = { uncertainty = "0.6 K" }
"""


@pytest.mark.parametrize("actual", [False, True], ids=["normal flow", "actual flow"])
@pytest.mark.parametrize("absolute", [False, True], ids=["gauge", "absolute"])
@pytest.mark.parametrize("gauge", [215, 20_000, -215, -20_000])
def test_budget_agrees_with_gtc(ventlab, tmp_path, gauge, absolute, actual):
    service = "pressure" if gauge > 0 else "vacuum"
    reading = gauge + 98_000 if absolute else gauge
    folder = tmp_path / "family"
    folder.mkdir()
    (folder / "family.toml").write_text(FAMILY.format(service=service))
    (folder / "rig.toml").write_text(RIG)
    columns = {"serial": "A", "size": "DN100", "barometer [Pa]": 98_000, "temperature [K]": 295}
    columns[f"tank pressure [{'kPaa' if absolute else 'kPag'}]"] = reading / 1000
    columns |= (
        {"flow [Am3/h]": 300, "meter pressure [Pa]": 30_000, "meter temperature [K]": 300}
        if actual
        else {"flow [Nm3/h]": 300}
    )
    (folder / "run.csv").write_text(f"{','.join(columns)}\n{','.join(map(str, columns.values()))}\n")
    (rated,) = ventlab("rate", folder, "--json", expect=1).json["ratings"][0]["points"]

    inputs = {
        "tank pressure": GTC.ureal(reading, math.hypot(0.0001 * reading, 1)),
        "barometer": GTC.ureal(98_000, 15),
        "temperature": GTC.ureal(295, 0.5),
        "flow": GTC.ureal(300, 0.9),
    }
    tank, barometer, temperature, flow = inputs.values()
    if actual:
        inputs |= {"meter pressure": GTC.ureal(30_000, 50), "meter temperature": GTC.ureal(300, 0.3)}
        flow = flow * (barometer + inputs["meter pressure"]) / 101_325 * 273.15 / inputs["meter temperature"]
    inside = tank if absolute else tank + barometer
    p1, p2 = (inside, barometer) if service == "pressure" else (barometer, inside)
    throat = temperature * (p2 / p1) ** (0.4 / 1.4)
    velocity = GTC.sqrt(7 * 8314.462618 / 28.9647 * (temperature - throat))
    k = flow / (3600 * 0.008 * velocity * p2 / 101_325 * 273.15 / throat)

    assert rated["k"] == pytest.approx(k.x, rel=1e-3)
    assert rated["k_uncertainty"] / rated["k"] == pytest.approx(2 * k.u / k.x, rel=1e-5)
    shares = {line["input"]: line["standard_uncertainty"] / rated["k"] for line in rated["budget"]}
    assert shares == pytest.approx({name: GTC.component(k, x) / k.x for name, x in inputs.items()}, rel=1e-5)


def test_scatter_is_the_standard_error_of_the_mean():
    flows = [99.0, 101.5, 100.0, 98.5, 101.0]
    mean = GTC.type_a.estimate(flows)
    stretch = Stretch(0, 4, len(flows), 0, GTC.type_a.standard_deviation(flows) / mean.x)
    shifts = scatter_influences(replace(point("A", 2, 2000), flow=mean.x), stretch)
    assert sum(influence.flow for influence in shifts) == pytest.approx(mean.u)


@pytest.mark.parametrize(("outlier", "band"), [(0.6, "pass"), (0.645, "fail")])
def test_uncertainty_changes_neither_the_band_nor_a_capacity(outlier, band):
    points = nine((0.6,) * 4 + (outlier,) + (0.6,) * 4)
    doubtful = [replace(p, influences=(Influence("flow", flow=0.1 * p.flow),)) for p in points]
    sure, unsure = rate_family(family(), points), rate_family(family(), doubtful)
    assert unsure.ratings[0].points[0].uncertainty == pytest.approx(0.2)
    assert statuses(unsure)["band"] == statuses(sure)["band"] == band
    assert unsure.capacities(unsure.ratings[0]) == sure.capacities(sure.ratings[0])


def test_a_budget_that_lacks_an_instrument_is_not_reported(ventlab, sample):
    folder = sample("passing")
    edit(folder / "rig.toml", 'barometer = { uncertainty = "0.3 mbar" }', "")
    result = ventlab("rate", folder, "--json").json
    assert {point["k_uncertainty"] for rating in result["ratings"] for point in rating["points"]} == {None}
    assert "barometer" in result["warnings"][0]


@pytest.mark.parametrize(("due", "late"), [("2026-03-03", False), ("2026-03-02", True)])
def test_a_run_after_a_calibration_fell_due_is_warned_of(ventlab, sample, due, late):
    folder = sample("passing")
    edit(folder / "rig.toml", "2026-10-31", due)
    ventlab("import", folder, "--by", "Technician 1")
    for target in (folder, "PV-200"):
        warnings = ventlab("rate", target, "--json").json["warnings"]
        assert any(w.startswith("pressure-2in.csv") and f"fell due on {due}" in w for w in warnings) == late


def test_the_scatter_of_pressure_falls_with_the_root_of_the_samples():
    shifts = scatter_influences(point("A", 2, 2000), Stretch(0, 20, 100, 0.01, 0))
    assert sum(influence.pressure for influence in shifts) == pytest.approx(2000 * 0.01 / 10)


def test_a_meters_coefficient_and_a_flow_reading_each_move_the_flow_by_their_own_uncertainty():
    def reduced(readings):
        return replace(point("A", 2, 2000), flow=readings.values["flow"])

    accuracies = {METER: Accuracy(fraction=0.005), "flow": Accuracy(fixed=0.2)}
    shifts = influences(Readings({"flow": 300}, {}), reduced, accuracies)
    assert [influence.flow for influence in shifts] == pytest.approx([1.5, 0.2])
