"""Adding runs: drop in the files, say what they hold, see the points on the curve, and store them."""

import streamlit as st

from analysis.core.display import Display, counted, listed
from analysis.core.nozzle import SERVICES
from analysis.rating.family import Family
from dashboard import navigation, session
from dashboard.views.family_choice import choose_model
from dashboard.views.technician.rig_choice import RigChoice
from dashboard.widgets import draw, rating_view
from dashboard.widgets.forms import Form, cells, uploads
from dashboard.widgets.reading import BY_CONTENT, read_upload
from lab.documents import rating_report
from lab.documents.blocks import Checks, Heading
from lab.documents.charts import Chart
from lab.documents.file_report import inspection_blocks
from lab.documents.record_report import import_summary
from lab.documents.trace_chart import trace_charts
from lab.readers.descriptions.rig import Rig
from lab.readers.source import Source
from lab.readers.tables.names import label
from lab.results.runs import Run
from lab.workflows.importing import store_runs
from lab.workflows.models import Model
from lab.workflows.uploads import facts_to_ask, read_upload_as_run

_EXAMPLES = {
    "set_pressure": ("6 inH2O", "15 mbarg"),
    "barometer": ("14.42 psia", "99.4 kPa"),
    "temperature": ("71 degF", "21.5 degC"),
    "meter_pressure": ("2 psig", "140 mbarg"),
    "meter_temperature": ("71 degF", "21.5 degC"),
    "date": ("2026-03-14", "2026-03-14"),
}
_OPTIONAL = ("date", "service")


def show() -> None:
    draw.title(
        "Add runs",
        about="Drop in a logger's exports or tables of points, as they are. Nothing is stored until you say so.",
    )
    model = choose_model()
    if model is None:
        return
    batch = st.session_state.setdefault("batch", 0)
    sources = list({source.sha256: source for source in uploads("Run files", f"run files {batch}")}.values())
    stored = {run.sha256: run for run in model.runs if run.status != "replaced"}
    for source in (source for source in sources if source.sha256 in stored):
        run_id = str(stored[source.sha256].id)
        draw.notice(f"{source.name} is on record already, as run {run_id}.", "incomplete")
        navigation.link("review", f"See run {run_id}", model=model.name, run=run_id)
    rigs = RigChoice()
    read = [(source, _preview(source, model, rigs)) for source in sources if source.sha256 not in stored]
    runs = [run for _, run in read if run]
    if runs and len(runs) < len(read):
        names = listed(source.name for source, run in read if not run)
        draw.notice(f"Before the runs can be stored, complete or remove {names}.", "incomplete")
    elif runs:
        _on_the_curve(model, runs)
        if st.button(f"Store {counted(len(runs), 'run')}", type="primary"):
            with Form("store runs").trying():
                imported = store_runs(session.lab(), session.actor(), model.name, model.stored.revision, runs)
                st.session_state["batch"] = batch + 1
                session.announce(import_summary(imported), imported.warnings)
                navigation.go("review", model=model.name, run=str([*imported.added, *imported.unchanged][0]))
        st.caption("A stretch can be corrected, and a point excluded, in the review that follows.")


def _preview(source: Source, model: Model, rigs: RigChoice) -> Run | None:
    """Show what a file holds, ask for what it lacks, and return its run if it makes one."""
    form, family = Form(f"facts {source.sha256}"), model.family
    display = session.display(family)
    with st.container(border=True), form.trying():
        draw.blocks([Heading(source.name)])
        rig = rigs.ask(source)
        if rig is None:
            return None
        table, inspection = read_upload(source, rig.hints)
        with st.expander("What the file holds"):
            draw.blocks(inspection_blocks(inspection)[1:])
        lacking = facts_to_ask(table, rig, family)
        _ask(form, lacking, family)
        empty = [key for key in lacking if key not in form.values and key not in _OPTIONAL]
        if empty:
            draw.notice(f"The file does not say, so fill in: {form.named(empty)}.")
            return None
        run, charts = _run(source, rig, form.values, model.stored.source, display, family)
        for chart in charts:
            draw.chart(chart)
        draw.blocks([rating_report.run_points(run.points, display)])
        draw.warnings(run.warnings)
        return run
    return None


def _ask(form: Form, keys: list[str], family: Family) -> None:
    choices = {"size": ["", *(size.name for size in family.sizes)], "service": ["", *SERVICES]}
    is_metric = session.display().system == "metric"
    for cell, key in zip(cells(3), keys, strict=False):
        with cell:
            if key in choices:
                form.choice(key, key.capitalize(), choices[key])
            else:
                us_example, metric_example = _EXAMPLES.get(key, ("", ""))
                form.text(key, label(key).capitalize(), metric_example if is_metric else us_example)


@st.cache_resource(max_entries=16, ttl=1800, show_spinner="Finding the points", hash_funcs=BY_CONTENT)
def _run(
    source: Source, rig: Rig, typed: dict[str, str], description: Source, display: Display, _family: Family
) -> tuple[Run, list[Chart]]:
    """Return a file's run and its trace. The cache knows the family by its `description`."""
    table, _ = read_upload(source, rig.hints)
    run, log = read_upload_as_run(_family, source, rig, typed, table)
    return run, trace_charts(log, run.points, display) if log else []


def _on_the_curve(model: Model, runs: list[Run]) -> None:
    result = model.rate(session.display(model.family), [point for run in runs for point in run.points])
    for rating in result.ratings:
        if any(rated.point.id is None for rated in rating.points):
            draw.blocks([Heading(f"With the new points. {rating.title}", rating.verdict)])
            rating_view.points_chart(result, rating)
            draw.blocks([Checks(rating.checks)])
