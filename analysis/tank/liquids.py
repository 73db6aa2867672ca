"""Liquids by name: filling in the properties that a tank does not give itself. Start with `with_liquid`."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from analysis.core.errors import InputError, nearest_word
from analysis.core.units import ATMOSPHERE, ICE_POINT
from analysis.tank.fuels import FUELS, Fuel
from analysis.tank.limits import duty_limit
from analysis.tank.liquid_table import PURE_LIQUIDS
from analysis.tank.pure_liquid import PureLiquid
from analysis.tank.tank import GIVEN, LiquidProperty, Tank

Liquid = PureLiquid | Fuel

LIQUIDS: tuple[Liquid, ...] = (*FUELS, *PURE_LIQUIDS)
_HOT_DAY = ICE_POINT + 37.8  # Policy: where the vapor pressure is taken, if there is no storage temperature
_HIGHEST_BOILING_PRESSURE = 2.5 * ATMOSPHERE  # above the limit of any tank that these methods cover
# Policy: a heavy fuel's vapor pressure is below this many Pa, up to this temperature.
_HEAVY_FUEL_VAPOR_PRESSURE = 4000.0
_HEAVY_FUEL_UP_TO = ICE_POINT + 50
_PROPERTY_KEYS = (
    "flash_point",
    "boiling_point",
    "vapor_pressure",
    "hexane_like",
    "latent_heat",
    "molar_mass",
    "relieving_temperature",
)


def _spelling(name: str) -> str:
    return re.sub(r"[\s_‐–-]", "", name.casefold())


_BY_NAME = {name: liquid for liquid in LIQUIDS for name in liquid.names}
_BY_SPELLING = {_spelling(name): liquid for name, liquid in _BY_NAME.items()}
_BY_CAS = {liquid.cas: liquid for liquid in PURE_LIQUIDS}
_HEXANE = _BY_CAS["110-54-3"]


def find_liquid(name: str) -> Liquid:
    """Return the liquid of a name or a CAS number. Policy: a near name is offered, and never taken.

    >>> find_liquid("Methyl-alcohol").names[0], find_liquid("108-88-3").names[0]
    ('methanol', 'toluene')
    """
    liquid = _BY_CAS.get(name.strip()) or _BY_SPELLING.get(_spelling(name))
    if liquid is None:
        nearest = nearest_word(name, _BY_NAME)
        offer = f' Did you mean "{nearest}"? If not, leave' if nearest else " Leave"
        message = f'"{name}" is not in the table of liquids.{offer} the name out, and give the liquid\'s properties.'
        raise InputError(message, kind="unknown")
    return liquid


def with_liquid(tank: Tank) -> Tank:
    """Return the tank with its named liquid's properties, and the source of each. What the tank gives itself stays."""
    if tank.liquid is None:
        return tank
    liquid = find_liquid(tank.liquid)
    offered = _of_fuel(liquid, tank) if isinstance(liquid, Fuel) else _of_pure_liquid(liquid, tank)
    properties = {item.key: item for item in offered}
    if tank.vapor_pressure is not None:  # the table's comparison with hexane is not of this pressure
        properties.pop("hexane_like", None)
    for key in _PROPERTY_KEYS:
        if getattr(tank, key) is not None:
            properties[key] = LiquidProperty(key, getattr(tank, key), GIVEN)
    values: dict[str, Any] = {key: item.value for key, item in properties.items()}
    in_order = tuple(properties[key] for key in _PROPERTY_KEYS if key in properties)
    return replace(tank, liquid=liquid.names[0], liquid_properties=in_order, **values)


def liquid_assumptions(tank: Tank) -> Iterator[str]:
    """Yield what a tank's result rests on because its liquid was taken by name."""
    if tank.liquid is None:
        return
    liquid = find_liquid(tank.liquid)
    taken = [item.key for item in tank.liquid_properties if item.source != GIVEN]
    if isinstance(liquid, PureLiquid):
        if taken:
            yield f"The liquid is pure {tank.liquid} (CAS {liquid.cas}), with the table's value for what is not given."
        if tank.flash_point is None:
            yield f"The table has no flash point for {tank.liquid}, so it may be flammable. Give one if it has one."
    elif "flash_point" in taken:
        yield (
            f"The name {tank.liquid} covers many blends, so it has cautious defaults, with a flash point of "
            f"{tank.display.text(liquid.flash_point, 'temperature')}. Give your own product's, from its data sheet."
        )
    elif taken:
        yield f"The name {tank.liquid} covers many blends, so it has cautious defaults for what is not given."


def _of_pure_liquid(liquid: PureLiquid, tank: Tank) -> Iterator[LiquidProperty]:
    """Yield the properties. It relieves where it boils at the tank's limit in a fire, and has that latent heat.

    The latent heat at the storage temperature is higher, and would undersize a fire vent.
    """
    curve = f"thermo, {liquid.vapor_pressure_source}"
    if liquid.flash_point:
        yield LiquidProperty("flash_point", liquid.flash_point, f"chemicals, {liquid.flash_point_source}")
    yield LiquidProperty("boiling_point", liquid.boiling_point, curve)
    stored = tank.storage_temperature or _HOT_DAY
    where = "the storage temperature" if tank.storage_temperature else "37.8 °C (100 °F)"
    vapor_pressure = liquid.vapor_pressure(stored)
    yield LiquidProperty("vapor_pressure", vapor_pressure, f"{curve}, at {where}")
    is_like_hexane = vapor_pressure <= _HEXANE.vapor_pressure(stored)
    yield LiquidProperty("hexane_like", is_like_hexane, "whether that vapor pressure is at most hexane's")
    boils = liquid.boils_at(min(tank.site_pressure + duty_limit(tank, "emergency"), _HIGHEST_BOILING_PRESSURE))
    heat_source = f"thermo, {liquid.latent_heat_source}, where it boils at the tank's limit"
    yield LiquidProperty("latent_heat", liquid.latent_heat_at(boils), heat_source)
    yield LiquidProperty("molar_mass", liquid.molar_mass, "chemicals, from the formula")
    yield LiquidProperty("relieving_temperature", boils, f"{curve}, where it boils at the tank's limit")


def _of_fuel(fuel: Fuel, tank: Tank) -> Iterator[LiquidProperty]:
    source = "a cautious default"
    yield LiquidProperty("flash_point", fuel.flash_point, f"{source}: the low end of what is sold")
    if fuel.is_heavy and (tank.storage_temperature or _HOT_DAY) <= _HEAVY_FUEL_UP_TO:
        yield LiquidProperty("vapor_pressure", _HEAVY_FUEL_VAPOR_PRESSURE, f"{source}: an upper bound")
        yield LiquidProperty("hexane_like", True, f"{source}: its vapor pressure is below hexane's")
