"""Sizing one tank."""

from typing import Any

import streamlit as st

from analysis.core.errors import InputError
from dashboard import session
from dashboard.views.buyer import results
from dashboard.views.buyer.tank_form import size_keys, tank_form
from dashboard.views.buyer.vendors import vendor_files
from dashboard.widgets import draw
from dashboard.widgets.forms import Form, download, upload
from lab.documents import tank_report
from lab.documents.saving import safe_name
from lab.readers.source import load
from lab.results.tanks import Farm, VendorFile
from lab.samples import SAMPLES
from lab.workflows.tanks import load_tank, match_tanks, save_tank

_NEW_TANK = {"name": "Tank 1", "shape": "vertical"}


def show() -> None:
    draw.title(
        "Size a tank", about="Type each quantity with its unit. The answer appears as soon as there is enough to go on."
    )
    turn, start = _loaded_tank()
    form = tank_form(f"tank {turn}", start)
    vendors = vendor_files()
    with form.trying(skip_empty=True):
        farm = results.without_empty_matches(_match(form, vendors))
        results.show_requirement(farm)
        with st.container(horizontal=True):
            results.offer_datasheet(farm)
            download("Save the tank", f"{safe_name(farm.needs[0].tank.name)}.toml", save_tank(form.values))
        if farm.matches:
            results.show_match(farm)
        else:
            draw.notice(results.NO_CURVES)
            draw.blocks([tank_report.SCOPE])
        draw.blocks([tank_report.offer_notes(farm)])


def _loaded_tank() -> tuple[int, dict[str, Any]]:
    """Offer to load a tank. Return how many were loaded so far, which gives the fields new keys, and the last one."""
    turn, start = st.session_state.setdefault("tank", (0, _NEW_TANK))
    with st.expander("Load a saved tank, or the sample"):
        source = upload("A tank's file", f"tank file {turn}")
        if st.button("Load the sample tank"):
            source = load(SAMPLES / "tanks" / "gasoline.toml")
        if source:
            with Form("tank file").trying():
                st.session_state["tank"] = (turn + 1, load_tank(source))
                st.rerun()
    return turn, start


def _match(form: Form, vendors: list[VendorFile]) -> Farm:
    try:
        return match_tanks(session.lab(), form.values, vendors=vendors, shown_in=session.display().system)
    except InputError as error:
        if not error.faults:
            raise
        # A tank's size is checked last, and one key at a time. Name its empty fields now, with the other faults.
        empty = [key for key in size_keys(form.values.get("shape", "")) if key not in form.values]
        raise InputError(str(error), dict.fromkeys(empty, "") | error.faults, kind=error.kind) from None
