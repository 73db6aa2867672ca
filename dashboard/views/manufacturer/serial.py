"""Looking a serial number up."""

import streamlit as st

from dashboard import session
from dashboard.widgets import draw
from dashboard.widgets.forms import Form, download
from dashboard.widgets.standing_view import show_standing
from lab.documents.trace_report import trace_blocks
from lab.results.certificates import TracedPlate
from lab.workflows.certificates import issued_pdf
from lab.workflows.record import trace


def show() -> None:
    draw.title(
        "Look up a serial number", about="From a plate to its certificate, the reviewed points and the original files."
    )
    form = Form("serial", st.query_params.to_dict(), keep="page")
    serial = form.text("serial", "Serial number", "A-001")
    if not serial:
        return
    with form.trying():
        traced = trace(session.lab(), serial)
        if traced.plates:
            plate = traced.plates[-1]
            number = plate.standing.entry.number
            if plate.own_standing:
                draw.notice(plate.own_standing, _tone(plate))
            show_standing(plate.standing)
            download("Download the certificate", f"{number}.pdf", issued_pdf(session.lab(), number))
        draw.blocks(trace_blocks(traced, session.display))


def _tone(plate: TracedPlate) -> draw.Tone:
    if plate.earlier_design and not plate.overstated:
        return "plain"
    return "pass" if plate.is_backed else "fail"
