"""A family's plates: the marking, a preview, and the files for an engraver."""

import re

import streamlit as st

from analysis.core.display import figures
from analysis.rating.marking import Duty
from analysis.rating.rate import FamilyRating
from dashboard import session
from dashboard.widgets import draw
from dashboard.widgets.forms import Form, cells, download
from lab.documents.plate_files import plate_files
from lab.documents.plate_layout import USUAL_SIZE, read_plate_size
from lab.documents.plate_report import FORMATS, made_summary, plate_blocks
from lab.documents.saving import one_download, safe_name
from lab.records.plates import plates_of_model
from lab.records.store import Store
from lab.workflows.plates import Order, make_stored_plates, read_serials


def show(store: Store, result: FamilyRating) -> None:
    family, display = result.family, result.display
    form = Form(f"plate {family.model}", {"plate size": USUAL_SIZE})
    fields, preview = st.columns(2, gap="large")
    with fields:
        size = form.choice("size", "Size", [size.name for size in family.sizes])
        duties = {}
        for service in family.size(size).areas:
            design, grid = family.designs[service], cells(2)
            examples = (
                f"{figures(display.value(p, 'pressure'), 3)} {display.unit('pressure').symbol}"
                for p in (design.low, design.full_lift(design.low))
            )
            setting, relieving = None, None
            with next(grid):
                setting = (
                    form.text(f"set {service}", f"Set {service}", next(examples)) if family.kind != "open" else None
                )
            with next(grid):
                relieving = form.text(f"relieving {service}", f"Relieving {service}", next(examples))
            duties[service] = Duty(setting, relieving)
        serials = [
            text
            for text in re.split(r"[,;]", form.text("serial", "Serial numbers", "A-001..A-020, B-7"))
            if text.strip()
        ]
        grid = cells(2)
        with next(grid):
            ending = form.choice("format", "Format", {ending: ending[1:].upper() for ending in FORMATS})
        with next(grid):
            plate_size = form.text("plate size", "Plate size")
        reason = form.text("reason", "Reason, if a device gets another plate")
    with preview, form.trying(skip_empty=True):
        if not any(duty.setting or duty.relieving for duty in duties.values()):
            draw.notice("Give a setting and the pressure at which the capacity is stated, and the plate appears here.")
            return
        plates, warnings = plates_of_model(store, family.model, size, duties, read_serials(serials)[:1])
        (image,) = plate_files(plates, "preview.svg", read_plate_size(plate_size or USUAL_SIZE)).values()
        st.image(image.decode(), width="stretch")
        with st.expander("The marking, as text"):
            draw.blocks(plate_blocks(plates[0]))
        draw.warnings([*plates[0].marking.warnings, *warnings])
        if not plates[0].certificate:
            draw.notice(f"{family.model} has no current certificate, so this plate is a draft.", "incomplete")
        elif not serials:
            draw.notice("Give the serial numbers to issue plates. Without one, a plate is not recorded.")
        name = f"{safe_name(f'{family.model} {size}')}{ending}"
        order = Order(size, duties, serials, name, plate_size, session.person(), reason)
        if st.button("Issue the plates" if plates[0].certificate and serials else "Make the file", type="primary"):
            st.session_state["made"] = (order, plates, make_stored_plates(store, family.model, order))
        if (kept := st.session_state.get("made")) and kept[:2] == (order, plates):
            draw.notice(made_summary(kept[2]), "pass")
            download("Download the plates", *one_download(name, kept[2].files))
