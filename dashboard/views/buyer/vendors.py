"""The vendors' files that a person adds. They last for the visit, and are never stored."""

import streamlit as st

from analysis.core.display import counted
from dashboard.views.buyer.questions import read_or_ask
from dashboard.widgets import draw
from dashboard.widgets.forms import Form, download, uploads
from dashboard.widgets.reading import BY_CONTENT
from lab.documents.blocks import Notes
from lab.readers.descriptions.answers import Answers
from lab.readers.source import Source, load
from lab.results.tanks import VendorFile
from lab.samples import SAMPLES
from lab.workflows.vendor_curves import outline_vendor_file, read_vendor_file, vendors_curves

_SAMPLE = SAMPLES / "tanks" / "vendor.csv"


def vendor_files() -> list[VendorFile]:
    """Let the person add and remove files, and return those that are added."""
    added: dict[str, VendorFile] = st.session_state.setdefault("vendor curves", {})
    turn = st.session_state.setdefault("vendor turn", 0)  # only a new key empties an uploader
    with st.expander("A vendor's curves"):
        sources = uploads(
            "Vendor's files", f"vendor files {turn}", "A row for each point, as in the sample, or a catalog's grid."
        )
        with st.container(horizontal=True):
            if st.button("Add the simulated vendor"):
                sources.append(load(_SAMPLE))
            download("Sample file", _SAMPLE.name, _SAMPLE.read_bytes())
            if st.button("Remove all vendors"):
                added.clear()
                st.session_state["vendor turn"] = turn + 1
                st.rerun()
        for source in {source.name: source for source in sources}.values():
            file = read_or_ask(source, _read, outline_vendor_file)
            if file is None:
                added.pop(source.name, None)  # its earlier curves may rest on answers that were taken back
            elif added.get(file.name) is not file:
                with Form("vendor").trying():
                    vendors_curves((added | {file.name: file}).values())  # refuses a file that contradicts another
                    added[file.name] = file
        draw.blocks([Notes("Added", [f"{file.name}, {counted(len(file.curves), 'curve')}" for file in added.values()])])
        draw.warnings(warning for file in added.values() for warning in file.warnings)
    return list(added.values())


@st.cache_resource(max_entries=32, ttl=1800, show_spinner=False, hash_funcs=BY_CONTENT)
def _read(source: Source, answers: Answers) -> VendorFile:
    return read_vendor_file(source, answers)
