"""The tank form. It asks only what the chosen method and shape need."""

from typing import Any, get_args

import streamlit as st

from analysis.tank.geometry import SIZE_KEYS
from analysis.tank.tank import METHOD_NAMES, Heads, Shape
from dashboard import session
from dashboard.widgets.forms import Form, cells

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
_HELP = {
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
_SEVENTH_EDITION_KEYS = ("latitude", "vapor_pressure", "storage_temperature", "hexane_like")
_SHAPES = {shape: shape for shape in get_args(Shape)} | {"": "not known"}
_COLUMNS = 4


def size_keys(shape: str) -> tuple[str, ...]:
    """Return the keys that give the size of a tank. Without a shape, that is its capacity."""
    return next((keys for name, keys in SIZE_KEYS.items() if name == shape), ("capacity",))


def tank_form(name: str, start: dict[str, Any]) -> Form:
    """Draw the form, with the values in `start` until the person changes them."""
    form = Form(name, start)
    name_cell, method_cell, shape_cell, units_cell = st.columns([2, 4, 2, 2])
    with name_cell:
        form.text("name", "Name")
    with method_cell:
        method = form.choice("method", "Method", {str(key): title for key, title in METHOD_NAMES.items()})
    with shape_cell:
        shape = form.choice("shape", "Shape", _SHAPES)
    with units_cell:
        tables = {"us": "US (A)", "metric": "metric (B)"}
        form.choice("units", "The standard's tables", tables, "The two are rounded differently.")
    keys = [*size_keys(shape), "design_pressure", "design_vacuum", "fill_rate", "empty_rate", "flash_point"]
    if method == "api2000-7":
        keys += _SEVENTH_EDITION_KEYS
    _ask(form, keys)
    with st.expander("Fire and insulation"):
        _ask_about_fire(form, method)
    with st.expander("Piping, arrester and site"):
        piping = ["inlet_pipe_length", "inlet_fittings", "outlet_pipe_length", "outlet_fittings"]
        cooling = ["cooling_from", "cooling_to", "cooling_time"]
        _ask(form, [*piping, "arrester_loss_coefficient", "site_pressure", *cooling])
    with st.expander("More about the tank and its liquid"):
        _ask_for_more(form, method, shape)
    return form


def _ask_about_fire(form: Form, method: str) -> None:
    keys = ["wetted_area", "environment_factor", "latent_heat", "molar_mass", "relieving_temperature"]
    keys += ["insulation_thickness", "insulated_fraction", "fire_insulation_conductivity"]
    if method == "api2000-7":
        keys.append("insulation_conductivity")
    _ask(form, keys)
    _ask(form, ["frangible_roof", "indoors", "fire_rated_insulation"])


def _ask_for_more(form: Form, method: str, shape: str) -> None:
    grid = cells(_COLUMNS)
    with next(grid):
        form.choice("design_code", "Design code", {"api650": "API 650", "api620": "API 620"})
    if shape == "horizontal":
        with next(grid):
            form.choice("heads", "Heads", get_args(Heads))
    keys = ["capacity"]
    if shape:
        keys.append("elevation")
    if shape == "vertical":
        keys.append("roof_slope")
    keys += ["operating_pressure", "boiling_point", "storage_temperature"]
    keys += ["extra_outbreathing", "extra_inbreathing", "boil_off"]
    # A loaded tank's keys for another method are asked too, so that saving the tank keeps them.
    keys += [key for key in (*_SEVENTH_EDITION_KEYS, "insulation_conductivity") if key in form.start]
    _ask(form, keys)
    flags = ["crude_oil"]
    if method == "api2000-5" or "refrigerated" in form.start:
        flags += ["refrigerated", "double_wall"]
    _ask(form, flags)


def _ask(form: Form, keys: list[str]) -> None:
    """Draw a grid with a field for each key that the form does not have yet."""
    is_metric = session.display().system == "metric"
    grid = cells(_COLUMNS)
    for key in keys:
        if key in form.labels:
            continue
        with next(grid):
            if key in _FLAGS:
                form.flag(key, _FLAGS[key])
            else:
                us_example, metric_example = _EXAMPLES[key]
                example = metric_example if is_metric else us_example
                form.text(key, key.replace("_", " ").capitalize(), example, _HELP.get(key))
