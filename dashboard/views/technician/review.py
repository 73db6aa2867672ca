"""Reviewing a run: its trace and points, and approving or rejecting it."""

import streamlit as st

from analysis.core.display import Display
from analysis.core.point import Point
from dashboard import navigation, session
from dashboard.views.manufacturer.family import choose_model
from dashboard.views.technician import review_point
from dashboard.widgets import draw, rating_view
from dashboard.widgets.forms import Form, download
from lab.documents import rating_report
from lab.documents.blocks import Facts, Heading, Paragraph
from lab.documents.record_report import moment
from lab.documents.saving import safe_name
from lab.documents.trace_chart import draggable, trace_charts
from lab.records import files, review
from lab.records.runs import StoredRun, original, stored_point
from lab.records.standing import Model
from lab.records.store import Store, open_store
from lab.results.runs import Log
from lab.workflows.points import read_log


@st.cache_resource(max_entries=4, ttl=1800, show_spinner="Reading the log")
def _log(path: str, run: StoredRun, _store: Store) -> Log:
    return read_log(*original(_store, run))


def show(store: Store) -> None:
    draw.title("Review runs")
    left, right = st.columns(2)
    with left:
        model = choose_model(store, prefer_pending=True)
    if model is None:
        return
    if not model.runs:
        draw.notice(f"{model.name} has no runs.")
        navigation.link("upload", "Add runs to this family", model=model.name)
        return
    runs = {str(run.id): run for run in model.runs}
    names = {key: f"{run.id} · {run.file} · {run.status}" for key, run in runs.items()}
    with right:
        run = runs[
            navigation.choose("Run", "run", list(runs), names, next((str(run.id) for run in model.pending), None))
        ]
    draw.blocks([_standing(run)])
    draw.warnings(run.warnings)
    if run.status != "replaced":
        with st.container(border=True):
            _decide(store, model, run)
    display, points = session.display(model.stored.family), model.points_by_run[run.id]
    above = st.container()

    def trace(point: Point | None) -> tuple[float, float] | None:
        with above:
            return _trace(_log(str(store.path), run, store), points, display, point) if points[0].stretch else None

    draw.blocks([rating_report.run_points(points, display)])
    if run.status == "replaced":
        point = None
        trace(point)
    else:
        point = review_point.show(store, points, trace)
    _on_the_curve(store, model, points, point)
    draw.blocks([Facts([("SHA-256 of the file", run.sha256)])])
    download("Download the original file", safe_name(run.file), lambda: _original(store, run))


def _trace(log: Log, points: list[Point], display: Display, point: Point | None) -> tuple[float, float] | None:
    pressure, flow = trace_charts(log, points, display, point.id if point else None)
    dragged = None
    if point:
        dragged = draw.trace(draggable(pressure), f"trace {point.id} {point.stretch}")
    else:
        draw.chart(pressure)
    draw.chart(flow)
    if point:
        st.caption(f"Point {point.id} is highlighted. To correct it, drag across the tank pressure, or type its ends.")
    return dragged


def _standing(run: StoredRun) -> Paragraph:
    reviewed = f" by {run.reviewed_by}, {moment(run.reviewed_at)}" if run.status in ("approved", "rejected") else ""
    reason = f" Reason: {run.reason}" if run.reason else ""
    return Paragraph(f"Imported by {run.imported_by}, {moment(run.imported_at)}. It is {run.status}{reviewed}.{reason}")


def _original(store: Store, run: StoredRun) -> bytes:
    with open_store(store.path, "read-only") as own:  # a download is fetched on another thread, after the page
        return files.fetch(own, run.sha256, run.file).data


def _decide(store: Store, model: Model, run: StoredRun) -> None:
    form = Form(f"run {run.id} {run.status}", keep="page")
    reason = form.text("reason", "Reason, needed to reject")
    with st.container(horizontal=True, vertical_alignment="center"):
        approve = st.button("Approve", type="primary", disabled=run.status == "approved", key=f"approve {run.id}")
        reject = st.button("Reject", disabled=run.status == "rejected", key=f"reject {run.id}")
        shown = st.session_state.get("pending shown", [])
        approve_all = len(model.pending) > 1 and st.button(f"Approve all {len(model.pending)} pending runs")
        st.session_state["pending shown"] = [own.id for own in model.pending]
        if others := [own for own in model.pending if own.id != run.id]:
            navigation.link("review", "Next pending run", model=model.name, run=str(others[0].id))
        elif not model.pending:
            navigation.link("family", "On to the certificate", model=model.name, view="Certificate")
    if approve or reject or approve_all:
        with form.trying():
            ids = shown if approve_all else [run.id]
            decided = review.review_runs(
                store, model.name, ids, "rejected" if reject else "approved", session.person(), reason, session.seen()
            )
            session.finish(decided.message, decided.warnings)


def _on_the_curve(store: Store, model: Model, points: list[Point], shown: Point | None) -> None:
    result, ids = model.rate(session.display(model.stored.family)), {point.id for point in points}
    for rating in result.ratings:
        if any(rated.point.id in ids for rated in rating.points):
            draw.blocks([Heading(rating.title, rating.verdict)])
            key = f"review {rating.title} {st.query_params.get('point')}"
            if picked := rating_view.points_chart(result, rating, key, shown.id if shown else None):
                navigation.go("review", model=model.name, run=str(stored_point(store, picked)[0].id), point=str(picked))
