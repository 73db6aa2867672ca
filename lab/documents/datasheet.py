"""A tank's datasheet, and its chart of the vents' curves against the requirement and the limit."""

from collections.abc import Iterator

import altair as alt
import numpy as np

from analysis.core.display import Display
from analysis.core.units import Dimension
from analysis.tank.catalog import SERVICE_OF
from analysis.tank.matching import Match
from analysis.tank.requirement import Requirement
from analysis.tank.selection import DutyMet
from analysis.tank.tank import METHOD_NAMES, Tank
from lab.documents import tank_report
from lab.documents.blocks import Block, Facts, Figure, Heading, Notes
from lab.documents.charts import ALARM, COLORS, NEUTRAL, Chart, data, layered
from lab.documents.pdf import report_pdf
from lab.version import VERSION

_DIMENSIONS: dict[Dimension, str] = {
    "length": "diameter height length elevation insulation_thickness inlet_pipe_length outlet_pipe_length",
    "volume": "capacity",
    "area": "wetted_area",
    "pressure": "design_pressure design_vacuum operating_pressure",
    "liquid flow": "fill_rate empty_rate",
    "gas flow": "extra_outbreathing extra_inbreathing boil_off",
    "temperature": "flash_point boiling_point storage_temperature relieving_temperature cooling_from cooling_to",
    "conductivity": "insulation_conductivity fire_insulation_conductivity",
    "latent heat": "latent_heat",
}


def duty_chart(met: DutyMet, display: Display) -> Chart | None:
    if not met.required or not met.curves:
        return None
    pressures, flows = met.total()
    end = 1.25 * met.limit
    shown = np.union1d(pressures[pressures < end], [0, met.limit, end])

    def at(pressure: float, flow: float, **more: str) -> dict[str, object]:
        return {"pressure": display.value(pressure, "pressure"), "flow": display.value(flow, "gas flow"), **more}

    x = alt.X(
        "pressure:Q",
        title=f"Tank {SERVICE_OF[met.duty]} [{display.symbol('pressure')}]",
        scale=alt.Scale(nice=False),
        axis=alt.Axis(tickCount=6),
    )
    y = alt.Y("flow:Q", title=f"Flow of air [{display.symbol('gas flow')}]", axis=alt.Axis(tickCount=5))
    curve = [at(float(p), float(q)) for p, q in zip(shown, np.interp(shown, pressures, flows, left=0), strict=True)]
    need = data([at(0, met.required, text=f"Required: {tank_report.required(met.required, display)}")])
    limit = data([at(met.limit, 0, text=f"Limit: {display.pressure(met.limit)}")])
    layers = [
        data([at(met.limit, 0) | {"to": display.value(end, "pressure")}])
        .mark_rect(color=ALARM, opacity=0.07)
        .encode(x, x2="to:Q"),
        need.mark_rule(color=NEUTRAL, strokeDash=[6, 4], strokeWidth=1.5).encode(y),
        need.mark_text(align="left", dx=4, dy=-9, color=NEUTRAL, fontSize=12).encode(x, y, text="text:N"),
        limit.mark_rule(color=ALARM, strokeWidth=1.5).encode(x),
        limit.mark_text(angle=270, align="left", dx=6, dy=10, color=ALARM, fontSize=12).encode(x, y, text="text:N"),
        data(curve).mark_line(color=COLORS[0], strokeWidth=2.5).encode(x, y),
    ]
    if met.is_met and met.pressure:
        layers.append(
            data([at(met.pressure, met.required)])
            .mark_point(filled=True, size=90, color=COLORS[0], opacity=1)
            .encode(x, y)
        )
    return layered(layers, met.duty.capitalize(), "The set's rated flow, after piping and altitude", 320)


def _inputs(tank: Tank, display: Display) -> Iterator[tuple[str, str]]:
    """Yield what was given of the tank, and so differs from the default."""
    dimensions = {key: dimension for dimension, keys in _DIMENSIONS.items() for key in keys.split()}
    for key, field in Tank.__dataclass_fields__.items():
        value = getattr(tank, key)
        if key in ("name", "method", "units", "shown_in") or (value == field.default and key != "design_code"):
            continue
        if key in dimensions:
            text = display.text(value, dimensions[key])
        elif key in ("site_pressure", "vapor_pressure"):
            text = f"{display.barometer_unit.from_si(value):.4g} {display.barometer_unit.symbol}"
        elif isinstance(value, bool):
            text = "yes" if value else "no"
        else:
            text = value if isinstance(value, str) else f"{value:g}{' s' * (key == 'cooling_time')}"
        yield key.replace("_", " ").capitalize() + ", sum of K" * key.endswith("fittings"), text


def datasheet_pdf(
    need: Requirement, found: Match | None, display: Display, installed: bool = False, all_methods: bool = False
) -> bytes:
    blocks: list[Block] = [Heading("Venting required"), Facts(tank_report.requirement_facts(need, display))]
    blocks += [Notes("Warnings", need.warnings)]
    if all_methods:
        blocks += [tank_report.methods_listing(need, display)]
    if found:
        blocks += tank_report.selection_blocks(found, display, tank_report.selection_title(installed))
        blocks += [Figure(chart) for met in found.selection.duties if (chart := duty_chart(met, display))]
        blocks += tank_report.options_listings(found, display)
    blocks += [Heading("The tank"), Facts(list(_inputs(need.tank, display))), tank_report.steps_listing(need, display)]
    blocks += [Notes("Assumptions", need.assumptions)]
    blocks += tank_report.closing_notes() if found else [Notes("Scope", [tank_report.NOT_COVERED_NOTE])]
    footer = f"ventlab {VERSION}. A calculation for an engineer to review. A vendor's curve is the vendor's own claim."
    return report_pdf(
        "Tank venting datasheet", f"{need.tank.name}, by {METHOD_NAMES[need.tank.method]}", footer, blocks
    )
