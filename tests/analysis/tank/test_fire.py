"""The fire case at the edges of its equations, and the surface that a fire heats."""

import math

import pytest
from scipy.integrate import quad

from tests.tanks import SCFH, need

LIQUID = {"latent_heat": "357 kJ/kg", "molar_mass": 72, "relieving_temperature": "309 K"}
DRUM = {"shape": "horizontal", "diameter": "10 m", "length": "20 m", "capacity": None}


def heat_input(result):
    return next(step.value for step in result.steps if step.label.startswith("Heat input"))


@pytest.mark.parametrize(
    ("area", "watts"),
    [
        (0.5, 63_150 * 0.5),
        (18.5, 63_150 * 18.5),
        (18.6, 224_200 * 18.6**0.566),
        (93, 630_400 * 93**0.338),
        (260, 43_200 * 260**0.82),
        (900, 43_200 * 900**0.82),
    ],
)
def test_the_metric_heat_input_of_a_tank_above_70_millibar(area, watts):
    result = need(wetted_area=f"{area} m2", design_pressure="71 mbarg", **LIQUID)
    assert heat_input(result) == pytest.approx(watts / 1000)
    assert result.emergency == pytest.approx(881.55 * watts / 357_000 * math.sqrt(309 / 72))


@pytest.mark.parametrize(("area", "btu"), [(0.5, 10_000), (200, 199_300 * 200**0.566), (1000, 963_400 * 1000**0.338)])
def test_each_us_heat_input_begins_at_its_printed_area(area, btu):
    result = need(units="us", wetted_area=f"{area} ft2", **LIQUID)
    assert heat_input(result) == pytest.approx(btu / 3412.142, rel=1e-6)
    assert result.emergency / SCFH == pytest.approx(3.091 * btu / (357 / 2.326) * math.sqrt(1.8 * 309 / 72), rel=1e-5)


@pytest.mark.parametrize("unknown", list(LIQUID))
def test_a_liquid_that_lacks_any_one_property_boils_like_hexane(unknown):
    assert need(wetted_area="200 m2", **LIQUID | {unknown: None}).emergency == 18_220


@pytest.mark.parametrize("keys", [{"double_wall": True}, {"environment_factor": 1}, {"indoors": True}])
def test_what_is_no_credit_leaves_the_fire_requirement_whole(keys):
    result = need(wetted_area="200 m2", **keys)
    assert (result.emergency, result.warnings) == (18_220, ())


def test_a_tank_above_the_flames_keeps_its_floor_or_its_share():
    high = {"diameter": "10 m", "elevation": "12 m", "capacity": None}
    assert need(shape="vertical", height="5 m", **high).wetted_area == pytest.approx(25 * math.pi)
    assert need(shape="horizontal", length="20 m", **high).wetted_area == pytest.approx(0.75 * 250 * math.pi)


@pytest.mark.parametrize(("elevation", "level"), [(0, 9.144), (0.5, 8.644)])
def test_a_drum_with_round_heads_is_wetted_as_a_cylinder_and_a_sphere(elevation, level):
    shell, sphere = 20 * 10 * math.acos(1 - level / 5), math.pi * 10 * level
    result = need(**DRUM, heads="hemispherical", elevation=f"{elevation} m")
    assert result.wetted_area == pytest.approx(shell + sphere)


def test_a_dished_head_has_a_crown_of_one_diameter_and_a_knuckle_of_six_percent():
    crown, knuckle, offset = 10, 0.6, 5 - 0.6
    turn = math.asin(offset / (crown - knuckle))
    head = 2 * math.pi * crown**2 * (1 - math.cos(turn))
    head += quad(lambda angle: 2 * math.pi * (offset + knuckle * math.sin(angle)) * knuckle, turn, math.pi / 2)[0]
    surface = math.pi * 10 * 20 + 2 * head
    assert need(**DRUM, heads="torispherical", elevation="9 m").wetted_area == pytest.approx(0.75 * surface)
    # At grade, only a strip along the top stays out of the flames: 19 % of the shell, and less of the heads.
    assert 0.81 * surface < need(**DRUM, heads="torispherical").wetted_area < 0.86 * surface
