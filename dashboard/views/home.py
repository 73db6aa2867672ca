"""Home: what needs attention."""

import streamlit as st

from analysis.core.units import System
from dashboard import navigation, session
from dashboard.widgets import draw
from dashboard.widgets.forms import Form
from lab.documents.blocks import Facts, Heading, Paragraph
from lab.records.attention import attention
from lab.records.standing import load_model
from lab.records.store import Store
from lab.workflows.demo import load_samples

_ROWS = 3


def show(store: Store) -> None:
    found = attention(store)
    if not found.families:
        _welcome(store)
        return
    draw.title("What needs attention")
    counts = {
        "Runs to review": found.pending_runs,
        "Failed or incomplete": len(found.failed) + len(found.incomplete),
        "Ready to certify": len(found.ready),
        "Certified families": found.certified,
    }
    for column, (label, count) in zip(st.columns(4), counts.items(), strict=True):
        column.metric(label, f"{count:,}", border=True)
    _list("Flagged certificates", found.flagged, "rigs", "Decide")
    _list("Runs to review", found.to_review, "review", "Review")
    _list("Failed", _reworded(store, found.failed), "family", "See why", view="Rating")
    _list("Incomplete", _reworded(store, found.incomplete), "family", "See the plan", view="Test plan")
    _list("Passed, but not ready to certify", found.held, "family", "See why", view="Certificate")
    _list("Ready to certify", found.ready, "family", "Certify", view="Certificate")
    if not (found.flagged or found.to_review or found.failed or found.incomplete or found.held or found.ready):
        draw.notice("Nothing is waiting. Every family has a certificate that covers its record.", "pass")


def _shown(items: list[tuple[str, str]]) -> int:
    """Return how many of a list get a row. Where they do not all fit, the last row offers the rest."""
    return _ROWS if len(items) <= _ROWS else _ROWS - 1


def _reworded(store: Store, items: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Put the sentences that are shown in this person's units. They are stored in the family's own."""
    system, shown = session.display().system, _shown(items)
    return [(model, _next_step(model, stored, system, store)) for model, stored in items[:shown]] + items[shown:]


@st.cache_resource(max_entries=64, show_spinner=False)
def _next_step(name: str, stored: str, system: System, _store: Store) -> str:
    model = load_model(_store, name)
    return next(iter(model.obstacles(model.rate(session.display(model.stored.family)))), stored)


def _list(title: str, items: list[tuple[str, str]], page: str, label: str, **query: str) -> None:
    if not items:
        return
    draw.blocks([Heading(title)])
    for model, sentence in items[: _shown(items)]:
        text, action = st.columns([5, 1], vertical_alignment="center")
        with text:
            draw.blocks([Facts([(model, sentence)])], "item")
        with action:
            navigation.link(page, label, model=model, **query)
    if more := [model for model, _ in items[_shown(items) :]]:
        chosen = st.selectbox(f"{len(more):,} more", more, index=None, key=title, placeholder="Choose a family")
        if chosen:
            navigation.go(page, model=chosen, **query)


def _welcome(store: Store) -> None:
    draw.title("Welcome to ventlab", about="From a test rig's files to a rated curve, a certificate and a nameplate.")
    first, second, third = st.columns(3, border=True)
    with first:
        draw.blocks(
            [
                Heading("Certify vents"),
                Paragraph("First describe the family. ventlab then plans its tests, and takes the rig's files."),
            ]
        )
        navigation.link("describe", "Describe your first family")
    with second:
        draw.blocks(
            [
                Heading("Buy vents"),
                Paragraph("Describe a tank, and see what it must breathe and which vents protect it."),
            ]
        )
        navigation.link("tank", "Size your first tank")
    with third:
        draw.blocks(
            [
                Heading("Look around"),
                Paragraph("Load simulated families. They stay on record, so use a database that is only for trying."),
            ]
        )
        if st.button("Load the samples"):
            with Form("samples").trying(), st.spinner("Loading"):
                load_samples(store)
                session.finish("Loaded the samples. All of them are simulated.")
