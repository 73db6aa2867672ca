import math
from contextlib import contextmanager

import pytest
from fluids.flow_meter import differential_pressure_meter_solver

from analysis.core.errors import InputError
from analysis.core.nozzle import AIR, Gas
from analysis.rig.meters import Meter
from tests.vents import R_AIR


@contextmanager
def refused(kind, quantity):
    """Expect an InputError of this kind, which names the quantity at fault."""
    with pytest.raises(InputError, match=quantity) as refusal:
        yield
    assert refusal.value.kind == kind


def iso_5167(coefficient, expansibility, meter, dp, pressure, temperature):
    """Equation 1 of ISO 5167-1, in kg/h."""
    throat = math.pi / 4 * meter.bore**2 / math.sqrt(1 - meter.beta**4)
    return 3600 * coefficient * expansibility * throat * math.sqrt(2 * dp * pressure / (R_AIR * temperature))


def test_an_orifice_follows_the_reader_harris_gallagher_equation():
    meter, dp, pressure = Meter("orifice", 0.2, 0.1, "corner"), 10e3, 130e3
    flow, beta = meter.mass_flow(dp, pressure, 293.15, AIR), 0.5
    reynolds = 4 * flow / 3600 / (math.pi * 0.2 * 1.813e-5)
    c = 0.5961 + 0.0261 * beta**2 - 0.216 * beta**8 + 0.000521 * (1e6 * beta / reynolds) ** 0.7
    c += (0.0188 + 0.0063 * (19_000 * beta / reynolds) ** 0.8) * beta**3.5 * (1e6 / reynolds) ** 0.3
    expansibility = 1 - (0.351 + 0.256 * beta**4 + 0.93 * beta**8) * (1 - (1 - dp / pressure) ** (1 / 1.4))
    assert flow == pytest.approx(iso_5167(c, expansibility, meter, dp, pressure, 293.15), rel=1e-4)


@pytest.mark.parametrize(
    ("kind", "c"), [("machined-venturi", 0.995), ("as-cast-venturi", 0.984), ("welded-venturi", 0.985)]
)
def test_a_venturi_has_its_published_coefficient(kind, c):
    meter = Meter(kind, 0.25, 0.15)
    # At 1 % differential, a venturi's expansibility is 1 − 0.0063.
    expected = iso_5167(c, 0.9937, meter, 2000, 200e3, 293)
    assert meter.mass_flow(2000, 200e3, 293, AIR) == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize(
    ("meter", "quantity"),
    [
        (("orifice", 0.15, 0.12, "flange"), "beta"),
        (("orifice", 0.04, 0.02, "flange"), "pipe diameter"),
        (("orifice", 0.06, 0.01, "flange"), "bore"),
        (("isa-1932-nozzle", 0.15, 0.04), "beta"),
    ],
)
def test_a_meter_outside_the_standard_is_refused(meter, quantity):
    with refused("impossible", quantity):
        Meter(*meter).require_standard_dimensions()


@pytest.mark.parametrize(
    ("dp", "quantity"),
    [
        (0, "dp"),
        (0.01, "Reynolds"),
        (2, "Reynolds"),
        (26e3, "pressure ratio"),
    ],
)
def test_a_flow_outside_the_standard_is_refused(dp, quantity):
    with refused("impossible", quantity):
        Meter("orifice", 0.15, 0.09, "d-and-d/2").mass_flow(dp, 100e3, 293, AIR)


@pytest.mark.parametrize(
    ("inside", "outside", "quantity"),
    [
        ((50, 25), (49.9, 25), "pipe diameter"),
        ((1000, 500), (1001, 500), "pipe diameter"),
        ((200, 20), (200, 19.9), "beta"),
        ((200, 150), (200, 150.1), "beta"),
        ((60, 12.5), (60, 12.4), "bore"),
    ],
)
def test_an_orifice_is_used_up_to_the_printed_limits_of_its_size(inside, outside, quantity):
    Meter("orifice", inside[0] / 1000, inside[1] / 1000, "corner").require_standard_dimensions()
    with refused("impossible", quantity):
        Meter("orifice", outside[0] / 1000, outside[1] / 1000, "corner").require_standard_dimensions()


@pytest.mark.parametrize(
    ("kind", "taps", "pipe", "beta", "least"),
    [
        ("orifice", "corner", 0.1, 0.3, 5000),
        ("orifice", "corner", 0.1, 0.53, 5000),
        ("orifice", "corner", 0.1, 0.6, 16_000 * 0.6**2),
        ("orifice", "flange", 0.05, 0.7, 5000),
        ("orifice", "flange", 0.3, 0.7, 170_000 * 0.7**2 * 0.3),
        ("long-radius-nozzle", None, 0.1, 0.3, 10_000),
        ("long-radius-nozzle", None, 0.1, 0.7, 10_000),
    ],
)
def test_a_meter_reads_down_to_its_least_reynolds_number_and_no_further(kind, taps, pipe, beta, least):
    meter, viscosity = Meter(kind, pipe, beta * pipe, taps), 1.813e-5
    name, density = "ISO 5167 orifice" if taps else "long radius nozzle", 100e3 / (R_AIR * 293.15)

    def differential(kg_per_s):
        return 100e3 - differential_pressure_meter_solver(
            D=pipe, D2=beta * pipe, P1=100e3, m=kg_per_s, rho=density, mu=viscosity, k=1.4, meter_type=name, taps=taps
        )

    limit = least * math.pi / 4 * pipe * viscosity
    assert meter.mass_flow(differential(1.01 * limit), 100e3, 293.15, AIR) == pytest.approx(3636 * limit, rel=1e-4)
    with refused("impossible", "Reynolds"):
        meter.mass_flow(differential(0.99 * limit), 100e3, 293.15, AIR)


def test_a_differential_may_take_a_quarter_of_the_pressure():
    # A venturi's expansibility is isentropic, and its coefficient is constant.
    meter, r, b4 = Meter("machined-venturi", 0.1, 0.05), 0.75, 0.5**4
    squared = 3.5 * r ** (2 / 1.4) * (1 - b4) / (1 - b4 * r ** (2 / 1.4)) * (1 - r ** (0.4 / 1.4)) / (1 - r)
    expected = iso_5167(0.995, math.sqrt(squared), meter, 25e3, 100e3, 293)
    assert meter.mass_flow(25e3, 100e3, 293, AIR) == pytest.approx(expected, rel=1e-5)


def test_a_gas_lighter_than_air_does_not_get_its_viscosity():
    with refused("missing", "viscosity"):
        Meter("orifice", 0.15, 0.09, "corner").mass_flow(5e3, 100e3, 293, Gas("nitrogen", 28.0134, 1.4))


@pytest.mark.parametrize("meter", [Meter("orifice", 0.15, 0.07), Meter("long-radius-nozzle", 0.15, 0.07, "corner")])
def test_an_orifice_has_taps_and_no_other_meter_does(meter):
    with refused("conflict", "taps"):
        meter.require_standard_dimensions()
