"""Choosing one of the stored families."""

from dashboard import navigation, session
from dashboard.widgets import draw
from lab.documents.blocks import STATUS_WORDS
from lab.records.entries import FamilySummary
from lab.workflows.models import Model, list_families, open_model


def choose_model(prefer_pending: bool = False) -> Model | None:
    """Offer the stored families, or else the way to the first one."""
    families = list_families(session.lab())
    if not families:
        draw.notice("There is no family yet.")
        navigation.link("describe", "Describe your first family")
        return None

    def interest(family: FamilySummary) -> tuple[bool, bool, bool]:
        has_pending = family.pending > 0
        return prefer_pending and has_pending, family.verdict == "pass" and has_pending, family.runs > 0

    names = {family.model: _label(family) for family in families}
    first = max(families, key=interest).model
    return open_model(session.lab(), navigation.choose("Family", "model", list(names), names, first, strict=True))


def _label(family: FamilySummary) -> str:
    label = f"{family.model} · {STATUS_WORDS[family.verdict].lower()}"
    return f"{label} · {family.pending} to review" if family.pending else label
