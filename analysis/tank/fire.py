"""Emergency venting in a fire: API 2000 4.3.3, and 5.3.3 for a refrigerated tank."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from analysis.core.checks import at_least
from analysis.core.errors import key_error
from analysis.core.remedies import Remedy
from analysis.core.units import BTU, FOOT, POUND, PSI, SCF
from analysis.tank.normal import insulated_share
from analysis.tank.tables import TABLE_3A, TABLE_3B, Rows, look_up
from analysis.tank.tank import Tank
from analysis.tank.worksheet import Worksheet

# Table 4: the environment factors that do not depend on insulation.
_SITE_CREDITS = {1.0: "bare tank", 0.5: "impoundment", 0.03: "earth cover", 0.0: "underground"}
# Table 4 and its note a: what the credit for insulation rests on.
_FIRE_CONDUCTIVITY = 0.58  # W/m·K
_FIRE_TEMPERATURE_DIFFERENCE = 888.9  # K
_BARE_HEAT_FLUX = 66_200  # W/m²
_LEAST_INSULATION_FACTOR = 0.025
_OSHA_INSULATION_FACTOR = 0.3  # the least, by 29 CFR 1910.106(b)(2)(v)
_LARGE_AREA_EXPONENT = 0.82
_SEVENTH_EDITION_EQUATION_1 = 906.6  # in place of 881.55


class _HeatInput(NamedTuple):
    """Q = coefficient · A^exponent, from a wetted area of `from_area` up."""

    from_area: float
    coefficient: float
    exponent: float


@dataclass(frozen=True)
class _Equations:
    """The equations in one unit system. Each `*_unit` is that system's unit, in SI.

    A large tank that is designed for `cap_up_to_pa` or less takes no more heat than `heat_cap`.
    """

    letter: str
    area_unit: float
    heat_unit: float
    latent_heat_unit: float
    temperature_unit: float
    flow_unit: float
    heat_inputs: tuple[_HeatInput, ...]
    heat_cap: float
    cap_up_to_pa: float
    equation_1: float
    equation_2: float
    table: Rows


_US = _Equations(
    letter="A",
    area_unit=FOOT**2,
    heat_unit=BTU / 3600,
    latent_heat_unit=BTU / POUND,
    temperature_unit=1 / 1.8,
    flow_unit=SCF,
    heat_inputs=(
        _HeatInput(0, 20_000, 1),
        _HeatInput(200, 199_300, 0.566),
        _HeatInput(1000, 963_400, 0.338),
        _HeatInput(2800, 21_000, _LARGE_AREA_EXPONENT),
    ),
    heat_cap=14_090_000,
    cap_up_to_pa=PSI,
    equation_1=3.091,
    equation_2=1107,
    table=TABLE_3A,
)
_METRIC = _Equations(
    letter="B",
    area_unit=1,
    heat_unit=1,
    latent_heat_unit=1,  # J/kg, by the 1999 errata
    temperature_unit=1,
    flow_unit=1,
    heat_inputs=(
        _HeatInput(0, 63_150, 1),
        _HeatInput(18.6, 224_200, 0.566),
        _HeatInput(93, 630_400, 0.338),
        _HeatInput(260, 43_200, _LARGE_AREA_EXPONENT),
    ),
    heat_cap=4_129_700,
    cap_up_to_pa=7000,
    equation_1=881.55,
    equation_2=208.2,
    table=TABLE_3B,
)


def emergency_venting(tank: Tank, wetted_area: float | None, sheet: Worksheet) -> float | None:
    """Return the Nm³/h of air that a fire on `wetted_area` m² needs, or None where that cannot be said.

    Eq. 1: flow = constant · Q · F / L · √(T / M). Without the liquid's L, T and M, the flow is F times that of hexane:
    Table 3, and Eq. 2 beyond it. A frangible roof needs no further venting (4.3.3.1).
    """
    factor = environment_factor(tank, sheet)
    where = _where_no_roof_is_frangible(tank)
    if tank.frangible_roof and where:
        sheet.warn(f"A frangible roof does not count as emergency venting {where}.")
    elif tank.frangible_roof:
        sheet.warn(
            "The frangible roof is the emergency vent. A small tank's joint may not qualify: check it against API 650."
        )
        return sheet.flow("Emergency venting: frangible roof", "4.3.3.1", 0.0)
    if tank.refrigerated and tank.double_wall:
        sheet.warn("The standard has no fire method for a double-wall refrigerated tank (5.3.3.2). Make a study.")
        return None
    if wetted_area is None:
        sheet.warn("The fire case is unknown. Give the tank's shape and size, or its wetted_area.")
        return None
    if tank.method in ("hpis-g-103", "sh-t-3007"):
        sheet.assume("This method has no fire case, so API 2000's 5th edition gives it.")
    return factor * _bare_tank_flow(tank, wetted_area, sheet)


def _where_no_roof_is_frangible(tank: Tank) -> str | None:
    """Return why a frangible roof cannot count. It is the weak joint of an upright API 650 tank, in the open."""
    if tank.indoors:
        return "indoors (4.5.3.2)"
    if tank.refrigerated:
        return "on a refrigerated tank (5.3.3)"
    if tank.shape not in (None, "vertical"):
        name = "sphere" if tank.shape == "sphere" else f"{tank.shape} tank"
        return f"on a {name}, which has no weak roof-to-shell joint by API 650 (4.4.2)"
    if tank.design_code == "api620":
        return "on an API 620 tank, whose roof joint is built to hold (4.4.2)"
    return None


def environment_factor(tank: Tank, sheet: Worksheet) -> float:
    """Return F, which is 1 unless the tank claims one credit from Table 4. Two claims are refused.

    For fire-rated insulation, F = conductivity / thickness · 888.9 K / 66,200 W/m², from 0.025 to 1.
    Policy: if a factor is also stated for that insulation, the higher one counts.
    """
    stated = tank.environment_factor
    is_protected = tank.fire_rated_insulation and tank.insulated_share == 1
    insulation = _insulation_factor(tank) if is_protected else None
    if stated in _SITE_CREDITS:
        if insulation and stated != 1:
            raise key_error(
                "environment_factor",
                f"it claims a credit for {_SITE_CREDITS[stated]}, and the fire-rated insulation claims another. "
                "Table 4 allows one credit: remove either.",
                kind="conflict",
            )
        return sheet.step(f"Environment factor F: {_SITE_CREDITS[stated]}", "Table 4", stated)
    if stated is not None:
        if not is_protected:
            raise key_error(
                "environment_factor",
                f"{stated:g} is a credit for insulation, which must cover the whole tank and meet Table 4, note a. "
                f"{Remedy.CONFIRM_FIRE_RATING} or remove the factor.",
                kind="conflict",
            )
        insulation = max(stated, insulation or _LEAST_INSULATION_FACTOR)
    if insulation:
        return _insulation_credit(tank, insulation, sheet)
    if tank.insulation_thickness or tank.fire_rated_insulation:
        sheet.assume(
            "The insulation earns no fire credit: that needs its thickness, the whole tank, and a fire rating."
        )
    return sheet.step("Environment factor F: no credit", "Table 4", 1.0)


def _insulation_credit(tank: Tank, factor: float, sheet: Worksheet) -> float:
    """Write down the F that insulation earns, with the defaults that it rests on, and return it."""
    insulated_share(tank, sheet)
    if tank.insulation_thickness and tank.fire_insulation_conductivity is None:
        sheet.assume_in_favor(
            f"In a fire, the insulation conducts {_FIRE_CONDUCTIVITY} W/m·K (Table 4, note a).",
            "Give the fire insulation conductivity.",
        )
    if not at_least(factor, _OSHA_INSULATION_FACTOR):
        if tank.osha:
            label = "Environment factor F: insulation, at OSHA's least"
            return sheet.step(label, "29 CFR 1910.106(b)(2)(v)", _OSHA_INSULATION_FACTOR)
        if tank.osha is None and tank.units == "us":
            sheet.warn(
                f"OSHA's 29 CFR 1910.106 allows insulation no F below {_OSHA_INSULATION_FACTOR}, and this tank has "
                f"{factor:.3g}. State whether OSHA applies."
            )
    return sheet.step("Environment factor F: insulation", "Table 4", factor)


def _insulation_factor(tank: Tank) -> float | None:
    if not tank.insulation_thickness:
        return None
    conductance = (tank.fire_insulation_conductivity or _FIRE_CONDUCTIVITY) / tank.insulation_thickness
    factor = conductance * _FIRE_TEMPERATURE_DIFFERENCE / _BARE_HEAT_FLUX
    return min(max(factor, _LEAST_INSULATION_FACTOR), 1)


def _bare_tank_flow(tank: Tank, wetted_area: float, sheet: Worksheet) -> float:
    """Return the Nm³/h that a fire needs before the environment factor."""
    equations = _US if tank.units == "us" and tank.method != "api2000-7" else _METRIC
    area = wetted_area / equations.area_unit
    is_large = at_least(area, equations.heat_inputs[-1].from_area)
    is_capped = is_large and not tank.refrigerated and at_least(equations.cap_up_to_pa, tank.design_pressure)
    cap_note = ", capped" if is_capped else ""
    # Section 5 repeats the equations and the table for a refrigerated tank, under other numbers.
    if tank.refrigerated:
        liquid_clause, hexane_clause, table_clause = "Eq. 5", "Eq. 6", "Table 5"
    else:
        liquid_clause, hexane_clause, table_clause = "Eq. 1", "Eq. 2", "Table 3"

    if tank.latent_heat and tank.molar_mass and tank.relieving_temperature:
        clause = liquid_clause + equations.letter
        heat = equations.heat_cap if is_capped else _heat_input(equations, area)
        sheet.step(f"Heat input Q{cap_note}", clause, heat * equations.heat_unit / 1e3, unit="kW")
        constant = _SEVENTH_EDITION_EQUATION_1 if tank.method == "api2000-7" else equations.equation_1
        latent_heat = tank.latent_heat / equations.latent_heat_unit
        temperature = tank.relieving_temperature / equations.temperature_unit
        flow = constant * heat / latent_heat * math.sqrt(temperature / tank.molar_mass)
        return sheet.flow(f"Fire, before F: {constant} · Q / L · √(T / M)", clause, flow * equations.flow_unit)

    sheet.assume("Without its latent heat, molar mass and relieving temperature, the liquid boils like hexane.")
    if tank.latent_heat or tank.molar_mass or tank.relieving_temperature:
        sheet.warn(
            "The fire case is hexane's, which may be too low for this liquid. To use its own, give all three: its "
            "latent heat, molar mass and relieving temperature."
        )
    if is_large and not is_capped:
        label = f"Fire, before F: {equations.equation_2} · A^{_LARGE_AREA_EXPONENT}"
        flow = equations.equation_2 * area**_LARGE_AREA_EXPONENT
        return sheet.flow(label, hexane_clause + equations.letter, flow * equations.flow_unit)
    flow = look_up(equations.table, area)
    return sheet.flow(f"Fire, before F{cap_note}", table_clause + equations.letter, flow * equations.flow_unit)


def _heat_input(equations: _Equations, area: float) -> float:
    """Return Q for a wetted area, both in the units of `equations`."""
    row = next(row for row in reversed(equations.heat_inputs) if at_least(area, row.from_area))
    return row.coefficient * math.pow(area, row.exponent)
