"""A breather valve's type test by SY/T 0511.1."""

import streamlit as st

from dashboard import session
from dashboard.widgets import draw
from dashboard.widgets.forms import Form, download, upload
from lab.documents.production_report import type_test_blocks
from lab.documents.saving import safe_name
from lab.documents.type_test_charts import pressure_drop_chart, type_test_pdf
from lab.readers.descriptions.type_test_file import read_type_test
from lab.records.production import require_no_failed_test, store_type_test, type_tests_of
from lab.records.store import Store
from lab.workflows.demo import SAMPLES
from lab.workflows.plates import type_test_plate


def show(store: Store) -> None:
    draw.title("Type test", about="A breather valve by SY/T 0511.1. Put your readings in a copy of the sample file.")
    source = upload("The type test's file", "type test file")
    download("Sample type test", "type-test.toml", (SAMPLES / "quality" / "type-test.toml").read_bytes())
    if source is None:
        return
    with Form("type test").trying():
        test = read_type_test(source)
        name = safe_name(f"{test.valve.model} {test.valve.serial}")
        number = next(
            (row["number"] for row in type_tests_of(store, test.valve.serial) if row["sha256"] == source.sha256), None
        )
        draw.blocks(list(type_test_blocks(test)))
        if any(side.points for side in test.sides.values()):
            draw.chart(pressure_drop_chart(test))
        if st.button("Store the type test", type="primary", disabled=bool(number)):
            session.finish(f"On record as {store_type_test(store, source, test, session.person())}.")
        download("Download the report", f"{name}.pdf", lambda: type_test_pdf(test, number, source))
        if test.verdict == "pass":
            require_no_failed_test(store, test.valve.serial)
            download(
                f"Download the {'plate' if number else 'draft plate'}",
                f"{name}.svg",
                type_test_plate(test, number, f"{name}.svg"),
            )
