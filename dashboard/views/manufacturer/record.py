"""The history of the whole record, and checking it."""

import streamlit as st

from dashboard.widgets import draw
from lab.documents.trace_report import history_listing, verification_blocks
from lab.records.store import Store
from lab.records.tracing import history
from lab.records.verification import verify

_PAGE = 25


def show(store: Store) -> None:
    draw.title("History", about="Every change, with who made it and when. Nothing is ever overwritten.")
    if st.button("Verify the whole record"):
        with st.spinner("Checking every hash, and working each certificate out again"):
            draw.blocks(verification_blocks(verify(store.path)))
    entries = store.head()[0]
    if not entries:
        draw.notice("Nothing has been stored yet.")
        return
    pages = -(-entries // _PAGE)
    page = st.number_input(f"Page, of {pages:,}", 1, pages, width=200) if pages > 1 else 1
    draw.blocks([history_listing(history(store, most=page * _PAGE)[(page - 1) * _PAGE :], "")])
