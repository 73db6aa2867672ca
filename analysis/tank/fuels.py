"""Fuels and other mixtures. No one set of properties is theirs, so each has cautious defaults (Policy).

None has a latent heat, so that a fire takes the standard's own basis for petroleum: hexane (Table 3).
"""

from typing import NamedTuple

from analysis.core.units import ICE_POINT


class Fuel(NamedTuple):
    """`flash_point`, in K, is at the low end of what is sold under its names.

    A heavy fuel has little vapor pressure. That of any other is left unknown, which each method takes as its worst.
    """

    names: tuple[str, ...]
    flash_point: float
    is_heavy: bool


FUELS = (
    Fuel(("gasoline", "petrol", "motor gasoline"), ICE_POINT - 45, is_heavy=False),
    Fuel(("aviation gasoline", "avgas"), ICE_POINT - 45, is_heavy=False),
    Fuel(("naphtha",), ICE_POINT - 45, is_heavy=False),
    Fuel(("crude oil", "crude"), ICE_POINT - 45, is_heavy=False),
    Fuel(("kerosene", "kerosine"), ICE_POINT + 23, is_heavy=True),
    Fuel(("jet A", "jet A-1"), ICE_POINT + 38, is_heavy=True),
    Fuel(("diesel", "diesel fuel", "gas oil"), ICE_POINT + 38, is_heavy=True),
    Fuel(("heating oil",), ICE_POINT + 38, is_heavy=True),
    Fuel(("heavy fuel oil", "HFO"), ICE_POINT + 55, is_heavy=True),
)
