"""Revising an order: changing, adding or canceling a line, or correcting its customer."""

from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard import session
from dashboard.views.manufacturer.order_line_fields import ask_line
from dashboard.widgets import draw
from dashboard.widgets.confirm import confirm
from dashboard.widgets.forms import Form, cells
from lab.documents.blocks import Block, Heading
from lab.documents.order_report import change_blocks, revisions_listing, stale_sentences
from lab.results.orders import OrderChange, OrderProgress
from lab.workflows.access import Lab
from lab.workflows.order_lines import fields_of, line_name, typed_line
from lab.workflows.orders import find_line, revise_order

_ADD, _HEADING = "add", "heading"


def show(progress: OrderProgress) -> None:
    order = progress.order
    subject = f"{order.number} {order.revision}"
    options = {str(line.number): f"{line_name(line)}: {line.model} {line.size}" for line in order.lines}
    options |= {_ADD: "a new line", _HEADING: "the customer or the purchase order number"}
    chosen = Form(f"revise {subject}", keep="page").choice("part", "What changes", options)
    line = None if chosen in (_ADD, _HEADING) else find_line(order, chosen)
    start = {field.replace("_", " "): text for field, text in fields_of(line).items()} if line else {}
    start |= {"customer": order.customer, "purchase order": order.purchase_order}
    form = Form(f"revise {subject} {chosen}", start, keep="page")

    asked: dict[str, Any] = {}
    fields = None
    if chosen == _HEADING:
        grid = cells(2)
        with next(grid):
            asked["customer"] = form.text("customer", "Customer")
        with next(grid):
            asked["purchase_order"] = form.text("purchase order", "Purchase order number")
    elif line and form.flag("cancel", "Cancel this line"):
        asked["canceled"] = [line.number]
    else:
        with st.container():
            fields = ask_line(form, is_new=line is None)
    reason = form.text("reason", "Reason for the revision")

    def revise(lab: Lab) -> OrderChange:
        lines = [replace(typed_line(fields), number=line.number if line else 0)] if fields else []
        return revise_order(lab, session.actor(), order, reason, lines, **asked)

    def question() -> list[Block]:
        return [Heading(f"Revise {order.number}?"), *change_blocks(revise(session.lab().rehearsing()))]

    if confirm(form, "Revise the order", question, "Yes, revise it", primary=True):
        with form.acting():
            change = revise(session.lab())
            session.finish(" ".join([change.message, *change.changes]), stale_sentences(change))
    draw.blocks([revisions_listing(progress.revisions)])
