"""The two PDFs of a flow certificate."""

import streamlit as st

from dashboard.widgets.forms import download
from lab.workflows.access import Lab
from lab.workflows.certificates import issued_pdf
from lab.workflows.customer_copies import customer_pdf


def offer_certificate(lab: Lab, number: str, primary: bool = False) -> None:
    """Offer the customer's copy, which says how the certificate stands today, and the report as it was issued."""
    with st.container(horizontal=True):
        download("Download the certificate", f"{number}.pdf", lambda: customer_pdf(lab, number), primary)
        download("Download the full report", f"{number}-report.pdf", lambda: issued_pdf(lab, number))
