"""A type test that is typed in is the same test as its file."""

import tomllib

from lab.readers.source import load
from lab.workflows.access import Lab
from lab.workflows.type_tests import judge_type_test
from tests.conftest import SAMPLES
from tests.dashboard.screen import Screen

FILE = SAMPLES / "quality/type-test.toml"


def typed(readings):
    return "; ".join(map(typed, readings)) if isinstance(readings[0], list) else " ".join(map(str, readings))


def sample_fields():
    keys = tomllib.loads(FILE.read_text("utf-8"))
    fields = {
        "Manufacturer": keys["manufacturer"],
        "Product": "Breather valve",
        "Model": "GFQ150-B",
        "Serial number": "H-0001",
        "Date of manufacture": "2026-03-02",
        "Mass in kg": "18.5",
        "Inside diameter of a round duct": "150 mm",
        "Cold temperature": "-30 degC",
        "Time in the cold": "24 h",
        "Water pressure": "0.2 MPa",
        "Time under water pressure": "10 min",
        "Water temperature": "18 degC",
    }
    for name in ("Pressure", "Vacuum"):
        side = keys[name.lower()]
        fields[f"{name}: nine openings in Pa"] = typed(side["opening_pa"])
        fields[f"{name}: three leaks in m³/h"] = typed(side["leak_m3h"])
        fields[f"{name}: cold openings in Pa"] = typed(side["cold_opening_pa"])
        for number, flow in enumerate(side["flows"], 1):
            fields[f"{name} flow {number}: tank pressure"] = flow["tank_pressure"]
            fields[f"{name} flow {number}: barometer"] = flow["barometer"]
            fields[f"{name} flow {number}: air temperature"] = flow["temperature"]
            fields[f"{name} flow {number}: velocities in m/s"] = typed(flow["velocities_m_s"])
    return fields


def test_the_sample_is_typed_in_corrected_and_stored(empty):
    screen, fields = Screen("type_test", entry="Type it in"), sample_fields()
    assert "Still to fill in" in screen.text and "✕" not in screen.text
    screen.widget("checkbox", "All-weather (type Q)").check()
    for label, option in {"Size": "DN150", "Opening-pressure class": "B", "After the water test": "true"}.items():
        screen.widget("selectbox", label).set_value(option)
    screen.run()
    slips = {"Vacuum: nine openings in Pa": "286,289", "Pressure flow 2: velocities in m/s": "14.6 l4.4"}
    for label, slip in slips.items():
        assert screen.fill(fields | {label: slip}).fault(label)
    screen.fill(fields).confirm("Store the type test")
    assert judge_type_test(load(FILE), Lab(empty.path)).number in screen.text
    assert "Download the plate" in screen.downloads
