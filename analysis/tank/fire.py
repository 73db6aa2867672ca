"""Emergency venting in a fire: API 2000 4.3.3, and 5.3.3 for a refrigerated tank."""

import math
from dataclasses import dataclass

from analysis.core.checks import at_least
from analysis.core.errors import key_error
from analysis.core.units import BTU, FOOT, POUND, PSI, SCF
from analysis.tank.tables import TABLE_3A, TABLE_3B, Rows, look_up
from analysis.tank.tank import Tank, Working

OWN_CREDITS = {1.0: "bare tank", 0.5: "impoundment", 0.03: "earth cover", 0.0: "underground"}  # Table 4
FIRE_CONDUCTIVITY = 0.58  # W/m·K, Table 4, note a
LEAST_INSULATION_FACTOR = 0.025


@dataclass(frozen=True)
class _Form:
    """The equations in one unit system. The `*_unit`s are in SI, and `heat` has (from this area, a, b) of a·A^b."""

    letter: str
    area_unit: float
    heat_unit: float
    latent_unit: float
    temperature_unit: float
    flow_unit: float
    heat: tuple[tuple[float, float, float], ...]
    heat_cap: float
    low_pressure: float
    equation_1: float
    equation_2: float
    table: Rows


_US = _Form(
    "A", FOOT**2, BTU / 3600, BTU / POUND, 1 / 1.8, SCF,
    ((0, 20_000, 1), (200, 199_300, 0.566), (1000, 963_400, 0.338), (2800, 21_000, 0.82)),
    14_090_000, PSI, 3.091, 1107, TABLE_3A,
)  # fmt: skip
# L is in J/kg, by the 1999 errata.
_METRIC = _Form(
    "B", 1, 1, 1, 1, 1,
    ((0, 63_150, 1), (18.6, 224_200, 0.566), (93, 630_400, 0.338), (260, 43_200, 0.82)),
    4_129_700, 7000, 881.55, 208.2, TABLE_3B,
)  # fmt: skip
_SEVENTH_EDITION = 906.6  # in place of 881.55


def environment_factor(tank: Tank, working: Working) -> float:
    """Return F: 1, unless the user claims one credit from Table 4."""
    stated, whole = tank.environment_factor, tank.insulated_fraction == 1
    insulation = None
    if tank.fire_rated_insulation and whole and tank.insulation_thickness:
        if tank.fire_insulation_conductivity is None:
            working.assume(f"In a fire, the insulation conducts {FIRE_CONDUCTIVITY} W/m·K (Table 4, note a).")
        conductance = (tank.fire_insulation_conductivity or FIRE_CONDUCTIVITY) / tank.insulation_thickness
        insulation = min(max(conductance * 888.9 / 66_200, LEAST_INSULATION_FACTOR), 1)
    if stated in OWN_CREDITS:
        if insulation and stated != 1:
            raise key_error(
                "environment_factor",
                f"it claims a credit for {OWN_CREDITS[stated]}, and the fire-rated insulation claims another. "
                "Table 4 allows one credit: remove either.",
            )
        return working.step(f"Environment factor F: {OWN_CREDITS[stated]}", "Table 4", stated)
    if stated is not None:
        if not (tank.fire_rated_insulation and whole):
            raise key_error(
                "environment_factor",
                f"{stated:g} is a credit for insulation, which must cover the whole tank and meet Table 4, note a. "
                "Confirm that with fire_rated_insulation = true, or remove the factor.",
            )
        insulation = max(stated, insulation or LEAST_INSULATION_FACTOR)
    if insulation:
        return working.step("Environment factor F: insulation", "Table 4", insulation)
    if tank.insulation_thickness or tank.fire_rated_insulation:
        working.assume(
            "The insulation earns no fire credit: that needs its thickness, the whole tank, and a fire rating."
        )
    return working.step("Environment factor F: no credit", "Table 4", 1.0)


def emergency_venting(tank: Tank, wetted_area: float | None, working: Working) -> float | None:
    """Return the venting that a fire needs, in Nm³/h of air, or None where that cannot be said."""
    factor = environment_factor(tank, working)
    if tank.frangible_roof and (tank.indoors or tank.refrigerated):
        where = "indoors (4.5.3.2)" if tank.indoors else "on a refrigerated tank (5.3.3)"
        working.warnings.append(f"A frangible roof does not count as emergency venting {where}.")
    elif tank.frangible_roof:
        working.warnings.append(
            "The frangible roof is the emergency vent. A small tank's joint may not qualify: check it against API 650."
        )
        return working.flow("Emergency venting: frangible roof", "4.3.3.1", 0.0)
    if tank.refrigerated and tank.double_wall:
        working.warnings.append(
            "The standard has no fire method for a double-wall refrigerated tank (5.3.3.2). Make a study."
        )
        return None
    if wetted_area is None:
        working.warnings.append("The fire case is unknown. Give the tank's shape and size, or its wetted_area.")
        return None
    if tank.method in ("hpis-g-103", "sh-t-3007"):
        working.assume("This method has no fire case, so API 2000's 5th edition gives it.")
    return factor * _bare(tank, wetted_area, working)


def _bare(tank: Tank, wetted_area: float, working: Working) -> float:
    form = _US if tank.units == "us" and tank.method != "api2000-7" else _METRIC
    area = wetted_area / form.area_unit
    large = at_least(area, form.heat[-1][0])
    capped = large and not tank.refrigerated and at_least(form.low_pressure, tank.design_pressure)
    one, two, table = ("5", "6", "5") if tank.refrigerated else ("1", "2", "3")
    if tank.latent_heat and tank.molar_mass and tank.relieving_temperature:
        _, a, b = next(row for row in reversed(form.heat) if at_least(area, row[0]))
        heat = form.heat_cap if capped else a * area**b
        working.step(
            "Heat input Q" + ", capped" * capped, f"Eq. {one}{form.letter}", heat * form.heat_unit / 1e3, unit="kW"
        )
        constant = _SEVENTH_EDITION if tank.method == "api2000-7" else form.equation_1
        root = math.sqrt(tank.relieving_temperature / form.temperature_unit / tank.molar_mass)
        flow = constant * heat / (tank.latent_heat / form.latent_unit) * root
        return working.flow(
            f"Fire, before F: {constant} · Q / L · √(T / M)", f"Eq. {one}{form.letter}", flow * form.flow_unit
        )
    working.assume("Without its latent heat, molar mass and relieving temperature, the liquid boils like hexane.")
    if large and not capped:
        flow = form.equation_2 * area**0.82
        return working.flow(
            f"Fire, before F: {form.equation_2} · A^0.82", f"Eq. {two}{form.letter}", flow * form.flow_unit
        )
    label = "Fire, before F" + ", capped" * capped
    return working.flow(label, f"Table {table}{form.letter}", look_up(form.table, area) * form.flow_unit)
