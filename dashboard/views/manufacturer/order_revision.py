"""Revising an order: changing, adding or canceling a line, or correcting its customer."""

from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard import session
from dashboard.views.manufacturer.order_line_fields import ask_line
from dashboard.views.manufacturer.order_sheet import sheet_in_use
from dashboard.widgets import draw
from dashboard.widgets.confirm import confirm
from dashboard.widgets.forms import Form, cells
from dashboard.widgets.kept_files import keep_files, take_in
from lab.documents.blocks import Block, Heading
from lab.documents.order_report import change_blocks, revisions_listing, stale_sentences
from lab.results.orders import OrderChange, OrderProgress
from lab.workflows.access import Lab
from lab.workflows.order_lines import fields_of, line_name, typed_line
from lab.workflows.orders import find_line, revise_order
from lab.workflows.revised_sheet import revision_from

_ADD, _HEADING, _SHEET = "add", "heading", "sheet"


def show(progress: OrderProgress) -> None:
    order = progress.order
    subject = f"{order.number} {order.revision}"
    options = {str(line.number): f"{line_name(line)}: {line.model} {line.size}" for line in order.lines}
    options |= {_ADD: "a new line", _HEADING: "the customer or the purchase order number"}
    options[_SHEET] = "all that the customer's revised spreadsheet changes"
    chosen = Form(f"revise {subject}", keep="page").choice("part", "What changes", options)
    line = None if chosen in (_ADD, _HEADING, _SHEET) else find_line(order, chosen)
    start = {field.replace("_", " "): text for field, text in fields_of(line).items()} if line else {}
    start |= {"customer": order.customer, "purchase order": order.purchase_order}
    form = Form(f"revise {subject} {chosen}", start, keep="page")

    asked: dict[str, Any] = {}
    fields, sheet, file_key = None, None, f"revised sheet of {order.number}"
    if chosen == _SHEET:
        take_in("The revised spreadsheet", file_key, "The whole order. A line that it lacks is canceled.")
        sheet, _ = sheet_in_use(file_key)
        draw.warnings(sheet.warnings if sheet else [])
    elif chosen == _HEADING:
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
        if sheet:
            found = revision_from(lab, order, sheet)
            return revise_order(lab, session.actor(), order, reason, found.lines, found.canceled, source=sheet.source)
        lines = [replace(typed_line(fields), number=line.number if line else 0)] if fields else []
        return revise_order(lab, session.actor(), order, reason, lines, **asked)

    def question() -> list[Block]:
        return [Heading(f"Revise {order.number}?"), *change_blocks(revise(session.lab().rehearsing()))]

    lacks_sheet = chosen == _SHEET and sheet is None
    if confirm(form, "Revise the order", question, "Yes, revise it", primary=True, disabled=lacks_sheet):
        with form.acting():
            change = revise(session.lab())
            if sheet:
                keep_files(file_key, [])
            session.finish(" ".join([change.message, *change.changes]), stale_sentences(change))
    draw.blocks([revisions_listing(progress.revisions)])
