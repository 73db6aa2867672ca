"""One point of a run under review: excluding it, and correcting its stretch."""

from collections.abc import Callable

import streamlit as st

from analysis.core.errors import keyed
from analysis.core.point import Point
from analysis.core.units import number
from dashboard import navigation, session
from dashboard.widgets import draw
from dashboard.widgets.forms import Form, cells
from lab.documents.blocks import Heading
from lab.records import review
from lab.records.store import Store


def show(store: Store, points: list[Point], trace: Callable[[Point], tuple[float, float] | None]) -> Point:
    """Offer the run's points, and return the chosen one. `trace` draws it, and returns any dragged seconds."""
    draw.blocks([Heading("Exclude or correct a point" if points[0].stretch else "Exclude a point")])
    by_id, grid = {str(point.id): point for point in points}, cells(2)
    with next(grid):
        names = {key: f"{key} · {own.serial} · {own.place}" for key, own in by_id.items()}
        point = by_id[navigation.choose("Point", "point", list(by_id), names)]
    assert point.id
    form = Form(f"point {point.id} {point.excluded} {point.stretch}", keep="page")
    with next(grid):
        reason = form.text("reason", "Reason for this point")
    dragged = trace(point)
    span = dragged or (point.stretch and (point.stretch.start, point.stretch.end))
    start = {"start": f"{round(span[0], 2):.10g}", "end": f"{round(span[1], 2):.10g}"} if span else {}
    ends = Form(f"stretch {point.id} {span}", start, keep="page")
    for key in start:
        with next(grid):
            ends.text(key, f"{key.capitalize()} of the stretch, in seconds")
    with st.container(horizontal=True):
        correct = bool(span) and st.button("Correct the stretch", type="primary" if dragged else "secondary")
        undo = bool(point.corrected) and st.button("Undo the correction")
        toggle = st.button("Restore the point" if point.excluded else "Exclude the point")
    typed = None
    with ends.trying():
        typed = (_seconds(ends, "start"), _seconds(ends, "end")) if correct else None
    with form.trying():
        decided = None
        if toggle:
            decided = review.set_excluded(store, point.id, not point.excluded, session.person(), reason, session.seen())
        elif typed or undo:
            decided = review.correct_stretch(store, point.id, typed, session.person(), reason, session.seen())
        if decided:
            session.finish(decided.message, decided.warnings)
    return point


def _seconds(form: Form, key: str) -> float:
    with keyed(key):
        return number(form.values.get(key, ""))
