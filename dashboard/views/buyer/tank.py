"""Sizing one tank."""

from typing import Any

import streamlit as st

from analysis.core.display import Display
from analysis.core.errors import InputError
from analysis.tank.matching import Match
from analysis.tank.requirement import Requirement
from dashboard import session
from dashboard.views.buyer.curves import NO_CURVES, lab_curves, vendor_curves
from dashboard.views.buyer.tank_form import SIZE_KEYS, tank_form
from dashboard.widgets import draw
from dashboard.widgets.forms import Form, download, upload
from lab.documents import tank_report
from lab.documents.blocks import Heading, Notes
from lab.documents.datasheet import datasheet_pdf, duty_chart
from lab.documents.saving import safe_name
from lab.readers.descriptions.settings import read_toml, toml_text
from lab.readers.descriptions.tank_file import read_tanks, requirement_from_keys
from lab.readers.source import Source, load
from lab.records.store import Store
from lab.workflows.demo import SAMPLES
from lab.workflows.tanks import match_tanks, worded_in

_BLANK = {"name": "Tank 1", "shape": "vertical"}


def show(store: Store) -> None:
    draw.title(
        "Size a tank", about="Type each quantity with its unit. The answer appears as soon as there is enough to go on."
    )
    turn, start = st.session_state.setdefault("tank", (0, _BLANK))
    with st.expander("Load a saved tank, or the sample"):
        source = upload("A tank's file", f"tank file {turn}")
        source = load(SAMPLES / "tanks" / "gasoline.toml") if st.button("Load the sample tank") else source
        if source:
            with Form("tank file").trying():
                st.session_state["tank"] = (turn + 1, _keys(source))
                st.rerun()
    form = tank_form(f"tank {turn}", start)
    vendors = vendor_curves()
    with form.trying(skip_empty=True):
        display = session.display()
        need = worded_in(_requirement(form), display.system)
        show_requirement(need, display)
        curves = lab_curves(store) + vendors
        found = match_tanks([need], curves)[0] if curves else None
        with st.container(horizontal=True):
            offer_datasheet(need, found, display, installed=False)
            download("Save the tank", f"{safe_name(need.tank.name)}.toml", toml_text(form.values).encode())
        if found:
            show_match(found, display, installed=False)
        else:
            draw.notice(NO_CURVES)
            draw.blocks([Notes("Scope", [tank_report.NOT_COVERED_NOTE])])


def _requirement(form: Form) -> Requirement:
    try:
        return requirement_from_keys(form.values)
    except InputError as error:  # a tank's size is checked last, and one key at a time
        if not error.faults:
            raise
        empty = [key for key in SIZE_KEYS[form.values.get("shape", "")] if key not in form.values]
        raise InputError(str(error), dict.fromkeys(empty, "") | error.faults) from None


def _keys(source: Source) -> dict[str, Any]:
    tank = read_tanks(Source(f"{source.name.removesuffix('.toml')}.toml", source.data))[0].tank
    spelled = {"name": tank.name, "method": tank.method, "shape": tank.shape or "", "design_code": tank.design_code}
    spelled |= {"units": tank.units, "heads": tank.heads or ""}
    return read_toml(source) | spelled


def show_requirement(need: Requirement, display: Display) -> None:
    draw.blocks([Heading("Venting required")])
    for column, (duty, flow) in zip(st.columns(3), tank_report.requirement_facts(need, display), strict=True):
        column.metric(duty, flow, border=True)
    draw.warnings(need.warnings)
    draw.blocks([Notes("Assumptions", need.assumptions)])
    with st.expander("The steps"):
        draw.blocks([tank_report.steps_listing(need, display)])
    with st.expander("By every method"):
        draw.blocks([tank_report.methods_listing(need, display)])


def offer_datasheet(need: Requirement, found: Match | None, display: Display, installed: bool) -> None:
    name = f"{safe_name(need.tank.name)}.pdf"
    download("Download the datasheet", name, lambda: datasheet_pdf(need, found, display, installed), primary=True)


def show_match(found: Match, display: Display, installed: bool) -> None:
    draw.blocks(tank_report.selection_blocks(found, display, tank_report.selection_title(installed)))
    charts = [chart for met in found.selection.duties if (chart := duty_chart(met, display))]
    for column, chart in zip(st.columns(len(charts) or 1), charts, strict=False):
        with column:
            draw.chart(chart)
    draw.blocks([*tank_report.options_listings(found, display), *tank_report.closing_notes()])
