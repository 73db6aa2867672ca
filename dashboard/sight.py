"""How far along the record was when a person last looked, so that they do not act on what has changed since."""

import streamlit as st


def note(latest_entry: int) -> None:
    """Note the last audit entry of the page that is about to be drawn."""
    st.session_state["seen before"] = st.session_state.get("seen", 0)
    st.session_state["seen"] = latest_entry


def when_acting() -> int:
    """Return the last audit entry that this person had before them when they acted."""
    return int(st.session_state.get("seen before", 0))


def has_record_changed() -> bool:
    """Return whether anything was stored between the page that this person acted on and this one."""
    return bool(st.session_state.get("seen", 0) != when_acting())
