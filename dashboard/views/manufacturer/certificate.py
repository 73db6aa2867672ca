"""A family's certificates: issuing, downloading and withdrawing them."""

import streamlit as st

from analysis.core.display import counted, listed
from analysis.rating.result import FamilyRating
from dashboard import navigation, session
from dashboard.widgets import draw
from dashboard.widgets.forms import Form, download
from dashboard.widgets.standing_view import show_standing
from lab.documents.blocks import Facts, Notes
from lab.documents.trace_report import register_listing
from lab.readers.tables.names import label
from lab.results.certificates import Standing
from lab.workflows import certificates
from lab.workflows.models import Model


def show(model: Model, result: FamilyRating) -> None:
    latest_first = certificates.register(session.lab(), model.name)[::-1]
    latest = latest_first[0] if latest_first else None
    if latest:
        show_standing(latest)
    if latest and latest.state == "flagged":
        navigation.link("rigs", "Withdraw or uphold it")
    if latest and latest.sizes_not_backed:
        navigation.link("family", "See what changed", model=model.name, view="History")
    if latest is None or latest.state == "withdrawn" or latest.renewal:
        _offer_a_new_one(model, result, is_first=latest is None)
    if latest_first:
        _show_register(latest_first)


def _offer_a_new_one(model: Model, result: FamilyRating, is_first: bool) -> None:
    again = "" if is_first else " again"
    obstacles = model.obstacles(result)
    if obstacles:
        draw.notice(f"{model.name} cannot be certified{again} yet.", "incomplete")
        draw.blocks([Notes("What is missing", obstacles)])
        if model.pending:
            navigation.link("review", "Review the runs", model=model.name)
        navigation.link("describe", "Change the description", edit=model.name)
        return
    draw.notice(f"{model.name} is ready to certify{again}.")
    draw.blocks([_summary(model, result)])
    if st.button("Issue the certificate", type="primary"):
        with Form("certify").trying(), st.spinner("Writing the certificate"):
            certified = certificates.certify(session.lab(), session.actor(), model.name, session.seen())
            session.finish(certified.message, certified.warnings)


def _summary(model: Model, result: FamilyRating) -> Facts:
    """Return what a person should check before it is frozen."""
    family, runs = result.family, len(model.counting)
    points = sum(rated.used for rating in result.ratings for rated in rating.points)
    return Facts(
        [
            ("Manufacturer", family.manufacturer),
            ("Sizes", listed((size.name for size in family.sizes), most=len(family.sizes))),
            ("Rests on", f"{counted(points, 'point')} of {counted(runs, 'approved run')}" if runs else "a calculation"),
            *((label(key).capitalize(), text) for key, text in family.test.items()),
        ]
    )


def _show_register(latest_first: list[Standing]) -> None:
    draw.blocks([register_listing(latest_first)])
    by_number = {standing.entry.number: standing for standing in latest_first}
    number = latest_first[0].entry.number
    if len(by_number) > 1:
        number = st.selectbox("Certificate", list(by_number), width=240)
    pdf = certificates.issued_pdf(session.lab(), number)
    download("Download the certificate", f"{number}.pdf", pdf, primary=by_number[number].reliable)
    if by_number[number].state != "withdrawn":
        _withdraw(number)


def _withdraw(number: str) -> None:
    with st.expander("Withdraw this certificate"):
        form = Form(f"withdraw {number}", keep="page")
        reason = form.text("reason", "Reason for withdrawing", about="This cannot be undone.")
        if st.button("Withdraw"):
            with form.trying():
                decision = certificates.withdraw(session.lab(), session.actor(), number, reason)
                session.finish(decision.message, decision.warnings)
