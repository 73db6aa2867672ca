"""One tank's datasheet."""

from collections.abc import Iterator
from dataclasses import fields

from analysis.core.display import Display
from analysis.core.units import Dimension
from analysis.tank.tank import Tank
from lab.documents import tank_report
from lab.documents.blocks import Block, Facts, Figure, Heading, Notes
from lab.documents.document import Document, dated_today
from lab.documents.duty_chart import duty_charts
from lab.documents.liquid_report import liquid_blocks
from lab.documents.pdf import documents_pdf
from lab.documents.set_report import positions_listing
from lab.documents.settings_scale import settings_scale
from lab.documents.upset_report import scope_notes, upset_blocks
from lab.records.entries import Letterhead
from lab.results.tanks import Farm
from lab.version import VERSION

_KEYS_BY_DIMENSION: dict[Dimension, str] = {
    "length": "diameter height length elevation insulation_thickness inlet_pipe_length outlet_pipe_length",
    "volume": "capacity",
    "area": "wetted_area",
    "pressure": "design_pressure design_vacuum operating_pressure blanket_supply_pressure",
    "liquid flow": "fill_rate empty_rate",
    "gas flow": "extra_outbreathing extra_inbreathing boil_off",
    "temperature": "flash_point boiling_point storage_temperature relieving_temperature cooling_from cooling_to",
    "conductivity": "insulation_conductivity fire_insulation_conductivity",
    "latent heat": "latent_heat",
}
_DIMENSIONS = {key: dimension for dimension, keys in _KEYS_BY_DIMENSION.items() for key in keys.split()}
_ABSOLUTE_PRESSURES = ("site_pressure", "vapor_pressure")
_NOT_LISTED = (
    "name",
    "method",
    "units",
    "shown_in",
    "liquid_properties",
    "upsets",
    "ruled_out",
    "vents",
    "leave_out",
)  # these are shown elsewhere
_ALWAYS_LISTED = ("design_code",)  # even its default decides the limits
_FOOTER = f"ventlab {VERSION}. A calculation for an engineer to review. A vendor's curve is the vendor's own claim."


def datasheet_pdf(farm: Farm, index: int = 0, all_methods: bool = False, letterhead: Letterhead | None = None) -> bytes:
    """Return the datasheet of the farm's tank at `index`, with its set if it was matched."""
    need, match, display = farm.needs[index], farm.match_of(index), farm.display
    blocks: list[Block] = [
        Heading("Venting required"),
        Facts(tank_report.requirement_facts(need, display)),
        Notes("Warnings", need.warnings),
        *upset_blocks(need, display),
    ]
    if all_methods:
        blocks.append(tank_report.methods_listing(need, display))
    if match:
        blocks += tank_report.selection_blocks(match.selection, display, farm.role_of(index))
        if farm.role_of(index) == "chosen":
            blocks.append(positions_listing(need.tank.vents, display))
        blocks.append(settings_scale(need, match.selection.devices, display))
        blocks += [Figure(chart) for chart in duty_charts(match.selection, display)]
        blocks += tank_report.options_listings(match, display)
    blocks += [
        Heading("The tank"),
        Facts(list(_inputs(need.tank, display))),
        *liquid_blocks(need.tank, display),
        tank_report.steps_listing(need, display),
        Notes("Assumptions", need.assumptions),
    ]
    if match:
        blocks.append(tank_report.MATCHING_POLICIES)
    blocks.append(scope_notes([need]))
    sheet = Document("Tank venting datasheet", tank_report.tank_title(need.tank), blocks, letterhead, footer=_FOOTER)
    return documents_pdf([dated_today("DS", sheet)])


def _inputs(tank: Tank, display: Display) -> Iterator[tuple[str, str]]:
    """Yield the label and the value of each key that was given, and so differs from its default."""
    for field in fields(tank):
        key, value = field.name, getattr(tank, field.name)
        if key in _NOT_LISTED or (value == field.default and key not in _ALWAYS_LISTED):
            continue
        label = key.replace("_", " ").capitalize()
        if key.endswith("fittings"):
            label += ", sum of K"
        yield label, _input_text(key, value, display)


def _input_text(key: str, value: str | float, display: Display) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "yes" if value else "no"
    if key in _DIMENSIONS:
        return display.text(value, _DIMENSIONS[key])
    if key in _ABSOLUTE_PRESSURES:
        return f"{display.barometer_unit.from_si(value):.4g} {display.barometer_unit.symbol}"
    if key == "cooling_time":
        return f"{value:g} s"
    return f"{value:g}"
