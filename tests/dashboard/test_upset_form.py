"""Upsets and reasons on the tank form: adding, removing, faults, and a saved file."""

import tomllib

import pytest

from analysis.tank.upset import KINDS
from dashboard.views.buyer import tank as tank_page
from lab.readers.descriptions.tank_file import tank_from_keys
from lab.workflows.tanks import save_tank
from tests.dashboard.screen import Screen
from tests.tanks import KEROSENE

GAS = {"molar_mass": 16.04, "heat_capacity_ratio": 1.31, "temperature": "30 degC"}
UPSETS = [
    {"kind": "Gas inflow", "cause": "Control_valve", "supply_pressure": "6 barg", "kv": 4.5, "xt": 0.7, **GAS},
    {"kind": "tube-rupture", "supply_pressure": "3 barg", "bore": "25 mm", **GAS},
    {"kind": "heat", "heat": "150 kW", "group": "Power"},
    {"kind": "hot-feed", "feed": "2000 kg/h", "heat_capacity": "2.4 kJ/kg/K", "temperature": "90 C", "group": "Power"},
    {"kind": "barometer", "rate": "10 mbar/h"},
    {"kind": "condensation", "heat_flux": "3 kW/m2", "area": "100 m2"},
    {"kind": "stated", "flow": "900 kg/h", "molar_mass": 58.1, "temperature": "10 degC", "service": "Vacuum"},
]
TANK = KEROSENE | {
    "liquid": "67-56-1",
    "upsets": [{"name": f"U{number}", **upset} for number, upset in enumerate(UPSETS, 1)],
    "ruled_out": {"Overfill": "An independent trip.", "pump-recycle": "No pump."},
}


@pytest.fixture
def saved(monkeypatch):
    """The tanks that the page offers under "Save the tank"."""
    tanks = []
    monkeypatch.setattr(
        tank_page, "download", lambda label, name, data: tanks.append(tank_from_keys(tomllib.loads(data.decode())).tank)
    )
    return tanks


def test_every_kind_is_saved_as_it_was_loaded_and_keeps_its_fields_when_another_is_removed(empty, saved):
    expected = tank_from_keys(TANK).tank
    assert {upset.kind for upset in expected.upsets} == set(KINDS)
    screen = Screen("tank").drop("A tank's file", "t.toml", save_tank(TANK))
    assert saved[-1] == expected
    screen.press("Remove upset 1")
    assert saved[-1].upsets == expected.upsets[1:]


def test_a_new_upset_says_what_it_lacks_and_shows_a_fault_at_its_field(empty, saved):
    screen = Screen("tank").press("Load the sample tank").press("Add an upset")
    assert "Still to fill in: Upset 1: Name of the upset" in screen.text
    screen.fill({"Name of the upset": "Blow-through", "Supply pressure": "6", "Bore": "1 in"})
    assert "needs a number and a unit" in screen.fault("Supply pressure")
    screen.fill({"Supply pressure": "6 barg"})
    assert [upset.name for upset in saved[-1].upsets] == ["Blow-through"]
    assert "NOT YET CONSIDERED" in screen.text
