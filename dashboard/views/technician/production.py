"""Production tests: a batch's verdicts, storing them, and each device's test certificate."""

import streamlit as st

from dashboard import session
from dashboard.widgets import draw
from dashboard.widgets.forms import Form, cells, download, upload
from lab.documents.production_report import batch_blocks, device_certificates
from lab.documents.saving import one_download
from lab.readers.descriptions.bench_file import read_batch, read_rules
from lab.records.production import store_batch, tests_by_device
from lab.records.store import Store
from lab.workflows.demo import SAMPLES

_RULES = {"sy0511": "SY/T 0511.1", "trade": "Trade rules, after API 2521"}


def show(store: Store) -> None:
    draw.title(
        "Production tests", about="Opening pressure and leak, a row a reading. A device that fails gets no plate."
    )
    form, grid = Form("production"), cells(3)
    with next(grid):
        rules = form.choice("rules", "Rules", _RULES)
    with next(grid):
        tolerance = form.text("tolerance", "Tolerance on opening pressure", "5 %") if rules == "trade" else None
    source = upload("The batch's readings", "batch file")
    download("Sample batch", "batch.csv", (SAMPLES / "quality" / "batch.csv").read_bytes())
    if source is None:
        return
    with form.trying():
        results = read_batch(source, read_rules(rules, tolerance))
        draw.blocks(batch_blocks(results))
        if st.button("Store the results", type="primary"):
            session.finish(*store_batch(store, source, results, session.person()))
        devices = tests_by_device(store, source, results)
        name = "test-certificates.zip" if len(devices) > 1 else "test-certificate.pdf"
        download(
            f"Download the {'test' if devices[0][0].stored_by else 'draft'} certificates",
            name,
            lambda: one_download(name, device_certificates(devices, "test.pdf"))[1],
        )
