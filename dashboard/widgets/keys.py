"""Keys for widgets that a page may draw several times, and that have no name of their own."""

from collections import Counter

import streamlit as st

_DRAWN = "keys drawn"


def start_page() -> None:
    st.session_state[_DRAWN] = Counter()


def numbered(name: str) -> str:
    """Return a key from a name, and from how often the page has used that name so far."""
    drawn: Counter[str] = st.session_state.setdefault(_DRAWN, Counter())
    drawn[name] += 1
    return f"{name} {drawn[name]}"
