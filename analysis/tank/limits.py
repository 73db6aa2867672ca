"""What a tank allows: the pressure at which each duty must be met, and whether a vent may be open."""

import math

from analysis.core.checks import at_least
from analysis.core.nozzle import Service
from analysis.core.units import BARREL
from analysis.tank.geometry import geometry
from analysis.tank.normal import is_volatile
from analysis.tank.tank import SERVICE_OF, Duty, Tank
from analysis.tank.worksheet import Worksheet

_API_620_ACCUMULATION: dict[Duty, float] = {"outbreathing": 1.1, "inbreathing": 1.0, "emergency": 1.2}
# 4.4.1.4: below these capacities, an open vent needs no flame arrester.
_SMALL_TANK_BARRELS = 59.5
_SMALL_CRUDE_TANK_BARRELS = 3000


def design_limit(tank: Tank, service: Service) -> float:
    """Return the design pressure or the design vacuum, in Pa. No device may be set above it."""
    return tank.design_vacuum if service == "vacuum" else tank.design_pressure


def duty_limit(tank: Tank, duty: Duty) -> float:
    """Return the tank pressure or vacuum, in Pa, at which a duty must be met.

    That is the design limit. An API 620 tank may reach 110 % of its design pressure, and 120 % in a fire (4.5.1.1.3).
    """
    limit = design_limit(tank, SERVICE_OF[duty])
    if tank.design_code == "api620":
        return limit * _API_620_ACCUMULATION[duty]
    return limit


def open_vent_objection(tank: Tank) -> str | None:
    """Return why this tank may not have an open vent, or None if it may.

    A liquid that may be above its flash point needs a flame arrester (4.4.1.3), except in a small tank (4.4.1.4).
    A refrigerated tank takes no open vent (5.4.1).
    """
    if tank.refrigerated:
        return "A refrigerated tank takes no open vent (5.4.1)."
    if tank.arrester_loss_coefficient or _is_small(tank) or not _may_be_above_flash_point(tank):
        return None
    return (
        "An open vent needs a flame arrester here, as the liquid may be above its flash point (4.4.1.3). "
        "Give arrester_loss_coefficient."
    )


def _is_small(tank: Tank) -> bool:
    volume = tank.capacity
    if not volume:
        shape = geometry(tank, Worksheet())
        volume = shape.volume if shape else math.inf
    return volume / BARREL < (_SMALL_CRUDE_TANK_BARRELS if tank.crude_oil else _SMALL_TANK_BARRELS)


def _may_be_above_flash_point(tank: Tank) -> bool:
    if tank.flash_point is None or is_volatile(tank, Worksheet()):
        return True
    return tank.storage_temperature is not None and at_least(tank.storage_temperature, tank.flash_point)
