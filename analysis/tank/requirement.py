"""A tank's three venting requirements, with every step and assumption."""

from dataclasses import dataclass, replace

from analysis.core.checks import at_least
from analysis.core.errors import InputError, key_error
from analysis.core.units import ICE_POINT
from analysis.tank import eemua
from analysis.tank.fire import emergency_venting
from analysis.tank.geometry import Geometry, geometry, roof_volume
from analysis.tank.normal import BREATHING
from analysis.tank.tank import METHOD_NAMES, Duty, Step, Tank, TankMethod, Working

HIGHEST_DESIGN_PRESSURE = 103_425.0  # 15 psig, and 1.034 barg as it is rounded
_HOT_VAPOR = ICE_POINT + 48.9
_NEAR_BOILING = 10.0  # K; policy
_COLDEST_AIR = ICE_POINT - 70
_USUAL_LIMITS = {"design_pressure": 18e3, "design_vacuum": 7e3}  # Pa; policy: a little above 2.5 psig and 1 psi
NOT_COVERED = (
    "pressure transfer blowoff (4.2.5.2)",
    "inert pads and purges (4.2.5.3)",
    "external and internal heat transfer devices (4.2.5.4, 4.2.5.5)",
    "vent treatment systems (4.2.5.6)",
    "utility failure (4.2.5.7)",
    "a change in the feed's temperature (4.2.5.8)",
    "chemical reactions (4.2.5.9)",
    "liquid overfill (4.2.5.10)",
    "atmospheric pressure changes (4.2.5.11)",
    "control valve failure (4.2.5.12)",
    "steam out (4.2.5.13)",
    "a hot, uninsulated tank in rain (4.2.5.14)",
)


@dataclass(frozen=True)
class Requirement:
    """Flows are Nm³/h of air. `emergency` is None where the fire case is unknown."""

    tank: Tank
    outbreathing: float
    inbreathing: float
    emergency: float | None
    volume: float
    wetted_area: float | None
    steps: tuple[Step, ...]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]

    def of(self, duty: Duty) -> float | None:
        return {"outbreathing": self.outbreathing, "inbreathing": self.inbreathing, "emergency": self.emergency}[duty]


def requirement(tank: Tank) -> Requirement:
    """Return what a tank needs, or refuse one outside its method's scope."""
    _require_scope(tank)
    working = Working()
    shape = geometry(tank, working)
    volume = _volume(tank, shape, working)
    breathing = BREATHING[tank.method](tank, volume, shape, working)
    out = breathing.filling + breathing.thermal_out
    inward = breathing.emptying + max(
        breathing.thermal_in, _sudden_cooling(tank, volume, breathing.thermal_in, working)
    )
    for label, flow in (("Boil-off", tank.boil_off), ("Extra outbreathing", tank.extra_outbreathing)):
        out += working.flow(label, "given", flow) if flow else 0
    inward += working.flow("Extra inbreathing", "given", tank.extra_inbreathing) if tank.extra_inbreathing else 0
    working.flow("Outbreathing", "sum", out)
    working.flow("Inbreathing", "sum", inward)
    wetted = tank.wetted_area or (shape.wetted_area if shape else None)
    if wetted is not None:
        working.step("Wetted area", "given" if tank.wetted_area else "Table 3, note a", wetted, "area")
    if shape and wetted and wetted < 0.98 * shape.wetted_area:
        working.warnings.append(
            f"The wetted_area is less than the {tank.display.text(shape.wetted_area, 'area')} that the shape gives. "
            "Check it."
        )
    emergency = emergency_venting(tank, wetted, working)
    if emergency:
        working.flow("Emergency venting", "× F", emergency)
    _annex_d(tank, out, inward, working)
    _ask_for_reviews(tank, working)
    notes = (tuple(working.steps), tuple(working.assumptions), tuple(working.warnings))
    return Requirement(tank, out, inward, emergency, volume, wetted, *notes)


def by_every_method(tank: Tank) -> dict[TankMethod, Requirement | str]:
    """Return the requirement by each method, or the reason why that method does not apply."""
    found: dict[TankMethod, Requirement | str] = {}
    for method in METHOD_NAMES:
        try:
            found[method] = requirement(replace(tank, method=method))
        except InputError as error:
            found[method] = str(error)
    return found


def _require_scope(tank: Tank) -> None:
    if tank.design_pressure > HIGHEST_DESIGN_PRESSURE:
        raise key_error(
            "design_pressure",
            "it is above 15 psig (1.034 barg), where these methods end. Size a pressure vessel by API 520 and 521.",
        )
    if tank.design_vacuum > HIGHEST_DESIGN_PRESSURE:
        raise key_error("design_vacuum", "it is beyond a full vacuum. Check its unit.")
    if tank.operating_pressure and tank.operating_pressure > tank.design_pressure:
        raise key_error("operating_pressure", "it is above the design pressure. Correct one of them.")
    if tank.operating_pressure and -tank.operating_pressure > tank.design_vacuum:
        raise key_error("operating_pressure", "it is a vacuum beyond the design vacuum. Correct one of them.")
    if not tank.refrigerated and (tank.storage_temperature or _COLDEST_AIR) < _COLDEST_AIR:
        raise key_error(
            "storage_temperature", "it is below -70 °C (-94 °F). Check its unit, or give refrigerated = true."
        )
    if tank.refrigerated and tank.method != "api2000-5":
        raise key_error("method", f'{METHOD_NAMES[tank.method]} does not cover a refrigerated tank. Use "api2000-5".')


def _volume(tank: Tank, shape: Geometry | None, working: Working) -> float:
    if not (tank.capacity or shape):
        raise key_error("capacity", "this is missing. Give the capacity, or the tank's shape and size.")
    if tank.capacity and shape and not 0.75 * shape.volume <= tank.capacity <= 1.25 * shape.volume:
        working.warnings.append(
            f"The capacity is far from the {tank.display.text(shape.volume, 'volume')} that the shape gives. "
            "Check both."
        )
    volume = tank.capacity or (shape.volume if shape else 0)
    return working.step("Capacity", "given" if tank.capacity else "from the shape", volume, "volume")


def _sudden_cooling(tank: Tank, volume: float, thermal: float, working: Working) -> float:
    """Policy: where the site's own record of cooling needs more than the method's thermal term, it takes its place."""
    record = {"cooling_from": tank.cooling_from, "cooling_to": tank.cooling_to, "cooling_time": tank.cooling_time}
    if not (tank.cooling_from and tank.cooling_to and tank.cooling_time):
        if any(record.values()):
            missing = next(key for key, value in record.items() if not value)
            raise key_error(
                missing, "this is missing. A sudden cooling needs cooling_from, cooling_to and cooling_time."
            )
        return 0.0
    if tank.cooling_to >= tank.cooling_from:
        raise key_error("cooling_to", "it is not below cooling_from. Correct one of them.")
    clause = "EEMUA 159 Table D-8"
    if tank.shape == "vertical" and tank.roof_slope is None:
        working.assume("The roof is a cone with a slope of 1 in 5.")
    space = working.step("Vapor space of the empty tank", clause, volume + roof_volume(tank), "volume")
    drawn = eemua.cooling_inbreathing(space, tank.cooling_from, tank.cooling_to, tank.cooling_time)
    working.step("Air drawn in by sudden cooling", clause, drawn, unit="m³/h")
    flow = working.flow("The same, as standard air", clause, eemua.normal_flow(drawn, tank.cooling_to))
    if flow > thermal:
        working.warnings.append(
            "The sudden cooling needs more than the method's thermal inbreathing, and takes its place."
        )
    return flow


def _annex_d(tank: Tank, out: float, inward: float, working: Working) -> None:
    if tank.refrigerated:
        return
    for duty, flow, limit in (("outbreathing", out, tank.design_pressure), ("inbreathing", inward, tank.design_vacuum)):
        diameter = eemua.open_vent_diameter(flow / eemua.NM3_PER_M3, limit)
        working.step(f"For comparison: a bare opening for {duty}", "EEMUA 159 Table D-5", 1000 * diameter, unit="mm")
    for name, (pressure, vacuum, *settings) in reversed(eemua.CATEGORIES.items()):
        if at_least(tank.design_pressure, pressure) and at_least(tank.design_vacuum, vacuum):
            label = f"For comparison: the cooling that a {name} tank takes without breathing"
            working.step(label, "EEMUA 159 Table D-7", eemua.cooling_allowance(*settings), unit="K")
            break


def _ask_for_reviews(tank: Tank, working: Working) -> None:
    working.warnings += [
        f"The {key} is unusually high for an API 650 tank, and the vents are credited at it. Check its unit, and "
        "that it is not an absolute pressure."
        for key, usual in _USUAL_LIMITS.items()
        if tank.design_code == "api650" and getattr(tank, key) > usual
    ]
    if tank.design_vacuum > tank.design_pressure:
        working.warnings.append("The design vacuum is more than the design pressure, which is rare. Check both.")
    warm, insulated = tank.storage_temperature, tank.insulation_thickness and tank.insulated_fraction == 1
    if warm and not at_least(_HOT_VAPOR, warm) and not insulated:
        working.warnings.append(
            "An uninsulated tank above 48.9 °C (120 °F) may need more inbreathing in rain. Review it (4.2.5.14)."
        )
    if tank.boiling_point and (warm or ICE_POINT + 30) > tank.boiling_point - _NEAR_BOILING:
        working.warnings.append(
            "A feed near its boiling point may flash, and need far more outbreathing. Review it (4.3.2.3.1)."
        )
    if tank.refrigerated and tank.boil_off is None:
        working.warnings.append(
            "No boil_off is given, so none is counted. A refrigerated tank's heat gain needs venting too."
        )
