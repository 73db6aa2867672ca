"""A family's certificates: issuing, downloading and withdrawing them."""

import streamlit as st

from analysis.core.display import counted, listed
from analysis.rating.rate import FamilyRating
from dashboard import navigation, session
from dashboard.widgets import draw
from dashboard.widgets.forms import Form, download
from lab.documents.blocks import Facts, Notes
from lab.documents.record_report import certificates_listing
from lab.readers.tables.names import label
from lab.records import certifying
from lab.records.certificates import CertificateEntry, issued_pdf, list_certificates
from lab.records.standing import Model
from lab.records.store import Store


def show(store: Store, model: Model, result: FamilyRating) -> None:
    entries = list_certificates(store, model.name)
    current = next((entry for entry in entries if entry.status == "current"), None)
    obstacles = model.obstacles(result)
    if current and current.flagged:
        draw.notice(f"{current.number}. {current.note}", "fail")
        navigation.link("rigs", "Withdraw or uphold it")
    if current and current.fingerprint == model.fingerprint and not obstacles and not current.flagged:
        draw.notice(f"{current.number} is current, and covers the record as it stands.", "pass")
    elif obstacles:
        draw.notice(f"{model.name} cannot be certified yet.", "incomplete")
        draw.blocks([Notes("What is missing", obstacles)])
        if model.pending:
            navigation.link("review", "Review the runs", model=model.name)
        navigation.link("describe", "Change the description", edit=model.name)
    else:
        draw.notice(
            f"The record has changed since {current.number}." if current else f"{model.name} is ready to certify."
        )
        draw.blocks([_summary(model, result)])
        if st.button("Issue the certificate", type="primary"):
            with Form("certify").trying(), st.spinner("Writing the certificate"):
                certified = certifying.certify(store, model.name, session.person(), session.seen())
                session.finish(certified.message, certified.warnings)
    if entries:
        draw.blocks([certificates_listing(entries[::-1])])
        by_number = {entry.number: entry for entry in reversed(entries)}
        entry = by_number[st.selectbox("Certificate", list(by_number), width=240)] if len(entries) > 1 else entries[0]
        download("Download the certificate", f"{entry.number}.pdf", issued_pdf(store, entry), primary=entry is current)
        if entry.status != "withdrawn":
            _withdraw(store, entry)


def _summary(model: Model, result: FamilyRating) -> Facts:
    """Return what a person should check before it is frozen."""
    family, runs = result.family, sum(run.counts for run in model.runs)
    points = sum(rated.used for rating in result.ratings for rated in rating.points)
    return Facts(
        [
            ("Manufacturer", family.manufacturer),
            ("Sizes", listed((size.name for size in family.sizes), 100)),
            ("Rests on", f"{counted(points, 'point')} of {counted(runs, 'approved run')}" if runs else "a calculation"),
            *((label(key).capitalize(), text) for key, text in family.test.items()),
        ]
    )


def _withdraw(store: Store, entry: CertificateEntry) -> None:
    with st.expander("Withdraw this certificate"):
        form = Form(f"withdraw {entry.number}", keep="page")
        reason = form.text("reason", "Reason for withdrawing", about="This cannot be undone.")
        if st.button("Withdraw"):
            with form.trying():
                decided = certifying.withdraw(store, entry.number, session.person(), reason)
                session.finish(decided.message, decided.warnings)
