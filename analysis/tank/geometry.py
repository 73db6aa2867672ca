"""A tank's volume, surface and wetted area (API 2000 Table 3, note a)."""

import math
from dataclasses import dataclass

from analysis.core.errors import key_error
from analysis.core.pipe_size import bore_area
from analysis.core.units import FOOT
from analysis.tank.tank import Tank, Working

FLAME_HEIGHT = 30 * FOOT
USUAL_ROOF_SLOPE = 0.2  # a steep cone, as in EEMUA 159 Table D-8: it gives the larger surface and vapor space
_DIMENSIONS = {"vertical": ("diameter", "height"), "horizontal": ("diameter", "length"), "sphere": ("diameter",)}
_FLUIDS_HEADS = {"ellipsoidal": ("ellipsoidal", 0.25), "hemispherical": ("spherical", 0.5)}


@dataclass(frozen=True)
class Geometry:
    volume: float
    surface: float
    wetted_area: float


def geometry(tank: Tank, working: Working) -> Geometry | None:
    """Return what follows from the shape, if there is one. A vertical tank's surface is its shell and roof."""
    given = [key for key in ("diameter", "height", "length", "heads") if getattr(tank, key)]
    if tank.shape is None:
        if given:
            raise key_error(
                "shape", f"this is missing, and the {given[0]} needs it. Give vertical, horizontal or sphere."
            )
        return None
    needed = _DIMENSIONS[tank.shape]
    for key in needed:
        if key not in given:
            raise key_error(key, f"this is missing, and a {tank.shape} tank needs it. Give it with its unit.")
    working.warnings += [
        f"A {tank.shape} tank's size does not take the {key} into account. Check the shape."
        for key in given
        if key not in needed
        and (key != "heads" or (tank.shape != "horizontal" and tank.heads != "flat"))
        and getattr(tank, key) != tank.diameter
    ]
    if tank.elevation is None:
        working.assume("The tank's bottom is at grade.")
    elevation, diameter = tank.elevation or 0.0, tank.diameter or 0.0
    reach, disk = max(FLAME_HEIGHT - elevation, 0), bore_area(diameter)
    if tank.shape == "vertical":
        height = tank.height or 0.0
        surface = math.pi * diameter * height + disk * math.hypot(1, roof_slope(tank))
        floor = disk if elevation else 0  # policy: the whole floor of an elevated tank
        return Geometry(disk * height, surface, math.pi * diameter * min(height, reach) + floor)
    level = min(reach, diameter)
    if tank.shape == "sphere":
        surface = 4 * disk
        return Geometry(2 / 3 * disk * diameter, surface, max(0.55 * surface, math.pi * diameter * level))
    if tank.heads is None:
        working.assume("The heads are flat.")
    volume, surface, below = _horizontal(tank, diameter, tank.length or 0.0, level)
    return Geometry(volume, surface, max(0.75 * surface, below))


def roof_slope(tank: Tank) -> float:
    return USUAL_ROOF_SLOPE if tank.roof_slope is None else tank.roof_slope


def roof_volume(tank: Tank) -> float:
    """Return the space under a vertical tank's cone roof."""
    radius = (tank.diameter or 0) / 2
    return math.pi / 3 * radius**3 * roof_slope(tank) if tank.shape == "vertical" else 0.0


def _horizontal(tank: Tank, diameter: float, length: float, level: float) -> tuple[float, float, float]:
    """Return the volume, the surface, and the surface below `level`. The length is the straight shell's."""
    if tank.heads in (None, "flat"):
        angle, disk = 2 * math.acos(1 - 2 * level / diameter), bore_area(diameter)
        below = angle * diameter / 2 * length + diameter**2 / 4 * (angle - math.sin(angle))
        return disk * length, math.pi * diameter * length + 2 * disk, below
    from fluids.geometry import TANK

    if tank.heads in _FLUIDS_HEADS:
        side, depth = _FLUIDS_HEADS[tank.heads]
        shape = TANK(D=diameter, L=length, horizontal=True, sideA=side, sideA_a=depth * diameter, sideB="same")
    else:  # ASME flanged and dished
        shape = TANK(
            D=diameter, L=length, horizontal=True, sideA="torispherical", sideA_f=1, sideA_k=0.06, sideB="same"
        )
    return shape.V_total, shape.A, shape.SA_from_h(level) if 0 < level < diameter else shape.A * level / diameter
