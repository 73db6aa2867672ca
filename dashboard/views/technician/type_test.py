"""A breather valve's type test by SY/T 0511.1."""

import streamlit as st

from dashboard import session
from dashboard.widgets import draw
from dashboard.widgets.forms import Form, download, upload
from lab.documents.saving import safe_name
from lab.documents.type_test_charts import pressure_drop_chart
from lab.documents.type_test_report import type_test_blocks
from lab.samples import SAMPLES
from lab.workflows.type_tests import PlateFile, judge_type_test, store_type_test, type_test_plate, type_test_report


def show() -> None:
    draw.title("Type test", about="A breather valve by SY/T 0511.1. Put your readings in a copy of the sample file.")
    source = upload("The type test's file", "type test file")
    download("Sample type test", "type-test.toml", (SAMPLES / "quality" / "type-test.toml").read_bytes())
    if source is None:
        return
    with Form("type test").trying():
        judged = judge_type_test(source, session.lab())
        test = judged.test
        draw.blocks(type_test_blocks(test))
        if test.has_flows:
            draw.chart(pressure_drop_chart(test))
        if st.button("Store the type test", type="primary", disabled=judged.number is not None):
            stored = store_type_test(session.lab(), session.actor(), judged)
            session.finish(f"On record as {stored.number}.")

        name = safe_name(f"{test.valve.model} {test.valve.serial}")
        download("Download the report", f"{name}.pdf", lambda: type_test_report(judged))
        if judged.plate_refusal:
            draw.notice(judged.plate_refusal, "fail")
        else:
            label = "Download the plate" if judged.number else "Download the draft plate"
            plate = PlateFile(f"{name}.svg")
            download(label, plate.name, type_test_plate(judged, plate))
