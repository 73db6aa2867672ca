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


def _issued(store: Store, condition: str, value: object) -> list[IssuedPlate]:
    rows = store.rows(  # a plate that is being stored has no audit entry yet
        f"SELECT plate, person, at, reason FROM plates LEFT JOIN audit ON audit.id = entry WHERE {condition} "
        "ORDER BY plates.id",
        value,
    )
    return [
        IssuedPlate(StoredPlate.parse(row["plate"]).value(), row["person"], row["at"], row["reason"]) for row in rows
    ]


def issued_plates(store: Store, serial: str) -> list[IssuedPlate]:
    """Return a device's plates, the first one first."""
    return _issued(store, "device = ?", serial_key(serial))


def plates_under(store: Store, certificate: CertificateEntry) -> list[IssuedPlate]:
    return _issued(store, "certificate_id = ?", certificate.id)


def plates_in_use(store: Store, certificate: CertificateEntry) -> list[IssuedPlate]:
    """Return a certificate's plates, but for those that a later one has replaced."""
    replaced = "SELECT 1 FROM plates AS later WHERE later.device = plates.device AND later.id > plates.id"
    return _issued(store, f"certificate_id = ? AND NOT EXISTS ({replaced})", certificate.id)


def has_plates(store: Store, model: str) -> bool:
    of_model = "SELECT id FROM certificates WHERE model = ?"
    return bool(store.row(f"SELECT 1 FROM plates WHERE certificate_id IN ({of_model}) LIMIT 1", model))


def add_overstated_count(change: Change, model: str, count: int) -> None:
    change.add("overstated_counts", model=model, plates=count)


def overstated_count(store: Store, model: str) -> int:
    row = store.row("SELECT plates FROM overstated_counts WHERE model = ? ORDER BY id DESC LIMIT 1", model)
    return row["plates"] if row else 0


def overstated_counts(store: Store) -> dict[str, int]:
    """Return the number of overstated plates of each model that has any, as its last change left it."""
    latest = "SELECT max(id) FROM overstated_counts GROUP BY model"
    rows = store.rows(f"SELECT model, plates FROM overstated_counts WHERE id IN ({latest}) AND plates ORDER BY model")
    return {row["model"]: row["plates"] for row in rows}
