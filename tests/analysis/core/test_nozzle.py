import pytest
from fluids.safety_valve import API520_A_g, is_critical_flow
from hypothesis import given
from hypothesis import strategies as st

from analysis.core.nozzle import AIR, Gas, absolute_pressures, theoretical_flow
from tests.vents import PRINTED, ideal_nm3h

GASES = st.builds(Gas, st.just("gas"), st.floats(4, 60), st.floats(1.1, 1.67), st.floats(0.9, 1.05))


@given(GASES, st.floats(0.1, 0.9995), st.floats(80e3, 250e3), st.floats(250, 350), st.sampled_from(["us", "metric"]))
def test_fluids_needs_our_area_for_our_flow(gas, ratio, p1, temperature, units):
    flow = theoretical_flow(p1, ratio * p1, 0.01, temperature, gas, units)
    area = API520_A_g(
        m=flow / 22.41397 * gas.molar_mass / 3600,
        T=temperature,
        Z=gas.compressibility,
        MW=gas.molar_mass,
        k=gas.heat_capacity_ratio,
        P1=p1,
        P2=ratio * p1,
        Kd=1,
    )
    # API 520 prints its subcritical constant as 17.9, to three figures.
    choked = is_critical_flow(p1, ratio * p1, gas.heat_capacity_ratio)
    assert area == pytest.approx(0.01, rel=PRINTED if choked else 2e-3)


@given(st.sampled_from(["pressure", "vacuum"]), st.floats(20, 90e3), st.sampled_from(["us", "metric"]))
def test_the_energy_equation_agrees(service, gauge, units):
    flow = theoretical_flow(*absolute_pressures(service, gauge, 95e3), 0.002, 300, AIR, units)
    assert flow == pytest.approx(ideal_nm3h(service, gauge, 0.002, 300, 95e3), rel=PRINTED)


def test_a_hand_calculation_with_each_printed_equation():
    s = (1.4 / (28.9647 * 0.4) * (0.9 ** (2 / 1.4) - 0.9 ** (2.4 / 1.4))) ** 0.5
    psi, in2 = 6894.757293, 0.00064516
    us = theoretical_flow(20 * psi, 18 * psi, 3 * in2, 300, AIR, "us") * 37.3155
    assert us == pytest.approx(278_700 * 20 * 3 * s / 540**0.5, rel=2e-6)
    metric = theoretical_flow(2e5, 1.8e5, 3e-4, 300, AIR, "metric")
    assert metric == pytest.approx(12_503 * 2 * 3 * s / 300**0.5, rel=1e-9)


def test_a_choked_vacuum_vent_gains_nothing_from_more_vacuum():
    flows = [theoretical_flow(*absolute_pressures("vacuum", p), 0.01, 290, AIR, "us") for p in (40e3, 50e3, 90e3)]
    assert flows[0] < flows[1] == flows[2]


def test_outlet_pressure_counts_against_the_tank():
    assert absolute_pressures("pressure", 5000, 99_000, 1000) == (104_000, 100_000)


def test_air_has_the_density_of_the_standard_atmosphere():
    assert AIR.density(101_325, 288.15) == pytest.approx(1.2250, rel=1e-4)
    assert AIR.normal_density == pytest.approx(28.9647 / 22.41397, rel=1e-6)


def test_a_real_gas_is_denser_by_its_compressibility_but_its_normal_volume_is_ideal():
    gas = Gas("CO2", 44.01, 1.3, 0.9)
    assert gas.normal_density == pytest.approx(44.01 / 22.41397, rel=1e-6)
    assert gas.density(101_325, 273.15) == pytest.approx(44.01 / 22.41397 / 0.9, rel=1e-6)
