"""Theoretical flow through an ideal nozzle: API 2000, 5th edition, 4.6.1.2, Eq. 4A and 4B."""

import math
from dataclasses import dataclass
from typing import Literal

from analysis.core.units import ATMOSPHERE, ICE_POINT, INCH, PSI, SCF, SIXTY_FAHRENHEIT, System

Service = Literal["pressure", "vacuum"]
SERVICES: tuple[Service, ...] = ("pressure", "vacuum")
GAS_CONSTANT = 8314.462618  # J/(kmol·K)


@dataclass(frozen=True)
class Gas:
    """A test gas, with its molar mass M in kg/kmol, its ratio of specific heats k and its compressibility Z.

    Its viscosity, in Pa·s, is needed only behind a differential meter.
    """

    name: str
    molar_mass: float
    heat_capacity_ratio: float
    compressibility: float = 1.0
    viscosity: float | None = None

    @property
    def normal_density(self) -> float:
        """The mass of one Nm³, in kg, by the ideal gas law at 0 °C and 101.325 kPa."""
        return ATMOSPHERE * self.molar_mass / (GAS_CONSTANT * ICE_POINT)

    def density(self, pressure: float, temperature: float) -> float:
        """Return the density in kg/m³, from an absolute pressure in Pa and K, by the gas law: ρ = P M / (Z R T)."""
        return pressure * self.molar_mass / (self.compressibility * GAS_CONSTANT * temperature)


AIR = Gas("air", molar_mass=28.9647, heat_capacity_ratio=1.4)


def critical_pressure_ratio(heat_capacity_ratio: float) -> float:
    """Return the P2/P1 below which an ideal nozzle chokes: (2 / (k+1))^(k / (k−1)), where Eq. 4A has its maximum.

    >>> round(critical_pressure_ratio(1.4), 4)
    0.5283
    """
    k = heat_capacity_ratio
    return math.pow(2 / (k + 1), k / (k - 1))


def absolute_pressures(
    service: Service, gauge: float, barometer: float = ATMOSPHERE, outlet: float = 0.0
) -> tuple[float, float]:
    """Return P1 and P2 of 4.6.1.2: the absolute pressures before and after the vent. All pressures are in Pa.

    `gauge` is the tank's pressure or vacuum, as a positive magnitude, and `outlet` the gauge pressure after the vent.

    - pressure: P1 = barometer + gauge, P2 = barometer + outlet
    - vacuum: P1 = barometer, P2 = barometer − gauge

    Policy: both come from one barometer reading, as a small difference between two would swamp a low gauge pressure.

    >>> absolute_pressures("vacuum", 500, barometer=99_000)
    (99000, 98500)
    """
    if service == "vacuum":
        return barometer, barometer - gauge
    return barometer + gauge, barometer + outlet


def theoretical_flow(p1: float, p2: float, area: float, temperature: float, gas: Gas, units: System) -> float:
    """Return the flow in Nm³/h of the gas, from absolute pressures in Pa, an area in m² and a temperature in K.

    With r = P2/P1, S = sqrt(k / (M T Z (k−1)) · (r^(2/k) − r^((k+1)/k))):

    - Eq. 4A (`us`): SCFH = 278,700 · P1 [psia] · A [in²] · S, with T in °R
    - Eq. 4B (`metric`): Nm³/h = 12,503 · P1 [bar] · A [cm²] · S, with T in K

    Policy: below the critical ratio the flow is choked, and r is held at that ratio.

    The API 2000 task group published 3,696 SCFH for this point:

    >>> round(theoretical_flow(14.777555 * PSI, 14.695825 * PSI, 1.484893 * INCH**2, 288.706, AIR, "us") / SCF)
    3696
    """
    k = gas.heat_capacity_ratio
    r = max(p2 / p1, critical_pressure_ratio(k))
    s_squared = k / (gas.molar_mass * gas.compressibility * (k - 1)) * (r ** (2 / k) - r ** ((k + 1) / k))
    if units == "us":
        return 278_700 * (p1 / PSI) * (area / INCH**2) * math.sqrt(s_squared / (1.8 * temperature)) * SCF
    return 12_503 * (p1 / 1e5) * (area / 1e-4) * math.sqrt(s_squared / temperature)


def rating_flow(service: Service, gauge: float, area: float, units: System) -> float:
    """Return `theoretical_flow` in Nm³/h at rating conditions, from a tank's pressure or vacuum in Pa and m².

    Policy: a rating is for air at 60 °F, under 101.325 kPa.
    """
    p1, p2 = absolute_pressures(service, gauge)
    return theoretical_flow(p1, p2, area, SIXTY_FAHRENHEIT, AIR, units)
