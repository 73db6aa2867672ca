"""The history of the whole record, and checking it."""

import math

import streamlit as st

from dashboard import session
from dashboard.widgets import draw
from lab.documents.record_report import history_listing, verification_blocks
from lab.workflows.record import history_page, latest_entry
from lab.workflows.verification import verify

_PAGE_SIZE = 25


def show() -> None:
    draw.title("History", about="Every change, with who made it and when. Nothing is ever overwritten.")
    lab = session.lab()
    if st.button("Verify the whole record"):
        with st.spinner("Checking every hash, and working each certificate out again"):
            draw.blocks(verification_blocks(verify(lab)))
    entries, _ = latest_entry(lab)
    if not entries:
        draw.notice("Nothing has been stored yet.")
        return
    pages = math.ceil(entries / _PAGE_SIZE)
    page = st.number_input(f"Page, of {pages:,}", 1, pages, width=200) if pages > 1 else 1
    draw.blocks([history_listing(history_page(lab, page, _PAGE_SIZE), title="")])
