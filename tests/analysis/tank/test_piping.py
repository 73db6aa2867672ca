"""What piping takes from a vent: SY/T 10043 5.4.1.3, with its Tables 11 and 12 as printed."""

import math

import numpy as np
import pytest
from fluids.compressible import isothermal_gas
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from analysis.core.nozzle import AIR
from analysis.core.units import SIXTY_FAHRENHEIT
from analysis.tank.catalog import Catalog
from analysis.tank.credit import Credits
from analysis.tank.piping import loses_at_most, pressure_loss, resistance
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
TABLE_12 = {
    2: 0.0195, 3: 0.0178, 4: 0.0165, 6: 0.0150, 8: 0.0140, 10: 0.0135, 12: 0.0129,
    14: 0.0126, 16: 0.0123, 20: 0.0119, 24: 0.0115, 30: 0.0110, 36: 0.0107,
}  # fmt: skip


def friction_factors(inches):
    diameters = INCH * np.array(inches, float)
    return resistance(need(inlet_pipe_length="1 m").tank, diameters) * diameters


def mass_flux(nm3h, diameter):
    return nm3h * 101_325 / (R_AIR * 273.15) / 3600 / (math.pi / 4 * diameter**2)


def isothermal_loss(nm3h, diameter, total, outlet):
    """Solve P1² − P2² = G² R T (N + 2 ln(P1/P2)) by bracketing."""
    head = mass_flux(nm3h, diameter) ** 2 * R_AIR * SIXTY_F
    return brentq(lambda p: p**2 - outlet**2 - head * (total + 2 * math.log(p / outlet)), outlet, 1e7) - outlet


def test_each_fitting_has_its_printed_k():
    for k, names in TABLE_11.items():
        assert [need(inlet_fittings=name).tank.inlet_fittings for name in names] == [k] * len(names), names


def test_each_pipe_size_has_its_printed_friction_factor():
    assert friction_factors(list(TABLE_12)) == pytest.approx(list(TABLE_12.values()))


@pytest.mark.parametrize("inches", [0.5, 1, 1.5])
def test_a_pipe_below_the_table_has_no_less_friction_than_rough_steel(inches):
    # Von Kármán's law for a wholly rough pipe, with the table's roughness of 0.00015 ft.
    rough = (2 * math.log10(3.7 * inches / 0.0018)) ** -2
    assert rough <= friction_factors([inches])[0] <= 1.04 * rough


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
    total = 0.0165 * 30 / 0.1016 if "m" in str(*keys.values()) else 4.875
    rated = brentq(lambda flow: 500 + flow + isothermal_loss(flow, 0.1016, total, outlet) - 2000, 100, 1500)
    (result,) = credit("outbreathing", [vent], **keys, site_pressure=f"{site} Pa")
    # Chords join the points of the installed curve, and lie up to 0.6 % under it here.
    assert 0.993 * rated * thin**0.5 < result < 1.00001 * rated * thin**0.5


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
    credits = Credits(Catalog(vents), need(design_pressure=f"{limit} Pa", inlet_pipe_length=f"{length} m").tank)
    drawn = [np.interp(limit, *credits.curve("pressure", row), left=0) for row in range(len(vents))]
    assert credits.flows["outbreathing"] == pytest.approx(drawn)


def test_an_absurd_resistance_passes_nothing():
    assert credit("outbreathing", [curve("V", "pressure", 500, [(600, 20)])], arrester_loss_coefficient=1e308) == [0]


def test_a_pipe_between_two_printed_sizes_has_a_friction_factor_between_theirs():
    assert friction_factors([5, 33]) == pytest.approx([(0.0165 + 0.0150) / 2, (0.0110 + 0.0107) / 2])
