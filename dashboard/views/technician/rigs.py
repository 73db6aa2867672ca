"""Rig checks: the control charts, the flagged certificates, and storing a check or a reference nozzle."""

import streamlit as st

from analysis.core.display import listed
from analysis.core.nozzle import SERVICES
from analysis.rig.reference import RigCheck, of_rig
from dashboard import navigation, session
from dashboard.widgets import draw
from dashboard.widgets.forms import Form, cells, download, upload
from lab.documents import rig_report
from lab.documents.blocks import Heading
from lab.documents.quality_charts import control_chart, rigs_pdf
from lab.readers.descriptions.rig import Rig
from lab.readers.descriptions.settings import toml_text
from lab.readers.runs.facts import Fact
from lab.readers.runs.measurements import Context
from lab.readers.source import Source
from lab.readers.tables.names import label
from lab.records import certifying, checking
from lab.records.entering import latest_rigs
from lab.records.rig_checks import nozzles, rig_checks
from lab.records.store import Store
from lab.workflows.points import read_run

_NOZZLE = {
    "name": ("Name of the nozzle", "N-4"),
    "area": ("Throat area", "12.57 in2"),
    "source": ("Source of its K", "Calibration report 12"),
    "pressure_k": ("Known K on pressure", "0.985"),
    "vacuum_k": ("Known K on vacuum", "0.985"),
    "uncertainty": ("Uncertainty of K", "0.5 %"),
    "limit": ("Limit on a rig's bias", "2 %"),
}


def show(store: Store) -> None:
    draw.title("Rig checks", about="A rig that reads high passes the ±5 % check. A run on a reference nozzle shows it.")
    flagged = checking.flagged_certificates(store)
    _flagged(store, flagged)
    checks, registered = rig_checks(store), nozzles(store)
    if checks:
        rig = navigation.choose("Rig", "rig", rig_report.rig_names(checks))
        draw.chart(control_chart(of_rig(checks, rig)))
        draw.blocks(list(rig_report.rig_blocks(checks, rig)))
        _void(store, of_rig(checks, rig))
    if registered:
        _add_check(store, [nozzle.name for nozzle in registered])
        draw.blocks([rig_report.nozzles_listing(registered)])
    with st.expander("Register a reference nozzle", expanded=not registered):
        form = Form("nozzle")
        for cell, (key, (title, example)) in zip(cells(3), _NOZZLE.items(), strict=False):
            with cell:
                form.text(key, title, example)
        if st.button("Register the nozzle"):
            with form.trying():
                decided = checking.register_nozzle(
                    store, Source("nozzle.toml", toml_text(form.values).encode()), session.person()
                )
                session.finish(decided.message, decided.warnings)
    if checks:
        with st.expander("How checks are judged"):
            draw.blocks([rig_report.POLICY_NOTES])
        download("Download the report", "rig-checks.pdf", lambda: rigs_pdf(checks, registered, flagged))


def _flagged(store: Store, flagged: list[checking.Flagged]) -> None:
    if not flagged:
        return
    with st.container(border=True):
        draw.blocks([rig_report.flagged_notes(flagged)])
        form = Form("flag", keep="page")
        number = form.choice("number", "Certificate", [own.number for own in flagged])
        reason = form.text("reason", "Reason for the decision")
        with st.container(horizontal=True):
            withdraw, uphold = (
                st.button("Withdraw it", key=f"withdraw {number}"),
                st.button("Uphold it", key=f"uphold {number}"),
            )
        if withdraw or uphold:
            with form.trying():
                decided = (certifying.withdraw if withdraw else checking.uphold)(
                    store, number, session.person(), reason
                )
                session.finish(decided.message, decided.warnings)


def _void(store: Store, checks: list[RigCheck]) -> None:
    with st.expander("Void a check that was stored by mistake"):
        form = Form(f"void {len(checks)}", keep="page")
        check_id = form.choice("check", "Check", {str(check.id): check.summary for check in reversed(checks)})
        reason = form.text("reason", "Reason for voiding")
        if st.button("Void the check", key=f"void {check_id}"):
            with form.trying():
                decided = checking.void_check(store, int(check_id), session.person(), reason)
                session.finish(decided.message, decided.warnings)


def _add_check(store: Store, names: list[str]) -> None:
    draw.blocks([Heading("Add a check")])
    turn = st.session_state.setdefault("check turn", 0)
    source = upload("A run on the nozzle, with air", f"check file {turn}")
    if source is None:
        return
    form, grid = Form(f"check {source.sha256}"), cells(3)
    rigs = {name: rig for name, (_, rig) in latest_rigs(store).items()}
    with next(grid):
        nozzle = form.choice("nozzle", "Nozzle", names)
    with next(grid):
        rig = rigs.get(form.choice("rig file", "Stored rig", ["", *rigs]), Rig())
    with next(grid):
        form.choice("service", "Service, if the file does not say", ["", *SERVICES])
    keys = ("date", "barometer", *["rig"] * (not rig.name))
    for key in keys:
        with next(grid):
            form.text(key, f"{label(key).capitalize()}, if the file does not say")
    with form.trying():
        facts = [Fact(key, form.values[key], "the form") for key in ("service", *keys) if key in form.values]
        run = read_run(source, Context(rig, facts))
        draw.blocks([rig_report.checks_listing([checking.work_out_check(store, nozzle, run)[1]])])
        if st.button("Store the check", type="primary"):
            checked = checking.store_check(store, nozzle, run, session.person())
            st.session_state["check turn"], st.query_params["rig"] = turn + 1, checked.check.rig
            doubted = [f"The check failed, and puts runs of {listed(checked.models_in_doubt)} in doubt."]
            warnings = doubted * bool(checked.models_in_doubt) + checked.warnings
            session.finish(f"Stored {checked.check.rig}'s {checked.check.summary}.", warnings)
