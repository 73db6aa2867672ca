"""Asking, once for a whole file, what its columns hold and what it leaves out. A file that can be read is not asked."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import TypeVar, get_args

import streamlit as st

from analysis.core.curve import Kind
from analysis.core.errors import InputError
from analysis.core.nozzle import SERVICES
from analysis.core.units import Dimension, find_unit, symbols
from analysis.tank.tank import METHOD_NAMES, Shape
from dashboard.widgets import draw
from dashboard.widgets.forms import Form, cells
from lab.documents.blocks import Facts, Heading, Paragraph
from lab.readers.descriptions.answers import NO_ANSWERS, NOT_USED, Answers, ColumnOutline, Outline
from lab.readers.source import Source

Result = TypeVar("Result")

_CHOICES: dict[str, Mapping[str, str]] = {
    "kind": {kind: kind for kind in get_args(Kind)},
    "service": {service: service for service in SERVICES},
    "method": {str(method): title for method, title in METHOD_NAMES.items()},
    "units": {"us": "US (A)", "metric": "metric (B)"},
    "shape": {shape: shape for shape in get_args(Shape)},
}
_EXAMPLES = {
    "size": "DN100",
    "set_pressure": "10 mbarg",
    "overpressure": "100 %",
    "design_pressure": "20 mbarg",
    "design_vacuum": "6 mbarg",
    "fill_rate": "300 m3/h",
    "empty_rate": "200 m3/h",
}
_LABELS = {"units": "The standard's tables"}
_SIZE_UNITS = ("in", "mm")
_FACTS_IN_A_ROW = 3


def read_or_ask(
    source: Source, read: Callable[[Source, Answers], Result], outline: Callable[[Source, Answers], Outline]
) -> Result | None:
    """Return what `read` makes of a file. If that takes answers, ask for them. Show any fault, and return None."""
    form = Form(f"answers {source.name} {source.sha256}")
    try:
        return read(source, NO_ANSWERS)
    except InputError as error:
        first = Outline([], [], {})
        with suppress(InputError):  # a file without a table has only the fault above
            first = outline(source, NO_ANSWERS)
        if not first.has_questions:
            form.show(error)
            return None
    with st.container(border=True), form.trying(skip_empty=True):
        draw.blocks([Heading(f"About {source.name}"), Paragraph("ventlab cannot tell all of this from the file.")])
        meanings, units, undecided = _ask_about_columns(form, first)
        missing = outline(source, Answers(meanings, units)).missing
        facts = _ask_for_facts(form, missing)
        if undecided:
            draw.notice(f"Still to choose: {form.named(undecided)}.")
            return None
        if "name" in missing:
            draw.notice("Choose the column that holds each tank's name.")
            return None
        return read(source, Answers(meanings, units, facts))
    return None


def _ask_about_columns(form: Form, outline: Outline) -> tuple[dict[str, str], dict[str, str], list[str]]:
    """Return the meanings and units that differ from the file's, by heading, and the fields still to choose."""
    meanings, units, undecided = {}, {}, []
    for position, column in enumerate(outline.columns, 1):
        about_cell, meaning_cell, unit_cell = st.columns([3, 2, 2], vertical_alignment="center")
        with about_cell:
            draw.blocks([Facts([(column.heading, "; ".join(column.examples))])])
        with meaning_cell:
            key, meaning = f"meaning {position}", column.meaning or ""
            options = {
                field: field.replace("_", " ") for field in (meaning, NOT_USED, *outline.missing, *outline.fields)
            }
            meaning = form.choice(key, f"Column {position} holds", options | ({} if meaning else {"": "–"}))
        if not meaning:
            undecided.append(key)
        elif meaning != column.meaning or meaning == NOT_USED:
            meanings[column.heading] = meaning
        dimension = outline.fields.get(meaning)
        offered = _units(dimension) if dimension else _SIZE_UNITS if meaning == "size" else ()
        if offered and column.has_numbers:
            with unit_cell:
                key = f"unit {position} {meaning}"
                unit = form.choice(key, f"Unit of column {position}", _unit_options(column, offered))
            if unit:
                units[column.heading] = unit
            elif not column.unit:
                undecided.append(key)
    return meanings, units, undecided


def _units(dimension: Dimension) -> list[str]:
    """Return the units to offer. A flow by mass or by actual volume would be refused."""
    return [symbol for symbol in symbols(dimension) if find_unit(symbol, dimension).basis == "plain"]


def _unit_options(column: ColumnOutline, offered: Sequence[str]) -> dict[str, str]:
    return {"": f"as in the file: {column.unit}" if column.unit else "–", **{unit: unit for unit in offered}}


def _ask_for_facts(form: Form, missing: Sequence[str]) -> dict[str, str]:
    asked = [field for field in missing if field != "name"]
    if asked:
        draw.blocks([Paragraph("No column holds these. Give each once, for all rows.")])
    grid = cells(_FACTS_IN_A_ROW)
    for field in asked:
        title = _LABELS.get(field, field.replace("_", " ").capitalize())
        with next(grid):
            if field in _CHOICES:
                form.choice(field, title, {"": "–", **_CHOICES[field]})
            else:
                form.text(field, title, _EXAMPLES.get(field, ""))
    return {field: form.values[field] for field in asked if field in form.values}
