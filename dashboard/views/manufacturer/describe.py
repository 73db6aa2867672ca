"""Describing a family, or changing its description."""

from typing import Any, get_args

import streamlit as st

from analysis.core.curve import Kind
from analysis.core.errors import InputError
from analysis.core.nozzle import SERVICES, Service
from analysis.core.units import quantity
from dashboard import navigation, session
from dashboard.widgets import draw
from dashboard.widgets.forms import Form, cells, flat
from lab.documents.blocks import Heading
from lab.documents.record_report import import_summary
from lab.readers.descriptions.family_file import TEST_FACTS
from lab.readers.tables.names import label
from lab.results.record import Imported
from lab.workflows.importing import describe_family, description_keys
from lab.workflows.models import list_families

_NEW = "A new family"
_METHODS = {
    "family": "One curve for all sizes: 3 sizes × 3 devices",
    "individual": "A curve for each size: 4 devices each",
    "flow-curve": "Flow curve through part lift: 1 device a size",
    "manhole": "Manhole cover: calculated, no test",
}


def show() -> None:
    draw.title("Describe a family", about="A change is stored as a new revision. Type each quantity with its unit.")
    stored = [family.model for family in list_families(session.lab())]
    name = navigation.choose("Family", "edit", [_NEW, *stored], strict=True) if stored else _NEW
    revision, start = _starting_point(name)
    form, us = Form(f"family {name} {revision}", start), session.display().system == "us"
    grid = cells(3)
    with next(grid):
        form.text("manufacturer", "Manufacturer")
    with next(grid):
        form.text("model", "Model", disabled=bool(revision))
    with next(grid):
        kind = form.choice("kind", "Kind", get_args(Kind))
    with next(grid):
        method = form.choice("method", "Rating method", _METHODS)
    with next(grid):
        form.choice(
            "units",
            "Rated in",
            {"us": "SCFH, by Eq. 4A", "metric": "Nm³/h, by Eq. 4B"},
            "This goes on certificates and plates.",
        )
    if method in ("family", "individual"):
        with next(grid):
            form.choice(
                "fit_degree",
                "Degree of the K curve",
                {"": "The usual", "0": "0", "1": "1", "2": "2"},
                "Choose it before testing.",
            )
    draw.blocks([Heading("Services")])
    services = [
        service
        for service in SERVICES
        if _service(form, service, kind, method, us, default=not revision and service == "pressure")
    ]
    count = _sizes(form, services, us, start.get("count", 3))
    _facts(form)
    if st.button("Store the family", type="primary"):
        with form.trying():
            imported = _store(form, services, count, method, revision)
            st.session_state.pop(f"begun {name}")
            form.forget()
            session.announce(import_summary(imported), imported.warnings)
            navigation.go("family", model=imported.model, view="Test plan")
    if revision and st.button("Discard my changes, and load it again"):
        st.session_state.pop(f"begun {name}")
        form.forget()
        st.rerun()


def _starting_point(name: str) -> tuple[int, dict[str, Any]]:
    """Return the revision that this person began from, which stays the same while others store theirs."""
    if f"begun {name}" not in st.session_state:
        revision, start = 0, dict[str, Any]()
        if name != _NEW:
            keys, revision = description_keys(session.lab(), name)
            sizes = {f"sizes[{number}]": size for number, size in enumerate(keys.pop("sizes"), 1)}
            start = flat(keys | sizes) | {"count": len(sizes)}
            for service in (service for service in SERVICES if service in keys):
                low, high = keys[service].get("design_range") or keys[service]["set_range"]
                start |= {service: True, f"{service}.low": low, f"{service}.high": high}
        st.session_state[f"begun {name}"] = (revision, start)
    begun: tuple[int, dict[str, Any]] = st.session_state[f"begun {name}"]
    return begun


def _service(form: Form, service: Service, kind: str, method: str, us: bool, default: bool) -> bool:
    ticked = default or bool(form.start.get(service))
    ticked = st.checkbox(f"It relieves {service}", ticked, key=f"{form.name}/{service}", persist_state="session")
    form.slot(service, f"It relieves {service}")
    if not ticked:
        return False
    what, grid = f"set {service}" if method == "flow-curve" else f"flowing {service}", cells(3)
    with next(grid):
        form.text(f"{service}.low", f"Lowest {what}", "4 inH2O" if us else "10 mbarg")
    with next(grid):
        form.text(f"{service}.high", f"Highest {what}", "40 inH2O" if us else "100 mbarg")
    if kind != "open":
        with next(grid):
            form.text(f"{service}.full_lift_overpressure", f"Overpressure at full lift, on {service}", "10 %")
    if method == "manhole" or f"{service}.full_lift_evidence" in form.start:
        form.text(f"{service}.full_lift_evidence", f"Evidence of full lift on {service}, if below 70 %", "Report 12")
    return True


def _range_key(method: str) -> str:
    return "set_range" if method == "flow-curve" else "design_range"


def _sizes(form: Form, services: list[Service], us: bool, start: int) -> int:
    draw.blocks([Heading("Sizes")])
    count = st.number_input(
        "Number of sizes", 1, 100, start, key=f"{form.name}/count", width=200, persist_state="session"
    )
    for number in range(1, count + 1):
        grid = cells(2 + len(services))
        with next(grid):
            form.text(f"sizes[{number}].name", f"Size {number}", "2 in" if us else "DN50")
        for service in services:
            with next(grid):
                form.text(
                    f"sizes[{number}].{service}_area",
                    f"Flow area {number}, {service}",
                    "3.356 in2" if us else "21.65 cm2",
                    "The minimum flow area.",
                )
        with next(grid):
            form.text(f"sizes[{number}].inlet", f"Inlet {number}, if the name is no pipe size")
    return count


def _facts(form: Form) -> None:
    draw.blocks([Heading("For the certificate")])
    st.caption("These can wait until the family is certified.")
    for cell, key in zip(cells(3), TEST_FACTS, strict=False):
        with cell:
            form.text(f"test.{key}", label(key).capitalize(), "None" if key.endswith("piping") else "")
    with st.expander("A test gas other than air"):
        fields = {
            "name": "nitrogen",
            "molar_mass": "28.0134",
            "heat_capacity_ratio": "1.4",
            "compressibility": "1",
            "viscosity": "17.6 uPa.s",
        }
        for cell, (key, example) in zip(cells(3), fields.items(), strict=False):
            with cell:
                form.text(f"gas.{key}", f"Gas: {label(key)}", example)


def _store(form: Form, services: list[Service], count: int, method: str, revision: int) -> Imported:
    """Store the form as a family file's keys, and attach each fault of that file to the field that it came from."""
    keys, fields, ends = form.nested(), dict[str, str](), dict[str, str]()
    for service in services:
        section = keys.setdefault(service, {})
        section[_range_key(method)] = [section.pop(end) for end in ("low", "high") if end in section]
        fields[f"{service}.{_range_key(method)}"] = f"{service}.high"
        ends |= _faults_of_ends(form, service)
    rows = {row: keys.pop(f"sizes[{row}]", {}) for row in range(1, count + 1)}
    sizes = {row: size for row, size in rows.items() if size} or {1: {}}  # empty rows are left out
    for position, row in enumerate(sizes, 1):
        fields |= {key.replace(f"[{row}]", f"[{position}]"): key for key in form.labels if f"[{row}]" in key}
    try:
        return describe_family(session.lab(), session.actor(), keys | {"sizes": list(sizes.values())}, revision)
    except InputError as error:
        faults = {fields.get(key, key): cause for key, cause in error.faults.items()}
        explained = {f"{key.partition('.')[0]}.high" for key in ends}
        raise InputError(str(error), {key: faults[key] for key in faults.keys() - explained} | ends) from None


def _faults_of_ends(form: Form, service: Service) -> dict[str, str]:
    """A file gives a range in one key, so its fault does not say which end is wrong."""
    faults = {}
    for key in (f"{service}.low", f"{service}.high"):
        try:
            quantity(form.values.get(key, ""), "pressure")
        except InputError as error:
            faults[key] = str(error) if key in form.values else "this is missing. Give it a value."
    return faults
