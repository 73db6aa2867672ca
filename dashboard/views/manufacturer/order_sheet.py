"""A customer's spreadsheet that was dropped on the page, for a new order or a revision."""

import streamlit as st

from dashboard.views.buyer.files_in_use import dropped_files
from dashboard.views.buyer.questions import read_or_ask
from lab.results.orders import OrderSheet
from lab.workflows.order_lines import outline_order_sheet, read_order_sheet


def sheet_in_use(key: str) -> tuple[OrderSheet | None, bool]:
    """Return the dropped spreadsheet's lines, and whether there is one that cannot be read yet."""
    files = dropped_files(key)
    if not files:
        return None, False
    with st.container(border=True):
        heading = st.container()
        sheet = read_or_ask(files[0], read_order_sheet, outline_order_sheet)
        with heading:
            files[0].show("the order", is_in_use=sheet is not None)
    return sheet, sheet is None
