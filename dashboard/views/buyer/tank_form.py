"""The tank form. It asks only what the chosen method and shape need."""

from typing import Any, get_args

import streamlit as st

from analysis.tank.tank import METHOD_NAMES, Heads, Shape
from dashboard import session
from dashboard.widgets.forms import Form, cells
from lab.readers.tables.names import label

# Each field's example, in US and in metric units.
_EXAMPLES = {
    "diameter": ("48 ft", "15 m"),
    "height": ("40 ft", "12 m"),
    "length": ("30 ft", "9 m"),
    "elevation": ("3 ft", "1 m"),
    "capacity": ("12000 bbl", "2000 m3"),
    "wetted_area": ("4500 ft2", "420 m2"),
    "roof_slope": ("0.2", "0.2"),
    "design_pressure": ("8 inH2O", "20 mbarg"),
    "design_vacuum": ("2.4 inH2O", "6 mbarg"),
    "operating_pressure": ("2 inH2O", "5 mbarg"),
    "site_pressure": ("12.1 psia", "83 kPa"),
    "fill_rate": ("2000 bbl/h", "300 m3/h"),
    "empty_rate": ("1500 bbl/h", "200 m3/h"),
    "extra_outbreathing": ("900 SCFH", "25 Nm3/h"),
    "extra_inbreathing": ("900 SCFH", "25 Nm3/h"),
    "boil_off": ("900 SCFH", "25 Nm3/h"),
    "flash_point": ("-40 degF", "-40 degC"),
    "boiling_point": ("156 degF", "69 degC"),
    "storage_temperature": ("70 degF", "20 degC"),
    "vapor_pressure": ("2.3 psia", "16 kPa"),
    "latitude": ("29", "52"),
    "insulation_thickness": ("4 in", "100 mm"),
    "insulated_fraction": ("100 %", "100 %"),
    "insulation_conductivity": ("0.03 Btu/h/ft/degF", "0.05 W/m/K"),
    "fire_insulation_conductivity": ("0.33 Btu/h/ft/degF", "0.58 W/m/K"),
    "environment_factor": ("0.5", "0.5"),
    "latent_heat": ("144 Btu/lb", "335 kJ/kg"),
    "molar_mass": ("86.17", "86.17"),
    "relieving_temperature": ("156 degF", "69 degC"),
    "cooling_from": ("87 degF", "31 degC"),
    "cooling_to": ("57 degF", "14 degC"),
    "cooling_time": ("15 min", "15 min"),
    "arrester_loss_coefficient": ("2", "2"),
    "inlet_pipe_length": ("2 ft", "0.5 m"),
    "outlet_pipe_length": ("20 ft", "6 m"),
    "inlet_fittings": ("gate valve", "gate valve"),
    "outlet_fittings": ("2 welded 90 elbow", "2 welded 90 elbow"),
}
_ABOUT = {
    "environment_factor": "0.5 for impoundment, 0.03 for earth cover, 0 underground. One credit at most.",
    "elevation": "The tank's bottom above grade.",
    "site_pressure": "The absolute pressure of the air at the site.",
    "cooling_from": "The site's own record of a sudden cooling, as in a downpour.",
    "arrester_loss_coefficient": "Of the flame arrester under each device.",
}
_FLAGS = {
    "frangible_roof": "Frangible roof",
    "indoors": "Indoors",
    "refrigerated": "Refrigerated",
    "double_wall": "Double wall",
    "crude_oil": "Crude oil",
    "hexane_like": "Vapor pressure like hexane's, or lower",
    "fire_rated_insulation": "The insulation withstands fire and hoses (Table 4, note a)",
}
_SEVENTH = ["latitude", "vapor_pressure", "storage_temperature", "hexane_like"]
SIZE_KEYS = {
    "vertical": ["diameter", "height"],
    "horizontal": ["diameter", "length"],
    "sphere": ["diameter"],
    "": ["capacity"],
}


def tank_form(name: str, start: dict[str, Any]) -> Form:
    form, metric = Form(name, start), session.display().system == "metric"

    def ask(*keys: str) -> None:
        for cell, key in zip(cells(4), [key for key in keys if key not in form.labels], strict=False):
            with cell:
                if key in _FLAGS:
                    form.flag(key, _FLAGS[key])
                else:
                    form.text(key, label(key).capitalize(), _EXAMPLES[key][metric], _ABOUT.get(key))

    grid = iter(st.columns([2, 4, 2, 2]))
    with next(grid):
        form.text("name", "Name")
    with next(grid):
        method = form.choice("method", "Method", {str(key): title for key, title in METHOD_NAMES.items()})
    with next(grid):
        shape = form.choice("shape", "Shape", {**{own: own for own in get_args(Shape)}, "": "not known"})
    with next(grid):
        form.choice(
            "units",
            "The standard's tables",
            {"us": "US (A)", "metric": "metric (B)"},
            "The two are rounded differently.",
        )
    seventh = _SEVENTH if method == "api2000-7" else []
    ask(*SIZE_KEYS[shape], "design_pressure", "design_vacuum", "fill_rate", "empty_rate", "flash_point", *seventh)
    with st.expander("Fire and insulation"):
        ask(
            "wetted_area",
            "environment_factor",
            "latent_heat",
            "molar_mass",
            "relieving_temperature",
            "insulation_thickness",
            "insulated_fraction",
            "fire_insulation_conductivity",
            *["insulation_conductivity"] * bool(seventh),
        )
        ask("frangible_roof", "indoors", "fire_rated_insulation")
    with st.expander("Piping, arrester and site"):
        ask(
            "inlet_pipe_length",
            "inlet_fittings",
            "outlet_pipe_length",
            "outlet_fittings",
            "arrester_loss_coefficient",
            "site_pressure",
            "cooling_from",
            "cooling_to",
            "cooling_time",
        )
    with st.expander("More about the tank and its liquid"):
        grid = cells(4)
        with next(grid):
            form.choice("design_code", "Design code", {"api650": "API 650", "api620": "API 620"})
        if shape == "horizontal":
            with next(grid):
                form.choice("heads", "Heads", get_args(Heads))
        ask(
            "capacity",
            *["elevation"] * bool(shape),
            *["roof_slope"] * (shape == "vertical"),
            "operating_pressure",
            "boiling_point",
            "storage_temperature",
            "extra_outbreathing",
            "extra_inbreathing",
            "boil_off",
            *(key for key in (*_SEVENTH, "insulation_conductivity") if key in start),  # so that saving keeps them
        )
        ask("crude_oil", *["refrigerated", "double_wall"] * (method == "api2000-5" or "refrigerated" in start))
    return form
