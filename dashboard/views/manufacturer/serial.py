"""Looking a serial number up."""

import streamlit as st

from dashboard import session
from dashboard.widgets import draw
from dashboard.widgets.forms import Form, download
from lab.documents.trace_report import trace_blocks
from lab.records.certificates import issued_pdf
from lab.records.store import Store
from lab.records.tracing import trace


def show(store: Store) -> None:
    draw.title(
        "Look up a serial number", about="From a plate to its certificate, the reviewed points and the original files."
    )
    form = Form("serial", st.query_params.to_dict(), keep="page")
    if serial := form.text("serial", "Serial number", "A-001"):
        with form.trying():
            found = trace(store, serial)
            for _, entry, _ in found.plates[-1:]:
                if entry.status != "current" or entry.flagged:
                    draw.notice(f"{entry.number} is {entry.status}. {entry.note}", "incomplete")
                download("Download the certificate", f"{entry.number}.pdf", issued_pdf(store, entry))
            draw.blocks(list(trace_blocks(found, session.display)))
