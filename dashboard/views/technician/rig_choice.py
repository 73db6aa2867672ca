"""Choosing the rig that a dropped file is read with."""

from contextlib import suppress

import streamlit as st

from analysis.core.errors import InputError
from dashboard.views.technician import rig_form
from dashboard.widgets import draw
from dashboard.widgets.reading import BY_CONTENT, read_upload
from lab.readers.descriptions.rig import Rig
from lab.readers.runs.inspection import is_self_describing
from lab.readers.source import Source
from lab.readers.tables.table import Hints
from lab.records.entering import latest_rigs, require_fit
from lab.records.store import Store
from lab.workflows import folders as folder

_NONE, _NEW = "No rig: the headings say what they hold", "A new rig: map the columns"


class RigChoice:
    """One for all the files on a page, so that files from the same logger are mapped once."""

    def __init__(self, store: Store) -> None:
        self.store, self.rigs, self.mapping = store, latest_rigs(store), False

    def ask(self, source: Source) -> Rig | None:
        """Return the rig to read a file with, or None while one is still to be chosen or described."""
        saved_for, saved, entry = st.session_state.get("saved rig", (None, None, 0))
        options = [_NONE, *self.rigs, _NEW]
        likely = saved if saved_for == source.sha256 else _likely(source, tuple(rig for _, rig in self.rigs.values()))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.selectbox(
                "Rig",
                options,
                options.index(likely) if likely else None,
                key=f"rig {source.sha256} {entry}",
                placeholder="Choose the rig that it came from",
                width=420,
            )
            changing = name in self.rigs and st.toggle("Change this rig", key=f"change rig {source.sha256} {entry}")
        if name is None:
            return None
        (base, rig), begun = self.rigs.get(name, (None, Rig())), f"rig base {source.sha256} {name} {entry}"
        if name != _NEW and not changing:
            st.session_state.pop(begun, None)
            return rig
        if self.mapping:
            draw.notice("Save the rig above first. This file will find it, if it has the same columns.")
        else:
            self.mapping = True
            rig_form.show(self.store, source, rig, st.session_state.setdefault(begun, base))
        return None


@st.cache_resource(max_entries=64, ttl=1800, show_spinner=False, hash_funcs=BY_CONTENT)
def _likely(source: Source, rigs: tuple[Rig, ...]) -> str | None:
    """Return None where several rigs fit. A file that cannot be read gets no rig, and then shows its own fault."""
    plain = True
    with suppress(InputError):
        plain = is_self_describing(read_upload(source, Hints())[0])
    try:
        rig = folder.choose_rig(source, rigs, ())[0]
    except InputError:
        return _NONE if plain else None
    with suppress(InputError):
        if rig.name:
            require_fit(rig, read_upload(source, rig.hints)[0])
            return rig.name
    return _NONE if plain else _NEW
