"""The checks of EEMUA 159 Annex D, as a study note quotes them."""

import math

from analysis.core.units import ICE_POINT

NM3_PER_M3 = 0.9286  # these flows, and SY/T 0511.1's, are of air at 1.2 kg/m³
_ORIFICE = 0.01818
_ATMOSPHERE = 101_300.0
# Tables D-6 and D-7: each category's design pressure and vacuum, and its usual settings, in Pa.
CATEGORIES = {
    "non-pressure": (750, 250, 600, 150),
    "low-pressure": (2000, 600, 1500, 400),
    "high-pressure": (5600, 600, 4500, 400),
}


def open_vent_flow(diameter: float, pressure: float) -> float:
    """Return m³/h = 0.01818 · d² [mm] · √Δp [mbar], from m and Pa."""
    return _ORIFICE * (1000 * diameter) ** 2 * math.sqrt(pressure / 100)


def open_vent_diameter(flow: float, pressure: float) -> float:
    """Return the least opening in m for a flow in m³/h. The note's example is 100 mm:

    >>> round(1000 * open_vent_diameter(500, 750))
    100
    """
    return math.sqrt(flow / open_vent_flow(1, pressure))


def cooling_allowance(set_pressure: float, set_vacuum: float) -> float:
    """Return the fall in K from 20 °C that takes a closed tank from one setting to the other (Table D-7).

    >>> [round(cooling_allowance(*category[2:]), 1) for category in CATEGORIES.values()]
    [2.2, 5.4, 13.6]
    """
    return 293 * (set_pressure + set_vacuum) / (_ATMOSPHERE + set_pressure)


def cooling_inbreathing(volume: float, warm: float, cold: float, seconds: float) -> float:
    """Return the m³/h, at the cold temperature, that an empty tank draws as it cools (Table D-8)."""
    return volume * (1 - cold / warm) * 3600 / seconds


def normal_flow(m3h: float, temperature: float) -> float:
    return m3h * ICE_POINT / temperature
