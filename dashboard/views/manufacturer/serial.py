"""Looking a serial number up."""

import streamlit as st

from dashboard import session
from dashboard.widgets import draw
from dashboard.widgets.forms import Form, download
from dashboard.widgets.standing_view import show_standing
from lab.documents.trace_report import trace_blocks
from lab.results.certificates import Standing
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
            standing = traced.plates[-1].standing
            number = standing.entry.number
            show_standing(standing)
            if standing.state == "partly-backed":
                _show_whether_affected(standing, traced.plates[-1].issued.plate.marking.size)
            download("Download the certificate", f"{number}.pdf", issued_pdf(session.lab(), number))
        draw.blocks(trace_blocks(traced, session.display))


def _show_whether_affected(standing: Standing, size: str) -> None:
    if standing.backs(size):
        draw.notice(f"This device's size is {size}, for which the certificate still holds.", "pass")
    else:
        draw.notice(f"This device's size is {size}, so its plate cannot be relied on.", "fail")
