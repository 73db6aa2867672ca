"""Sizing a tank farm from a file, or judging the vents that it has."""

import streamlit as st

from dashboard import session
from dashboard.views.buyer.curves import NO_CURVES, lab_curves, vendor_curves
from dashboard.views.buyer.tank import offer_datasheet, show_match, show_requirement
from dashboard.widgets import draw
from dashboard.widgets.forms import Form, download, upload
from lab.documents import tank_report
from lab.json_output.tanks import farm_workbook
from lab.readers.descriptions.curve_file import read_installed
from lab.readers.descriptions.tank_file import read_tanks
from lab.records.store import Store
from lab.workflows.demo import SAMPLES
from lab.workflows.tanks import match_tanks, worded_in


def show(store: Store) -> None:
    draw.title("Tank farm", about="A table with a row a tank, as CSV or xlsx. Start from the sample file.")
    left, right = st.columns(2)
    with left:
        farm = upload("The farm", "farm")
        download("Sample farm", "farm.csv", (SAMPLES / "tanks" / "farm.csv").read_bytes())
    with right:
        vents = upload("The vents that it has now, to judge those", "installed")
        download("Sample list of vents", "installed.csv", (SAMPLES / "tanks" / "installed.csv").read_bytes())
    vendors, display = vendor_curves(), session.display()
    if not farm:
        return
    with Form("farm").trying():
        needs = [worded_in(need, display.system) for need in read_tanks(farm)]
        installed = read_installed(vents, [need.tank.name for need in needs]) if vents else None
        settings = tuple(sorted({setting for vent in installed or () for setting in vent.settings.values()}))
        curves = lab_curves(store, settings) + vendors
        matches = match_tanks(needs, curves, installed) if curves or installed else []
        requirements, *notes = tank_report.farm_blocks(needs, display)
        download("Download the results", "farm.xlsx", lambda: farm_workbook(needs, matches, display), primary=True)
        draw.blocks([requirements, *(tank_report.farm_match_blocks(matches) if matches else notes)])
        if not matches:
            draw.notice(NO_CURVES)
        row = st.selectbox("One tank in full", range(len(needs)), format_func=lambda row: needs[row].tank.name)
        found = matches[row] if matches else None
        show_requirement(needs[row], display)
        offer_datasheet(needs[row], found, display, installed is not None)
        if found:
            show_match(found, display, installed is not None)
