"""Plates issued under a certificate, by serial number."""

from analysis.core.point import serial_key
from analysis.rating.plate import Plate
from lab.records.entries import CertificateEntry, IssuedPlate
from lab.records.formats.plate import StoredPlate
from lab.records.store import Change, Store


def add_plate(change: Change, entry: CertificateEntry, plate: Plate, reason: str | None) -> None:
    assert plate.serial
    change.add(
        "plates",
        serial=plate.serial,
        device=serial_key(plate.serial),
        certificate_id=entry.id,
        plate=StoredPlate.of(plate).text(),
        reason=reason,
    )


def _issued(store: Store, column: str, value: object) -> list[IssuedPlate]:
    rows = store.rows(
        f"SELECT plate, person, at, reason FROM plates JOIN audit ON audit.id = entry WHERE {column} = ? "
        "ORDER BY plates.id",
        value,
    )
    return [
        IssuedPlate(StoredPlate.parse(row["plate"]).value(), row["person"], row["at"], row["reason"]) for row in rows
    ]


def issued_plates(store: Store, serial: str) -> list[IssuedPlate]:
    """Return a device's plates, the first one first."""
    return _issued(store, "device", serial_key(serial))


def plates_under(store: Store, certificate: CertificateEntry) -> list[IssuedPlate]:
    return _issued(store, "certificate_id", certificate.id)
