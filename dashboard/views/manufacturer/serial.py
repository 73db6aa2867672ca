"""Looking a serial number up."""

from functools import partial

import streamlit as st

from dashboard import navigation, session
from dashboard.widgets import draw
from dashboard.widgets.forms import Form, download
from dashboard.widgets.standing_view import show_standing
from lab.documents.saving import safe_name
from lab.documents.trace_report import trace_blocks
from lab.records.entries import StoredRun
from lab.results.plates import DeviceTest, PlateStanding, Trace
from lab.workflows.certificates import issued_pdf
from lab.workflows.tracing import document_of, file_of, trace


def show() -> None:
    draw.title(
        "Look up a serial number", about="From a plate to its certificate, the reviewed points and the original files."
    )
    form = Form("serial", st.query_params.to_dict(), keep="page")
    text = form.text("serial", "Serial number", "A-001", about="Or scan the plate's QR code into this field.")
    if not text:
        return
    with form.trying():
        traced = trace(session.lab(), text)
        draw.warnings(traced.warnings)
        if traced.main_plate:
            _show_plate(traced.main_plate)
        _offer_documents(traced)
        draw.blocks(trace_blocks(traced, session.display))


def _show_plate(plate: PlateStanding) -> None:
    entry = plate.standing.entry
    draw.notice(plate.reason, "pass" if plate.state == "valid" else "fail")
    if not plate.issued.voided:
        show_standing(plate.standing)
    with st.container(horizontal=True, vertical_alignment="center"):
        download("Download the certificate", f"{entry.number}.pdf", issued_pdf(session.lab(), entry.number))
        navigation.link(
            "family", "Reprint or void", model=entry.model, view="Plates", plates="Issued plates", serial=plate.serial
        )


def _offer_documents(traced: Trace) -> None:
    """Offer the device's own tests first, and then the runs behind its certificate."""
    tests: dict[str, DeviceTest] = {f"Flow test, run {run.id}: {run.file}": run for run in reversed(traced.flow_tests)}
    tests |= {f"Type test {test.number}: {test.file}": test for test in reversed(traced.type_tests)}
    for number, bench in reversed(list(enumerate(traced.tests, 1))):
        tests[f"Production test {number}, {bench.result.test.service}: {bench.file}"] = bench
    if plate := traced.main_plate:
        tests |= {f"Behind the certificate, run {run.id}: {run.file}": run for run in plate.runs_behind}
    if not tests:  # a calculated rating uses no runs
        return
    lab = session.lab()
    test = tests[Form(f"documents {traced.serial}", keep="page").choice("test", "Test", list(tests))]
    with st.container(horizontal=True, vertical_alignment="center"):
        download("Download the original file", safe_name(test.file), lambda: file_of(lab, test).data)
        if isinstance(test, StoredRun):
            navigation.link("review", "Open the run", model=test.model, run=str(test.id))
        else:
            name = safe_name(f"test of {traced.serial}") + ".pdf"
            download("Download the test document", name, partial(document_of, lab, test))
