"""What piping takes from a vent: SY/T 10043 5.4.1.3, with its Table 11 as printed, and Colebrook's friction."""

import math

import numpy as np
import pytest
from fluids.compressible import isothermal_gas
from fluids.friction import Colebrook
from fluids.piping import nearest_pipe
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from analysis.core.nozzle import AIR
from analysis.core.units import SIXTY_FAHRENHEIT
from analysis.tank.credit import curve_on_tank
from analysis.tank.friction import friction_factor, standard_bore
from analysis.tank.piping import loses_at_most, pressure_loss, tank_piping
from tests.tanks import credit, curve, need
from tests.vents import INCH, R_AIR, SIXTY_F

TABLE_11 = {
    9.7: ["globe valve"],
    8.5: ["depressuring valve"],
    4.6: ["angle valve"],
    2.3: ["swing check valve"],
    1.95: ["screwed return"],
    1.72: ["screwed tee branch", "single miter 90"],
    1.5: ["rupture disk"],
    1.37: ["welded tee branch"],
    1.0: ["exit"],
    0.93: ["screwed 90 elbow", "miter 60"],
    0.76: ["lateral branch"],
    0.59: ["sweep 90 elbow", "double miter 90"],
    0.50: ["screwed tee run", "lateral run", "entry"],
    0.46: ["triple miter 90", "miter 45"],
    0.43: ["welded return", "screwed 45 elbow"],
    0.38: ["welded tee run"],
    0.32: ["welded 90 elbow"],
    0.21: ["welded 45 elbow", "gate valve"],
}


def friction(nm3h, bore):
    """Colebrook's factor by the fluids library, for air of 0.018 cP in steel pipe."""
    return Colebrook(mass_flux(nm3h, bore) * bore / 0.018e-3, 0.0457e-3 / bore)


def mass_flux(nm3h, diameter):
    return nm3h * 101_325 / (R_AIR * 273.15) / 3600 / (math.pi / 4 * diameter**2)


def isothermal_loss(nm3h, diameter, total, outlet):
    """Solve P1² − P2² = G² R T (N + 2 ln(P1/P2)) by bracketing."""
    head = mass_flux(nm3h, diameter) ** 2 * R_AIR * SIXTY_F
    return brentq(lambda p: p**2 - outlet**2 - head * (total + 2 * math.log(p / outlet)), outlet, 1e7) - outlet


def test_each_fitting_has_its_printed_k():
    for k, names in TABLE_11.items():
        assert [need(inlet_fittings=name).tank.inlet_fittings for name in names] == [k] * len(names), names


@given(st.floats(3.1, 8), st.floats(0.012, 1.2))
def test_friction_is_colebrooks_in_the_fluids_library(log_reynolds, bore):
    (factor,) = friction_factor(np.array([10**log_reynolds]), np.array([bore]))
    assert factor == pytest.approx(Colebrook(10**log_reynolds, 0.0457e-3 / bore), rel=1e-9)


def test_a_slow_flow_has_no_less_than_laminar_friction_and_more_flow_never_loses_less():
    reynolds = np.geomspace(1e-3, 1e5, 400)
    factors = friction_factor(reynolds, np.full(400, 0.1))
    assert (factors >= 64 / reynolds).all() and (np.diff(factors * reynolds**2) > 0).all()


@pytest.mark.parametrize(("inches", "dn"), [(0.5, 15), (1.25, 32), (2.5, 65), (3, 80), (10, 250), (14, 350), (36, 900)])
def test_a_nominal_size_has_the_bore_of_standard_pipe_in_the_fluids_library(inches, dn):
    _, bore, _, _ = nearest_pipe(NPS=inches, schedule="STD")
    assert standard_bore(inches * INCH) == standard_bore(dn / 1000) == pytest.approx(bore, rel=3e-3)


@pytest.mark.parametrize("total", [0.5, 5, 40])
@pytest.mark.parametrize("share", [0.5, 0.9, 0.99, 0.999, 0.9999, 1.0001, 1.3])
def test_a_loss_is_never_understated_up_to_choking_and_nothing_passes_beyond(share, total):
    choking = 100e3 / math.sqrt(R_AIR * SIXTY_F) / mass_flux(1, 0.1)
    (loss,) = pressure_loss(np.array([share * choking]), np.array([0.1]), np.array([total]), 100e3)
    expected = isothermal_loss(share * choking, 0.1, total, 100e3) if share < 0.9995 else math.inf
    assert loss == pytest.approx(expected, rel=1e-3)


@given(st.floats(50, 6000), st.floats(0.5, 40), st.floats(60e3, 105e3))
def test_the_loss_is_that_of_the_fluids_library(nm3h, total, outlet):
    (loss,) = pressure_loss(np.array([nm3h]), np.array([0.15]), np.array([total]), outlet)
    density = (outlet + loss) / (287.055 * 288.7056)
    kg_per_s = isothermal_gas(rho=density, fd=0.015, P1=outlet + loss, P2=outlet, L=10 * total, D=0.15)
    assert kg_per_s * 3600 / 1.29226 == pytest.approx(nm3h, rel=1e-4)


@pytest.mark.parametrize("total", [1e-6, 0.01, 0.5, 40, 1e4])
def test_the_flow_equation_holds_to_many_figures_from_no_flow_up_to_choking(total):
    mach = np.array([0, 1e-6, 0.01, 0.5, 0.99, 0.9994])
    flows = mach * math.sqrt(AIR.density(100e3, SIXTY_FAHRENHEIT) * 100e3) * 3600 * math.pi / 400 / AIR.normal_density
    line = (flows, np.full(6, 0.1), np.full(6, total), 100e3)
    loss = pressure_loss(*line)
    rise = loss / 100e3
    assert rise * (2 + rise) == pytest.approx(mach**2 * (total + 2 * np.log1p(rise)), rel=1e-9, abs=0)
    assert loses_at_most(1.0001 * loss, *line).all()
    assert not loses_at_most(0.9999 * loss, *line)[1:].any()


def test_a_loss_that_did_not_converge_is_never_used(monkeypatch):
    monkeypatch.setattr("scipy.optimize.newton", lambda residual, start, *more, **options: start)
    with pytest.raises(ArithmeticError):
        pressure_loss(np.array([10.0, 5000]), np.full(2, 0.1), np.full(2, 5.0), 100e3)


@pytest.mark.parametrize(
    "keys",
    [
        {"inlet_pipe_length": "30 m"},
        {"outlet_pipe_length": "30 m"},
        {"inlet_fittings": 4.875},
        {"outlet_fittings": 4.875},
        {"arrester_loss_coefficient": 4.875},
    ],
    ids=lambda keys: next(iter(keys)),
)
@pytest.mark.parametrize(("site", "outlet", "thin"), [(81_000, 81_000, 81 / 101.325), (108_000, 101_325, 1)])
def test_each_loss_counts_by_itself_and_at_the_sites_own_air(keys, site, outlet, thin):
    vent = curve("V", "pressure", 500, [(600, 100), (2600, 2100)], 101.6)
    bore = 4.026 * INCH

    def tank_pressure(flow):
        total = friction(flow, bore) * 30 / bore if "m" in str(*keys.values()) else 4.875
        return 500 + flow + isothermal_loss(flow, bore, total, outlet)

    rated = brentq(lambda flow: tank_pressure(flow) - 2000, 100, 1500)
    (result,) = credit("outbreathing", [vent], **keys, site_pressure=f"{site} Pa")
    # Chords join the points of the installed curve, and lie up to 0.8 % under it here.
    assert 0.992 * rated * thin**0.5 < result < 1.00001 * rated * thin**0.5


def test_a_line_that_chokes_changes_the_credit_of_no_other_device():
    vents = [curve(f"V{mm}", "pressure", 500, [(600, 20), (2600, 4000)], mm) for mm in (25, 200, 40, 150, 50, 100)]
    alone = [credit("outbreathing", [vent], inlet_pipe_length="10 m")[0] for vent in vents]
    assert credit("outbreathing", vents, inlet_pipe_length="10 m") == pytest.approx(alone)


@given(st.floats(500, 9000), st.floats(0.1, 60))
def test_the_credit_at_the_limit_lies_on_the_curve_that_is_drawn(limit, length):
    vents = [
        curve("One point", "pressure", 400, [(1500, 300)], 100),
        curve("Chokes", "pressure", 400, [(600, 20), (2600, 4000)], 50),
        curve("Many", "pressure", 400, [(500 + 100 * step, 90 * step**0.5) for step in range(40)], 100),
    ]
    keys = {"design_pressure": f"{limit} Pa", "inlet_pipe_length": f"{length} m", "back_pressure": "50 Pa"}
    tank = need(**keys).tank
    drawn = [np.interp(limit, *curve_on_tank(vent, tank_piping(tank), tank), left=0) for vent in vents]
    assert credit("outbreathing", vents, **keys) == pytest.approx(drawn)


def test_an_absurd_resistance_passes_nothing():
    assert credit("outbreathing", [curve("V", "pressure", 500, [(600, 20)])], arrester_loss_coefficient=1e308) == [0]
