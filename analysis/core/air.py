"""Moist air, and the test air of SY/T 0511.1 8.2, in which that standard states its flows: 20 °C and 0.1 MPa."""

import math
from dataclasses import replace

from analysis.core.nozzle import AIR, Gas
from analysis.core.units import ATMOSPHERE, ICE_POINT

TEST_AIR_DENSITY = 1.2  # kg/m³
TEST_AIR_NM3_PER_M3 = 1e5 / ATMOSPHERE * ICE_POINT / (ICE_POINT + 20)  # by the gas law

WATER_MOLAR_MASS = 18.01528
_AIR_MOLAR_MASS_TOLERANCE = 0.05  # kg/kmol; takes in 29, as air's is often rounded, and leaves out nitrogen


def is_air(gas: Gas) -> bool:
    """Return whether a gas has the molar mass of dry air. Policy: to within 0.05 kg/kmol."""
    return abs(gas.molar_mass - AIR.molar_mass) < _AIR_MOLAR_MASS_TOLERANCE


def saturation_pressure(temperature: float) -> float:
    """Return the vapor pressure of liquid water in Pa, at a temperature in K.

    With t in °C, p = 611.21 · exp((18.678 − t / 234.5) · t / (257.14 + t)): Buck's equation of 1996.
    The steam tables give 4,247 Pa at 30 °C:

    >>> round(saturation_pressure(303.15), -1)
    4250.0
    """
    celsius = temperature - ICE_POINT
    return 611.21 * math.exp((18.678 - celsius / 234.5) * celsius / (257.14 + celsius))


def water_fraction(humidity: float, temperature: float, barometer: float) -> float:
    """Return the mole fraction of water vapor in air, from its relative humidity (0 to 1), K and Pa absolute.

    x = humidity × saturation pressure / barometer, by Dalton's law.
    """
    return humidity * saturation_pressure(temperature) / barometer


def with_water(gas: Gas, water_fraction: float) -> Gas:
    """Return a dry gas with a mole fraction of water vapor in it: M = (1 − x) · M of the gas + x · M of water."""
    if not water_fraction:
        return gas
    return replace(gas, molar_mass=(1 - water_fraction) * gas.molar_mass + water_fraction * WATER_MOLAR_MASS)
