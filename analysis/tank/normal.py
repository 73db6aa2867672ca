"""Normal venting by each method: liquid movement and thermal breathing, in Nm³/h of air."""

from collections.abc import Callable
from dataclasses import dataclass

from analysis.core.checks import at_least
from analysis.core.errors import key_error
from analysis.core.units import BARREL, ICE_POINT, SCF, find_unit
from analysis.tank.geometry import Geometry
from analysis.tank.tables import TABLE_2A, TABLE_2B, TABLE_A3, look_up
from analysis.tank.tank import Tank, TankMethod, Working

_FAHRENHEIT = find_unit("degF", "temperature")
_AT_15_CELSIUS = ICE_POINT / (ICE_POINT + 15)


@dataclass(frozen=True)
class Breathing:
    filling: float
    emptying: float
    thermal_out: float
    thermal_in: float


def is_volatile(tank: Tank, working: Working) -> bool:
    """Table 1: the flash point decides, and the boiling point only where there is none. Policy: else it is."""
    us = tank.units == "us"
    if tank.flash_point is not None:
        return not at_least(tank.flash_point, _FAHRENHEIT.to_si(100) if us else ICE_POINT + 37.8)
    if tank.boiling_point is not None:
        return not at_least(tank.boiling_point, _FAHRENHEIT.to_si(300) if us else ICE_POINT + 148.9)
    working.assume("With no flash point or boiling point, the liquid is volatile.")
    return True


def _api_2000_5(tank: Tank, volume: float, shape: Geometry | None, working: Working) -> Breathing:
    letter, table, volume_unit, flow_unit = (
        ("A", TABLE_2A, BARREL, SCF) if tank.units == "us" else ("B", TABLE_2B, 1, 1)
    )
    volatile = tank.refrigerated or is_volatile(tank, working)
    emptying, filling = (5.6, 12 if volatile else 6) if tank.units == "us" else (0.94, 2.02 if volatile else 1.01)
    clause, per_rate = "5.3.2" if tank.refrigerated else f"Table 1{letter}", flow_unit / volume_unit
    liquid = "volatile" if volatile else "not volatile"
    movement = (
        working.flow(f"Filling, {liquid}: {filling} × the rate", clause, filling * tank.fill_rate * per_rate),
        working.flow(f"Emptying: {emptying} × the rate", clause, emptying * tank.empty_rate * per_rate),
    )
    if tank.refrigerated:
        return Breathing(*movement, 0, 0)
    size = volume / volume_unit
    if not at_least(table[-1][0], size):
        raise key_error(
            "capacity",
            f"{tank.display.text(volume, 'volume')} is beyond Table 2, which ends at 180,000 bbl (30,000 m³). The "
            'standard asks for an individual study; method "api2000-7" has no such limit.',
        )
    if letter == "B" and not volatile and 3000 < size < 30_000:
        working.warnings.append(
            "Table 2B's column 3 is up to 21 % above Table 2A at this size, and looks misprinted. It is used as "
            "printed, which is the safe side."
        )
    return Breathing(
        *movement,
        working.flow(
            "Thermal outbreathing", f"Table 2{letter}", look_up(table, size, 1 if volatile else 2) * flow_unit
        ),
        working.flow("Thermal inbreathing", f"Table 2{letter}", look_up(table, size) * flow_unit),
    )


def _api_2000_7(tank: Tank, volume: float, shape: Geometry | None, working: Working) -> Breathing:
    if tank.vapor_pressure is None:
        working.assume("With no vapor pressure, it is above 5.0 kPa.")
    if tank.latitude is None:
        working.assume("With no latitude, it is below 42°.")
    if tank.hexane_like is None:
        working.assume("The vapor pressure is higher than hexane's.")
    elif tank.hexane_like and tank.storage_temperature is None:
        working.assume("With no storage temperature, it is 25 °C or more.")
    filling = 1 if tank.vapor_pressure is not None and at_least(5000, tank.vapor_pressure) else 2
    latitude = abs(tank.latitude or 0)
    zone = 0 if latitude < 42 else 1 if latitude <= 58 else 2
    cool = tank.hexane_like and tank.storage_temperature and not at_least(tank.storage_temperature, ICE_POINT + 25)
    clause = "7th ed., general method"
    y = working.step("Latitude factor Y", clause, (0.32, 0.25, 0.20)[zone])
    c = working.step("Vapor factor C", clause, ((4, 3, 2.5) if cool else (6.5, 5, 4))[zone])
    reduction = 1.0
    if tank.insulation_thickness and tank.insulation_conductivity:
        insulated = 1 / (1 + 4 * tank.insulation_thickness / tank.insulation_conductivity)
        reduction = tank.insulated_fraction * insulated + 1 - tank.insulated_fraction
    elif tank.insulation_thickness:
        working.assume("With no insulation_conductivity, the insulation does not lessen thermal breathing.")
    working.step("Insulation factor Ri", clause, reduction)
    return Breathing(
        working.flow(f"Filling: {filling} × the rate", clause, filling * tank.fill_rate),
        working.flow("Emptying: 1 × the rate", clause, tank.empty_rate),
        working.flow("Thermal outbreathing: Y · V^0.9 · Ri", "7th ed., Eq. 7", y * volume**0.9 * reduction),
        working.flow("Thermal inbreathing: C · V^0.7 · Ri", "7th ed., Eq. 9", c * volume**0.7 * reduction),
    )


def _flash_point(tank: Tank, working: Working) -> float:
    if tank.flash_point is None:
        working.assume("With no flash point, the liquid is volatile.")
    return tank.flash_point or 0.0


def _hpis(tank: Tank, volume: float, shape: Geometry | None, working: Working) -> Breathing:
    clause, volatile = "SY/T 0511.1 A.5.1", not at_least(_flash_point(tank, working) or 1, ICE_POINT + 40)
    if not at_least(volume, 3200):
        rule, thermal = "0.178 × the capacity", 0.178 * volume
    elif shape:
        if tank.shape == "vertical" and tank.roof_slope is None:
            working.assume("The roof is a cone with a slope of 1 in 5.")
        rule, thermal = "0.61 × the area", 0.61 * working.step("Shell and roof area", clause, shape.surface, "area")
    else:
        raise key_error("shape", "HPIS-G-103 needs the shell and roof area from 3,200 m³ up. Give the shape and size.")
    filling, share = (2.14, 1.0) if volatile else (1.07, 0.6)
    working.step("From m³/h at 15 °C to Nm³/h", clause, _AT_15_CELSIUS)
    return Breathing(
        working.flow(f"Filling: {filling} × the rate", clause, filling * tank.fill_rate * _AT_15_CELSIUS),
        working.flow("Emptying: 1 × the rate", clause, tank.empty_rate * _AT_15_CELSIUS),
        working.flow(f"Thermal outbreathing: {share:g} × {rule}", clause, share * thermal * _AT_15_CELSIUS),
        working.flow(f"Thermal inbreathing: {rule}", clause, thermal * _AT_15_CELSIUS),
    )


def _sh_t(tank: Tank, volume: float, shape: Geometry | None, working: Working) -> Breathing:
    if not at_least(TABLE_A3[-1][0], volume):
        raise key_error(
            "capacity", 'SH/T 3007\'s table ends at 50,000 m³. Make an individual study, or use "api2000-7".'
        )
    clause, volatile = "SY/T 0511.1 A.5.2", at_least(ICE_POINT + 45, _flash_point(tank, working))
    filling = 2.14 if volatile else 1.07
    working.assume("SH/T 3007 names no reference state. Its m³/h are taken as Nm³/h, which is the safe side.")
    return Breathing(
        working.flow(f"Filling: {filling} × the rate", clause, filling * tank.fill_rate),
        working.flow("Emptying: 1 × the rate", clause, tank.empty_rate),
        working.flow("Thermal outbreathing", "SY/T 0511.1 Table A.3", look_up(TABLE_A3, volume, 1 if volatile else 2)),
        working.flow("Thermal inbreathing", "SY/T 0511.1 Table A.3", look_up(TABLE_A3, volume)),
    )


BREATHING: dict[TankMethod, Callable[[Tank, float, Geometry | None, Working], Breathing]] = {
    "api2000-5": _api_2000_5,
    "api2000-7": _api_2000_7,
    "hpis-g-103": _hpis,
    "sh-t-3007": _sh_t,
}
