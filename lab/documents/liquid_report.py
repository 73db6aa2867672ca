"""The properties of a liquid that was taken by name, each with its source."""

from analysis.core.display import Display, figures
from analysis.tank.liquid_table import LIBRARIES
from analysis.tank.tank import LiquidProperty, Tank
from lab.documents.blocks import Block, Listing, Paragraph


def liquid_blocks(tank: Tank, display: Display) -> list[Block]:
    """Return a table of the liquid's properties, or nothing for a tank that names no liquid."""
    if tank.liquid is None:
        return []
    rows = [
        [item.key.replace("_", " ").capitalize(), property_text(item, display), item.source]
        for item in tank.liquid_properties
    ]
    blocks: list[Block] = [Listing(f"The liquid: {tank.liquid}", ["Property", "Value", "Source"], rows)]
    if any(item.source.startswith(("chemicals", "thermo")) for item in tank.liquid_properties):
        blocks.append(Paragraph(f"The sources are the data sets of the libraries {LIBRARIES}, by their names there."))
    return blocks


def property_text(item: LiquidProperty, display: Display) -> str:
    """Return a property's value with its unit."""
    match item.key:
        case "hexane_like":
            return "yes" if item.value else "no"
        case "molar_mass":
            return f"{figures(item.value, 5)} kg/kmol"
        case "latent_heat":
            return display.text(item.value, "latent heat")
        case "vapor_pressure":
            unit = display.barometer_unit
            return f"{figures(unit.from_si(item.value), 3)} {unit.symbol}"
        case _:
            return display.text(item.value, "temperature")
