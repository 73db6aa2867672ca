"""Metric prefixes, reference temperatures and the units that results are shown in."""

import pytest
from scipy import constants

from analysis.core.checks import at_least, within
from analysis.core.display import Display
from analysis.core.errors import InputError
from analysis.core.nozzle import AIR, Gas
from analysis.core.pipe_size import nominal_diameter
from analysis.core.units import find_unit, quantity


@pytest.mark.parametrize(
    ("dimension", "factors"),
    [
        ("pressure", {"Pa": 1}),
        ("temperature", {"K": 1}),
        ("gas flow", {"kg/h": 1, "Am3/h": 1}),
        ("liquid flow", {"m3/h": 1}),
        ("length", {"m": 1, "cm": constants.centi, "mm": constants.milli}),
        ("area", {"m2": 1}),
        ("volume", {"m3": 1, "L": constants.liter}),
        ("fraction", {"%": 1 / 100}),
        ("time", {"s": 1, "ms": constants.milli, "h": constants.hour}),
        ("latent heat", {"J/kg": 1, "kJ/kg": constants.kilo}),
        ("conductivity", {"W/m/K": 1}),
        ("viscosity", {"Pa.s": 1, "cP": constants.milli, "uPa.s": constants.micro}),
    ],
)
def test_metric_units_follow_their_prefixes(dimension, factors):
    assert {symbol: find_unit(symbol, dimension).factor for symbol in factors} == pytest.approx(factors)


@pytest.mark.parametrize("text", ["1000 SLPM", "1000 slm", "1000 sl/min", "60 Sm3/h", "60 SCMH", "1 Sm3/min"])
@pytest.mark.parametrize("celsius", [0, 20, 40])
def test_a_standard_volume_shrinks_to_the_ice_point(text, celsius):
    assert quantity(f"{text}@{celsius}C", "gas flow") == pytest.approx(60 * 273.15 / (273.15 + celsius))


@pytest.mark.parametrize(
    ("text", "dimension"),
    [("5 SCFH air", "liquid flow"), ("5 kPag", "gas flow"), ("5 SLPM@25C", "liquid flow"), ("5 m air", "length")],
)
def test_the_endings_of_one_dimension_do_not_pass_in_another(text, dimension):
    with pytest.raises(InputError, match="is not a unit of"):
        quantity(text, dimension)


def test_a_temperature_is_shown_from_its_own_zero():
    shown = [Display(system).value(373.15, "temperature") for system in ("us", "metric")]
    assert shown == pytest.approx([212, 100])


def test_a_chosen_pressure_unit_leaves_capacities_alone():
    assert Display("us", "psig").capacity(100) == 3730  # 3,731.55 SCFH


def test_a_barometer_and_a_flow_area_are_shown_in_the_units_of_their_system():
    us, metric = Display("us"), Display("metric")
    assert (us.barometer_unit.factor, metric.barometer_unit.factor) == pytest.approx((constants.psi, 1000))
    assert (us.flow_area_unit.factor, metric.flow_area_unit.factor) == pytest.approx((constants.inch**2, 1e-4))


@pytest.mark.parametrize(("name", "meters"), [("50 mm", 0.05), ("62,5 mm", 0.0625), ("50", None), ("1/2", None)])
def test_a_size_has_a_diameter_only_with_its_unit(name, meters):
    assert nominal_diameter(name) == meters


def test_a_limit_forgives_the_seventh_figure_and_not_the_fifth():
    assert at_least(999.999, 1000) and not at_least(999.99, 1000)
    assert within(1000.001, 1, 1000) and not within(1000.01, 1, 1000)


def test_air_has_the_density_of_the_standard_atmosphere():
    assert AIR.density(101_325, 288.15) == pytest.approx(1.2250, rel=1e-4)
    assert AIR.normal_density == pytest.approx(28.9647 / 22.41397, rel=1e-6)


def test_a_real_gas_is_denser_by_its_compressibility_but_its_normal_volume_is_ideal():
    gas = Gas("CO2", 44.01, 1.3, 0.9)
    assert gas.normal_density == pytest.approx(44.01 / 22.41397, rel=1e-6)
    assert gas.density(101_325, 273.15) == pytest.approx(44.01 / 22.41397 / 0.9, rel=1e-6)


def test_a_value_below_zero_is_shown_to_four_figures_with_its_sign():
    assert Display("metric").pressure(-123.456) == "-1.235 mbarg"
