"""Dropped files, read once although a page runs again at every keystroke."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from lab.readers.descriptions.rig import Rig
from lab.readers.runs.inspection import Inspection, inspect_table
from lab.readers.source import Source
from lab.readers.tables.table import Hints, Table, read_table

BY_CONTENT: dict[str | type[Any], Callable[[Any], Any]] = {
    Source: lambda source: (source.name, source.sha256),
    Rig: lambda rig: rig.source and rig.source.sha256,
}


@st.cache_resource(max_entries=16, ttl=1800, show_spinner="Reading the file", hash_funcs=BY_CONTENT)
def read_upload(source: Source, hints: Hints) -> tuple[Table, Inspection]:
    table = read_table(source, hints)
    return table, inspect_table(table)
