"""The curves that a buyer's pages match against: the lab's certified ones, and those that this person added."""

import streamlit as st

from analysis.core.curve import RatedCurve
from analysis.core.display import counted
from dashboard.widgets import draw
from dashboard.widgets.forms import Form, download, uploads
from dashboard.widgets.reading import BY_CONTENT
from lab.documents.blocks import Notes
from lab.readers.source import Source, load
from lab.records.catalog import certified_curves
from lab.records.store import Store
from lab.workflows.demo import SAMPLES
from lab.workflows.tanks import vendors_curves

_SAMPLE = SAMPLES / "tanks" / "vendor.csv"
NO_CURVES = "No vent is on offer yet. Add a file under “A vendor's curves” above, and ventlab recommends a set."


@st.cache_resource(max_entries=8, show_spinner=False)
def _certified(head: tuple[int, str], also_at: tuple[float, ...], _store: Store) -> list[RatedCurve]:
    return certified_curves(_store, also_at)


def lab_curves(store: Store, also_at: tuple[float, ...] = ()) -> list[RatedCurve]:
    return _certified(store.head(), also_at, store)


def vendor_curves() -> list[RatedCurve]:
    """Let the person add vendors' files, which last for their visit and are never stored."""
    added: dict[str, Source] = st.session_state.setdefault("vendor curves", {})
    turn = st.session_state.setdefault("vendor turn", 0)
    with st.expander("A vendor's curves"):
        sources: list[Source] = uploads(
            "Vendor's files", f"vendor files {turn}", "A table with a row a point, as in the sample file."
        )
        with st.container(horizontal=True):
            sources += [load(_SAMPLE)] if st.button("Add the simulated vendor") else []
            download("Sample file", _SAMPLE.name, _SAMPLE.read_bytes())
            if st.button("Remove all vendors"):
                added.clear()
                st.session_state["vendor turn"] = turn + 1
                st.rerun()
        for source in sources:
            with Form("vendor").trying():
                _read(tuple((added | {source.name: source}).values()))
                added[source.name] = source
        names = [f"{name}, {counted(len(_read((source,))), 'curve')}" for name, source in added.items()]
        draw.blocks([Notes("Added", names)])
    return _read(tuple(added.values()))


@st.cache_resource(max_entries=32, ttl=1800, show_spinner=False, hash_funcs=BY_CONTENT)
def _read(sources: tuple[Source, ...]) -> list[RatedCurve]:
    return vendors_curves(sources)
