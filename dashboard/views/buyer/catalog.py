"""The families that hold a current certificate, with their rated curves."""

from dataclasses import replace

import streamlit as st

from dashboard import navigation, session
from dashboard.widgets import draw
from dashboard.widgets.forms import download
from lab.documents import rating_charts, rating_report
from lab.documents.blocks import Facts
from lab.documents.catalog_csv import catalog_csv
from lab.documents.record_report import moment
from lab.records.catalog import offered_certificates
from lab.records.certificates import frozen, issued_pdf
from lab.records.store import Store
from lab.workflows.catalog import certified_curves


def show(store: Store) -> None:
    draw.title("Catalog", about="The families that hold a current certificate.")
    entries = {entry.model: entry for entry in offered_certificates(store)}
    if not entries:
        draw.notice("No family is certified yet.")
        return
    left, right = st.columns(2)
    with left:
        entry = entries[navigation.choose("Family", "certified", list(entries), strict=True)]
    result = frozen(store, entry).result
    result = replace(result, display=session.display(result.family))
    ratings = {rating.title: rating for rating in result.ratings}
    rating = ratings[right.selectbox("Curve", list(ratings))]
    rows = [
        ("Manufacturer", result.family.manufacturer),
        ("Kind", result.family.kind),
        ("Rated by", rating_report.method_line(result)),
    ]
    draw.blocks([Facts([*rows, ("Certificate", f"{entry.number}, of {moment(entry.issued_at)}")])])
    lab = session.lab()
    with st.container(horizontal=True):
        download("Download the certificate", f"{entry.number}.pdf", issued_pdf(store, entry))
        download("Download all curves", "catalog.csv", lambda: catalog_csv(certified_curves(lab)))
    draw.chart(rating_charts.rated_curves_chart(result, rating))
    draw.blocks(rating_report.capacity_blocks(result, rating))
