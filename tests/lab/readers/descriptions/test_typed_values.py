"""A tank's values, as a person types them."""

import pytest

from analysis.core.errors import InputError
from lab.readers.descriptions.tank_file import tank_from_keys
from lab.readers.source import Source
from lab.workflows.tanks import size_tanks
from tests.lab.cli.test_tank_slips import TANK


def farm(*tanks):
    lines = [",".join(tanks[0]), *(",".join(tank.values()) for tank in tanks), ""]
    return Source("farm.csv", "\n".join(lines).encode())


def flows(tanks):
    return [(need.outbreathing, need.inbreathing) for need in size_tanks(tanks).needs]


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("design_vacuum", "2 in. of water", 2 * 249.0889),
        ("design_vacuum", "2 inches of water", 2 * 249.0889),
        ("design_vacuum", "50 mm water column", 50 * 9.80665),
        ("diameter", "12’", 12 * 0.3048),
        ("diameter", "120″", 120 * 0.0254),
        ("latitude", "52°N", 52),
        ("latitude", "33.9° S", -33.9),
        ("latitude", "52 degrees", 52),
        ("latitude", "52 degrees south", -52),
    ],
)
def test_a_value_as_typed(key, typed, value):
    assert getattr(tank_from_keys(TANK | {key: typed}).tank, key) == pytest.approx(value)


@pytest.mark.parametrize(
    ("method", "bound", "example"),
    [
        ("api2000-5", ">55 °C", "90 degC"),
        ("api2000-5", ">100 °F", "90 degC"),
        ("api2000-5", "< 100 °F", "0 degC"),
        ("sh-t-3007", "above 45 °C", "90 degC"),
    ],
)
def test_a_bound_that_settles_volatility_gives_the_flows_of_any_flash_point_beyond_it(method, bound, example):
    tank = TANK | {"method": method}
    assert flows(tank | {"flash_point": bound}) == flows(tank | {"flash_point": example})


@pytest.mark.parametrize(
    ("method", "bound"), [("api2000-5", ">21 °C"), ("api2000-5", "<55 °C"), ("sh-t-3007", ">40 C")]
)
def test_a_bound_that_leaves_volatility_open_is_refused(method, bound):
    with pytest.raises(InputError) as error:
        size_tanks(TANK | {"method": method, "flash_point": bound})
    assert (error.value.kind, list(error.value.faults)) == ("ambiguous", ["flash_point"])


def test_a_bound_takes_the_unit_of_its_column():
    tank = TANK | {"method": "api2000-5"}
    bare = {key: text for key, text in tank.items() if key != "flash_point"} | {"flash_point [degC]": ">55"}
    assert flows(farm(bare)) == flows(tank)


def test_a_bound_is_no_value_for_another_key():
    with pytest.raises(InputError, match="fill_rate"):
        size_tanks(farm(TANK | {"fill_rate": ">100 m3/h"}))


def test_one_fault_on_sixty_rows_is_stated_once():
    with pytest.raises(InputError) as error:
        size_tanks(farm(*(TANK | {"name": f"T-{row}", "height": str(10 + row)} for row in range(60))))
    _, sentence = str(error.value).splitlines()
    assert "row 2" in sentence and "3 to 61" in sentence
