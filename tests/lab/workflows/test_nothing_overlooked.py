"""What a tank's inputs say is never lost unseen: its piping, its boiling, a second row, a replaced tank."""

from pathlib import Path

import pytest

from lab.readers.source import Source
from lab.results.tanks import VendorFile
from lab.workflows.access import Lab
from lab.workflows.tanks import load_tank, match_tanks, save_tank
from tests.lab.workflows.test_chosen_set import TANK, VALVE, VENT, capacities, chosen, matched
from tests.lab.workflows.test_purchasing import GASOLINE, PV, VENDOR, pages

PIPED = {"outlet_pipe_length": "60 m", "arrester_loss_coefficient": 10}


def installed(*rows, **keys):
    header = "tank,model,size,count,set pressure [mbarg],set vacuum [mbarg],arrester loss coefficient\n"
    listed = Source("installed.csv", (header + "".join(f"T,V,DN200,1,10,2,{row}\n" for row in rows)).encode())
    tank = TANK | {"name": "T"} | keys
    return match_tanks(Lab(Path("no such.db")), tank, vendors=[VendorFile("v.csv", VALVE)], installed=listed)


@pytest.mark.parametrize(
    "stated",
    [
        {"arrester_loss_coefficient": 1},
        {"arrester_loss_coefficient": 0},
        {"outlet_pipe_length": "0 m"},
        {"inlet_fittings": "gate valve"},
    ],
)
def test_a_position_changes_only_the_piping_keys_that_it_states_also_once_it_is_saved(stated):
    saved = load_tank(Source("t.toml", save_tank(TANK | PIPED | {"vents": [VENT | {"piping": stated}]})))
    assert capacities(chosen(*saved["vents"], **PIPED)) == capacities(chosen(VENT, **PIPED | stated))


def test_an_arresters_curve_replaces_the_tanks_arrester_and_keeps_its_pipe():
    arrester = {"arrester_curve": "3000 Nm3/h at 3 mbar"}
    spelled_out = chosen(VENT | {"piping": arrester | {"outlet_pipe_length": "60 m"}})
    assert capacities(chosen(VENT | {"piping": arrester}, **PIPED)) == capacities(spelled_out)


@pytest.mark.parametrize("coefficient", [0, 1])
def test_an_installed_row_with_its_own_arrester_keeps_the_tanks_pipe(coefficient):
    on_the_tank = chosen(VENT, **PIPED | {"arrester_loss_coefficient": coefficient})
    assert capacities(installed(coefficient, **PIPED).matches[0].selection) == capacities(on_the_tank)


def test_a_row_that_repeats_another_gets_a_warning():
    assert any("both rows count" in warning for warning in installed(1, 1).needs[0].warnings)
    assert not any("both rows count" in warning for warning in installed(1, 2).needs[0].warnings)


@pytest.mark.parametrize(
    ("keys", "status"),
    [
        ({"storage_temperature": "64 degC"}, "pass"),
        ({"storage_temperature": "65 degC"}, "incomplete"),
        ({"storage_temperature": "80 degC", "boil_off": "0 Nm3/h"}, "incomplete"),
        ({"storage_temperature": "80 degC", "boil_off": "10 Nm3/h"}, "pass"),
        ({"vapor_pressure": "150 kPa"}, "incomplete"),
        ({"storage_temperature": "65 degC", "vapor_pressure": "101.4 kPa", "operating_pressure": "5 mbarg"}, "pass"),
    ],
)
def test_a_liquid_that_boils_in_storage_passes_only_with_its_boil_off(keys, status):
    liquid = {"flash_point": "11 degC", "boiling_point": "65 degC"} | keys
    assert matched(**liquid).matches[0].selection.status == status
    assert chosen(VENT | {"count": 4}, **liquid).status == status


@pytest.mark.parametrize(("length", "status"), [("0.01 m", "incomplete"), ("1 ft", "pass")])
def test_a_token_pipe_does_not_lead_out_of_a_building(length, status):
    assert chosen(VENT | {"count": 4}, indoors=True, outlet_pipe_length=length).status == status


def test_a_refused_order_leaves_the_verdict_and_the_datasheet(ventlab):
    Path("t.toml").write_bytes(save_tank(GASOLINE | {"vents": [PV | {"count": 1}]}))
    shown = ventlab("match", "t.toml", "--curves", VENDOR, "--datasheet", "d.pdf", "--order", "o.xlsx", expect=1).out
    assert "FAIL" in shown and "o.xlsx was not written" in " ".join(shown.split())
    assert not Path("o.xlsx").exists()
    assert "capacities are provisional" in pages("d.pdf")[0]


def test_a_project_names_the_tank_that_an_added_one_replaces(ventlab):
    for file, name in (("a.toml", "meoh"), ("b.toml", "MeOH")):
        Path(file).write_bytes(save_tank(TANK | {"name": name}))
    assert "Replaced" not in ventlab("project", "p.ventlab", "--add", "a.toml").out
    assert "Replaced meoh" in " ".join(ventlab("project", "p.ventlab", "--add", "b.toml").out.split())
