"""A tank's file comes back the same from the form, whatever its method and shape."""

import tomllib

import pytest

from analysis.tank.tank import METHOD_NAMES
from dashboard.views.buyer import tank as tank_page
from lab.readers.descriptions.tank_file import KEYS, tank_from_keys
from lab.workflows.tanks import save_tank
from tests.dashboard.screen import Screen
from tests.tanks import EVERY_KEY, KEROSENE


@pytest.fixture
def saved(monkeypatch):
    """The files that the page offers under "Save the tank", by their keys."""
    files = []
    monkeypatch.setattr(tank_page, "download", lambda label, name, data: files.append(tomllib.loads(data.decode())))
    return files


def load(screen, keys):
    return screen.drop("A tank's file", "t.toml", save_tank(keys))


def tank(keys):
    return tank_from_keys(keys).tank


def test_every_key_is_saved_as_it_was_loaded_under_every_method(empty, saved):
    assert EVERY_KEY.keys() == set(KEYS)
    screen = load(Screen("tank"), EVERY_KEY)
    assert tank(saved.pop()) == tank(EVERY_KEY)
    screen.widget("checkbox", "Refrigerated").uncheck()  # only the 5th edition covers that
    for method in METHOD_NAMES:
        screen.choose("Method", method)
        expected = EVERY_KEY | {"method": method, "refrigerated": False}
        assert tank(saved[-1]) == tank(expected)
        load(screen, saved.pop())
        assert tank(saved.pop()) == tank(expected)


def test_a_second_tank_has_nothing_of_the_first(empty, saved):
    screen = load(Screen("tank"), EVERY_KEY).fill({"Latitude": "12"})
    load(screen, KEROSENE)
    assert tank(saved.pop()) == tank(KEROSENE)
    assert "Still to fill in: Diameter, Height, Design pressure" in screen.press("Start an empty tank").text


def test_another_shapes_size_is_left_out_and_comes_back(empty, saved):
    screen = Screen("tank").press("Load the sample tank").choose("Shape", "sphere")
    assert "height" not in saved.pop()
    screen.choose("Shape", "vertical")
    assert saved.pop()["height"] == "40 ft"


def test_a_flag_may_be_spelled_in_any_way_that_the_command_takes(empty, saved):
    data = save_tank(KEROSENE) + b'indoors = "on"\nhexane_like = "n"\n'
    Screen("tank").drop("A tank's file", "t.toml", data)
    assert (saved[-1]["indoors"], saved[-1]["hexane_like"]) == (True, False)


def test_a_chosen_set_is_saved_as_it_was_loaded(empty, saved):
    piping = {"bore": "6 in", "inlet_fittings": ["gate valve", 1.5], "arrester_curve": ["900 Nm3/h at 2 mbar"]}
    vents = [
        {"tag": "PV-1", "model": "V", "size": "DN150", "count": 2, "set_vacuum": "2 mbar", "vacuum_piping": piping},
        {"manufacturer": "Acme", "model": "M", "size": "20 in", "set_pressure": "18 mbarg", "piping": {}},
    ]
    screen = load(Screen("tank"), KEROSENE | {"vents": vents})
    assert tank(saved.pop()) == tank(KEROSENE | {"vents": vents})
    screen.press("Remove position 1")
    assert tank(saved.pop()) == tank(KEROSENE | {"vents": vents[1:]})
