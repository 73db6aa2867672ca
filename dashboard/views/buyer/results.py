"""One tank's results, as both of the buyer's sizing pages show them."""

from dataclasses import replace

import streamlit as st

from dashboard.widgets import draw
from lab.documents import tank_report
from lab.documents.blocks import Heading, Notes
from lab.documents.duty_chart import duty_charts
from lab.documents.liquid_report import liquid_blocks
from lab.documents.settings_scale import settings_scale
from lab.documents.upset_report import scope_notes, upset_blocks
from lab.results.tanks import Farm

NO_CURVES = "No vent is on offer yet. Add a file under “A vendor's curves” above, and ventlab recommends a set."


def without_empty_matches(farm: Farm) -> Farm:
    """Return only the requirements while no vent is on offer or named, so that a page calls nothing a failure yet."""
    has_named_vents = farm.judges_installed or any(need.tank.vents for need in farm.needs)
    return farm if farm.curve_count or has_named_vents else replace(farm, matches=())


def show_requirement(farm: Farm, index: int = 0) -> None:
    need, display = farm.needs[index], farm.display
    draw.blocks([Heading("Venting required")])
    facts = tank_report.requirement_facts(need, display)
    for column, (duty, flow) in zip(st.columns(len(facts)), facts, strict=True):
        column.metric(duty, flow, border=True)
    draw.warnings(need.warnings)
    draw.blocks([*liquid_blocks(need.tank, display), *upset_blocks(need, display)])
    draw.blocks([Notes("Assumptions", need.assumptions)])
    with st.expander("The steps"):
        draw.blocks([tank_report.steps_listing(need, display)])
    with st.expander("By every method"):
        draw.blocks([tank_report.methods_listing(need, display)])


def show_verdict(farm: Farm, index: int = 0) -> None:
    draw.blocks(tank_report.selection_blocks(farm.matches[index].selection, farm.display, farm.role_of(index)))


def show_charts_and_options(farm: Farm, index: int = 0) -> None:
    match, display = farm.matches[index], farm.display
    draw.chart(settings_scale(match.need, match.selection.devices, display).chart)
    charts = duty_charts(match.selection, display)
    if charts:
        for column, chart in zip(st.columns(len(charts)), charts, strict=True):
            with column:
                draw.chart(chart)
    draw.blocks(
        [*tank_report.options_listings(match, display), tank_report.MATCHING_POLICIES, scope_notes([match.need])]
    )
