"""The checks of EEMUA 159 Annex D, as a study note quotes them."""

import math
from typing import NamedTuple

from analysis.core.units import ICE_POINT

NM3_PER_M3 = 0.9286  # these flows, and those of SY/T 0511.1, are of air at 1.2 kg/m³
_OPENING_COEFFICIENT = 0.01818
# Table D-7 starts from these rounded values, in Pa and K.
_ATMOSPHERE = 101_300.0
_START_TEMPERATURE = 293


class Category(NamedTuple):
    """A class of tank, with its design limits and its usual settings in Pa."""

    design_pressure: float
    design_vacuum: float
    set_pressure: float
    set_vacuum: float


# Tables D-6 and D-7, from the lowest category to the highest.
CATEGORIES = {
    "non-pressure": Category(750, 250, 600, 150),
    "low-pressure": Category(2000, 600, 1500, 400),
    "high-pressure": Category(5600, 600, 4500, 400),
}


def open_vent_flow(diameter: float, pressure: float) -> float:
    """Return the m³/h of air through a bare opening, from its diameter in m and the pressure difference in Pa.

    Table D-5: m³/h = 0.01818 · d² [mm] · √Δp [mbar].
    """
    return _OPENING_COEFFICIENT * (1000 * diameter) ** 2 * math.sqrt(pressure / 100)


def open_vent_diameter(flow: float, pressure: float) -> float:
    """Return the smallest bare opening in m for a flow in m³/h at a pressure in Pa: the inverse of `open_vent_flow`.

    Table D-5 gives 100 mm for this case:

    >>> round(1000 * open_vent_diameter(500, 750))
    100
    """
    return math.sqrt(flow / open_vent_flow(1, pressure))


def cooling_allowance(set_pressure: float, set_vacuum: float) -> float:
    """Return the cooling in K from 20 °C that takes a closed tank from one setting to the other, both in Pa.

    Table D-7: ΔT = 293 K · (set pressure + set vacuum) / (101,300 Pa + set pressure).

    >>> [round(cooling_allowance(tank.set_pressure, tank.set_vacuum), 1) for tank in CATEGORIES.values()]
    [2.2, 5.4, 13.6]
    """
    return _START_TEMPERATURE * (set_pressure + set_vacuum) / (_ATMOSPHERE + set_pressure)


def cooling_inbreathing(volume: float, warm: float, cold: float, seconds: float) -> float:
    """Return the m³/h, at the cold temperature, that an empty tank of `volume` m³ draws as it cools.

    Table D-8: flow = volume · (1 − cold / warm) / time, with both temperatures in K.
    """
    return volume * (1 - cold / warm) * 3600 / seconds


def normal_flow(m3h: float, temperature: float) -> float:
    """Return Nm³/h = m³/h · 273.15 K / `temperature` in K, for an ideal gas at one atmosphere."""
    return m3h * ICE_POINT / temperature
