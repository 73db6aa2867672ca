"""A family's plates: the marking, a preview, and the files for an engraver."""

import re
from dataclasses import replace

import streamlit as st

from analysis.core.display import counted, figures
from analysis.core.errors import RefusedError
from analysis.core.nozzle import Service
from analysis.rating.marking import Duty
from analysis.rating.result import FamilyRating
from dashboard import session
from dashboard.widgets import draw
from dashboard.widgets.forms import Form, cells, download
from dashboard.widgets.standing_view import show_standing
from lab.documents.blocks import Notes
from lab.documents.plate_layout import USUAL_SIZE
from lab.documents.plate_report import FORMATS, batch_summary, plate_blocks
from lab.documents.saving import one_download, safe_name
from lab.results.certificates import Standing
from lab.workflows.access import Actor
from lab.workflows.certificates import register
from lab.workflows.overstated import overstated_plates, plate_sentences
from lab.workflows.plates import PlateRequest, make_plates, preview_plate


def show(result: FamilyRating) -> None:
    model = result.family.model
    standings = register(session.lab(), model)
    standing = standings[-1] if standings else None
    if standing:
        show_standing(standing)
    _show_overstated(model)
    form = Form(f"plate {model}", {"plate size": USUAL_SIZE})
    fields, preview = st.columns(2, gap="large")
    with fields:
        request = _ask(form, result)
    with preview, form.trying(skip_empty=True):
        if any(duty.setting or duty.relieving for duty in request.duties.values()):
            _preview_or_refuse(model, request, standing)
        else:
            draw.notice("Give a setting and the pressure at which the capacity is stated, and the plate appears here.")


def _show_overstated(model: str) -> None:
    found = overstated_plates(session.lab(), model)
    with st.container():  # always there, so that the form keeps its place
        if found:
            remedy = "Tell the owners, and issue each device a new plate, with a reason."
            draw.notice(f"{model} has {counted(len(found), 'overstated plate')}. {remedy}", "fail")
            draw.blocks([Notes("Serial numbers and figures", plate_sentences(found))])


def _ask(form: Form, result: FamilyRating) -> PlateRequest:
    family = result.family
    size = form.choice("size", "Size", [size.name for size in family.sizes])
    duties = {service: _ask_duty(form, result, service) for service in family.size(size).areas}
    typed = form.text("serial", "Serial numbers", "A-001..A-020, B-7")
    grid = cells(2)
    with next(grid):
        ending = form.choice("format", "Format", {ending: ending[1:].upper() for ending in FORMATS})
    with next(grid):
        plate_size = form.text("plate size", "Plate size")
    return PlateRequest(
        size,
        duties,
        serials=[text for text in re.split(r"[,;]", typed) if text.strip()],
        file_name=safe_name(f"{family.model} {size}") + ending,
        plate_size=plate_size,
        reason=form.text("reason", "Reason, if a device gets another plate"),
    )


def _ask_duty(form: Form, result: FamilyRating, service: Service) -> Duty:
    design, unit = result.family.designs[service], result.display.unit("pressure")

    def example(pressure_pa: float) -> str:
        return f"{figures(unit.from_si(pressure_pa), 3)} {unit.symbol}"

    grid, setting = cells(2), None
    if result.family.kind != "open":
        with next(grid):
            setting = form.text(f"set {service}", f"Set {service}", example(design.low))
    with next(grid):
        relieving = form.text(f"relieving {service}", f"Relieving {service}", example(design.full_lift(design.low)))
    return Duty(setting, relieving)


def _preview_or_refuse(model: str, request: PlateRequest, standing: Standing | None) -> None:
    """The certificate's standing is at the top of the page, so a refusal does not repeat it."""
    try:
        _preview_and_make(model, request, standing)
    except RefusedError as refusal:
        if refusal.kind != "not-reliable":
            raise
        draw.notice(f"No plate can be made for {request.size}, for the reason above.", "fail")


def _preview_and_make(model: str, request: PlateRequest, standing: Standing | None) -> None:
    preview = preview_plate(session.lab(), model, replace(request, file_name="preview.svg"))
    (plate,), (image,) = preview.plates, preview.files.values()
    if preview.alarm:
        draw.notice(preview.alarm, "fail")
    st.image(image.decode(), width="stretch")
    with st.expander("The marking, as text"):
        draw.blocks(plate_blocks(plate))
    shown_above = standing.sentence if standing else None
    draw.warnings(warning for warning in preview.warnings if warning not in (shown_above, preview.alarm))
    if not plate.certificate:
        draw.notice(f"{model} has no current certificate, so this plate is a draft.", "incomplete")
    elif not request.serials:
        draw.notice("Give the serial numbers to issue plates. Without one, a plate is not recorded.")
    if st.button("Issue the plates" if plate.certificate and request.serials else "Make the file", type="primary"):
        batch = make_plates(session.lab(), Actor.if_named(session.person()), model, request, stored=True)
        st.session_state["plates made"] = (request, plate, batch)
    made_for, made_plate, batch = st.session_state.get("plates made", (None, None, None))
    if (made_for, made_plate) == (request, plate):
        draw.notice(batch_summary(batch), "pass")
        download("Download the plates", *one_download(request.file_name or "", batch.files))
