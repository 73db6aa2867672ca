"""The test air of SY/T 0511.1 8.2, in which that standard states its flows: 20 °C and 0.1 MPa."""

from dataclasses import replace

from analysis.core.nozzle import Gas
from analysis.core.units import ATMOSPHERE, ICE_POINT

TEST_AIR_DENSITY = 1.2  # kg/m³
TEST_AIR_NM3_PER_M3 = 1e5 / ATMOSPHERE * ICE_POINT / (ICE_POINT + 20)  # by the gas law

WATER_MOLAR_MASS = 18.01528


def with_water(gas: Gas, water_fraction: float) -> Gas:
    """Return a dry gas with a mole fraction of water vapor in it: M = (1 − x) · M of the gas + x · M of water."""
    if not water_fraction:
        return gas
    return replace(gas, molar_mass=(1 - water_fraction) * gas.molar_mass + water_fraction * WATER_MOLAR_MASS)
