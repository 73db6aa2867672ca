"""Jobs on the record as a whole: tracing a serial number, reading the history, and backing it up."""

from dataclasses import replace
from pathlib import Path

from analysis.core.errors import InputError, RefusedError
from lab.documents.saving import require_writable
from lab.records import certificates
from lab.records.backup import copy_database
from lab.records.entries import Event
from lab.records.families import stored_family
from lab.records.history import events
from lab.records.plates import issued_plates
from lab.records.production import tests_of, type_tests_of
from lab.records.store import Store
from lab.results.certificates import Trace, TracedPlate
from lab.workflows.access import Lab
from lab.workflows.models import load_model
from lab.workflows.plate_checks import check_marking
from lab.workflows.standing import standing_of


def trace(lab: Lab, serial: str) -> Trace:
    """Follow a serial number to its plates, their certificates, and its own tests."""
    with lab.open() as store, store.snapshot():
        plates = []
        for issued in issued_plates(store, serial):
            entry = certificates.find_certificate(store, issued.plate.certificate or "")
            plates.append(TracedPlate(issued, standing_of(store, entry), certificates.frozen(store, entry)))
        if plates:
            plates[-1] = _held_against_the_rating(store, plates[-1])
        tests, type_tests = tests_of(store, serial), type_tests_of(store, serial)
    if not (plates or tests or type_tests):
        raise RefusedError(
            f'No plate or test is on record for the serial number "{serial}". Check its spelling.', kind="not-found"
        )
    return Trace(serial, plates, tests, type_tests)


def _held_against_the_rating(store: Store, traced: TracedPlate) -> TracedPlate:
    model, marking = load_model(store, traced.standing.entry.model), traced.issued.plate.marking
    overstated = check_marking(marking, traced.certificate, model.designs, model.rate())
    redesigned = model.designs.redesigned_since(traced.certificate.family_revision)
    return replace(traced, overstated=tuple(overstated), earlier_design=redesigned.get(marking.size))


def history(lab: Lab, model: str | None = None) -> list[Event]:
    """Return the audit trail's entries, all or one model's, the latest one first."""
    with lab.open() as store:
        return events(store, stored_family(store, model).family.model if model else None)


def history_page(lab: Lab, page: int, page_size: int) -> list[Event]:
    """Return one page of the audit trail. Page 1 has the latest entries."""
    with lab.open() as store:
        return events(store, most=page_size, skip=(page - 1) * page_size)


def latest_entry(lab: Lab) -> tuple[int, str]:
    """Return the number and the hash of the audit trail's last entry. They change whenever the record does."""
    with lab.open() as store:
        return store.head()


def back_up(lab: Lab, target: Path) -> tuple[int, str]:
    """Copy the database, and return the number and hash of the copy's last audit entry."""
    if target.is_file():
        raise InputError(
            f"{target}: it exists already, and was left as it is. Give each backup its own name.", kind="unwritable"
        )
    require_writable(target)
    with lab.open_as_is() as store, store.snapshot():
        head = store.head()
        copy_database(store.db.conn, target)
    return head
