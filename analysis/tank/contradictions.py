"""Inputs about a tank's liquid that cannot both be true. One of them is then a mistake, which may undersize a vent."""

from collections.abc import Iterator

from analysis.core.checks import at_least
from analysis.core.units import ICE_POINT
from analysis.tank.limits import operating_level
from analysis.tank.tank import GIVEN, Tank

# Antoine's equation for hexane: log10(P / bar) = A − B / (T / K + C).
_HEXANE_A, _HEXANE_B, _HEXANE_C = 4.00266, 1171.53, -48.784
_COLDEST_HEXANE = 178.0  # K, where it freezes
# Policy: each limit is wide, so that it rules out only what no liquid does.
_ROOM_TEMPERATURE = ICE_POINT + 20  # where no storage temperature is given
_TIMES_HEXANE = 2
_LOWEST_BOILING_LIKE_HEXANE = ICE_POINT + 45  # at 20 °C, such a liquid has over twice hexane's vapor pressure
_FAR_BELOW = 20.0  # K


def hexane_vapor_pressure(temperature: float) -> float:
    """Return hexane's vapor pressure in Pa at a temperature in K. It boils at 68.7 °C:

    >>> round(hexane_vapor_pressure(341.88) / 101_325, 2)
    1.0
    """
    return 1e5 * 10 ** (_HEXANE_A - _HEXANE_B / (max(temperature, _COLDEST_HEXANE) + _HEXANE_C))


def contradictions(tank: Tank) -> Iterator[str]:
    """Yield a sentence for each input that contradicts another."""
    if tank.hexane_like:
        yield from _unlike_hexane(tank)
    if tank.relieving_temperature:
        yield from _too_cold_to_boil(tank, tank.relieving_temperature)
    if tank.flash_point and tank.boiling_point and tank.flash_point > tank.boiling_point + _FAR_BELOW:
        yield "The flash point is far above the boiling point, and decides the liquid's volatility. Check both."
    if boiling := uncounted_boiling(tank):
        yield boiling


def uncounted_boiling(tank: Tank) -> str | None:
    """Return why the liquid boils in storage although the tank has no boil-off, or None."""
    if tank.boil_off:
        return None
    vapor_pressure, stored = tank.vapor_pressure, tank.storage_temperature
    if vapor_pressure and vapor_pressure > tank.site_pressure + tank.design_pressure:
        return (
            "The vapor pressure is more than the tank can hold, so the liquid boils, and no boil-off is counted. "
            "Check the vapor pressure and the storage temperature, or give the boil-off."
        )
    held_at = operating_level(tank, "pressure")
    if held_at and vapor_pressure and vapor_pressure < tank.site_pressure + held_at:
        return None
    if stored and tank.boiling_point and at_least(stored, tank.boiling_point):
        return (
            "The storage temperature is at or above the boiling point, so the liquid boils, and no boil-off is "
            "counted. Check both, or give the boil-off."
        )
    return None


def _unlike_hexane(tank: Tank) -> Iterator[str]:
    if any(item.key == "hexane_like" and item.source != GIVEN for item in tank.liquid_properties):
        return  # the table of liquids has compared the two at one temperature
    hexane = hexane_vapor_pressure(tank.storage_temperature or _ROOM_TEMPERATURE)
    consequence = "If it is not like hexane, the 7th edition needs more inbreathing. Check both."
    if tank.vapor_pressure and tank.vapor_pressure > _TIMES_HEXANE * hexane:
        yield f"The liquid is said to be like hexane, but has over twice hexane's vapor pressure. {consequence}"
    elif tank.boiling_point and tank.boiling_point < _LOWEST_BOILING_LIKE_HEXANE:
        yield f"The liquid is said to be like hexane, but boils far below hexane's 69 °C (156 °F). {consequence}"


def _too_cold_to_boil(tank: Tank, relieving: float) -> Iterator[str]:
    """A liquid relieves at its boiling point, which is never far below the temperature at which it is kept."""
    known = {"storage temperature": tank.storage_temperature, "boiling point": tank.boiling_point}
    if not tank.storage_temperature and not tank.refrigerated:
        known["temperature of the air"] = ICE_POINT
    for name, temperature in known.items():
        if temperature and relieving < temperature - _FAR_BELOW:
            yield f"The relieving temperature is far below the {name}, which lowers the fire case. Check its unit."
            return
