"""From a serial number to all that stands behind it, and the history of the record."""

from dataclasses import dataclass

from analysis.core.errors import RefusedError
from lab.records.certificates import Certificate, CertificateEntry, find_certificate, frozen
from lab.records.plates import IssuedPlate, issued_plates
from lab.records.production import StoredTest, StoredTypeTest, tests_of, type_tests_of
from lab.records.store import Store


@dataclass(frozen=True)
class Trace:
    """A device's plates, the latest one last, with the certificate of each; and its own tests."""

    serial: str
    plates: list[tuple[IssuedPlate, CertificateEntry, Certificate]]
    tests: list[StoredTest]
    type_tests: list[StoredTypeTest]


@dataclass(frozen=True)
class Event:
    entry: int
    at: str
    by: str
    action: str
    subject: str
    summary: str
    hash: str


def trace(store: Store, serial: str) -> Trace:
    with store.snapshot():
        plates = [
            (issued, entry, frozen(store, entry))
            for issued in issued_plates(store, serial)
            for entry in [find_certificate(store, issued.plate.certificate or "")]
        ]
        tests, type_tests = tests_of(store, serial), type_tests_of(store, serial)
    if not (plates or tests or type_tests):
        raise RefusedError(f'No plate or test is on record for the serial number "{serial}". Check its spelling.')
    return Trace(serial, plates, tests, type_tests)


def history(store: Store, subject: str | None = None, most: int = -1) -> list[Event]:
    """Return the audit trail's entries, the latest one first."""
    where, values = ("WHERE subject = ?", [subject]) if subject is not None else ("", [])
    columns = 'id AS entry, at, person AS "by", action, subject, summary, hash'
    return [
        Event(**row)
        for row in store.rows(f"SELECT {columns} FROM audit {where} ORDER BY id DESC LIMIT ?", *values, most)
    ]
