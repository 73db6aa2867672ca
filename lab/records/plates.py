"""Plates issued under a certificate, by serial number."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from analysis.core.display import figures
from analysis.core.errors import InputError, RefusedError
from analysis.core.nozzle import Service
from analysis.core.point import serial_key
from analysis.rating.marking import Duty, Marking, mark
from analysis.rating.plate import Plate, plates_for
from lab.records import codec
from lab.records.certificates import CertificateEntry, current_certificate, frozen, list_certificates
from lab.records.standing import Model, load_model
from lab.records.store import Store
from lab.workflows.production import require_no_failed_test


@dataclass(frozen=True)
class IssuedPlate:
    plate: Plate
    issued_by: str
    issued_at: str
    reason: str | None


def _issued(store: Store, column: str, value: object) -> list[IssuedPlate]:
    joined = "plates JOIN audit ON audit.id = entry"
    rows = store.rows(f"SELECT plate, person, at, reason FROM {joined} WHERE {column} = ? ORDER BY plates.id", value)
    return [IssuedPlate(codec.decode(Plate, row["plate"]), row["person"], row["at"], row["reason"]) for row in rows]


def issued_plates(store: Store, serial: str) -> list[IssuedPlate]:
    """Return a device's plates, the first one first."""
    return _issued(store, "device", serial_key(serial))


def plates_under(store: Store, certificate: CertificateEntry) -> list[IssuedPlate]:
    return _issued(store, "certificate_id", certificate.id)


def plates_of_model(
    store: Store, model_name: str, size: str, duties: Mapping[Service, Duty], serials: Sequence[str]
) -> tuple[list[Plate], list[str]]:
    """Return plates from the model's current certificate, or drafts where it has none, and any warnings."""
    model = load_model(store, model_name)
    entry = current_certificate(store, model.name)
    _require_clear(store, entry, serials)
    if entry is None:
        last = list_certificates(store, model.name)[-1:]
        warnings = [f"This is a draft, as {gone.number} no longer stands. {gone.note}" for gone in last]
        return plates_for(mark(model.rate(), size, duties), None, serials), warnings
    marking = mark(frozen(store, entry).result, size, duties)
    if entry.fingerprint == model.fingerprint:
        return plates_for(marking, entry.number, serials), []
    _require_still_backed(model, entry, marking, duties)
    warning = f"The record of {model.name} has changed since {entry.number}, which this plate follows. Certify again."
    return plates_for(marking, entry.number, serials), [warning]


def _require_clear(store: Store, entry: CertificateEntry | None, serials: Sequence[str]) -> None:
    if entry and entry.flagged:
        raise RefusedError(f"No plate under {entry.number}. {entry.note} Withdraw or uphold it.")
    for serial in serials:
        require_no_failed_test(store, serial)


def _require_still_backed(
    model: Model, entry: CertificateEntry, marking: Marking, duties: Mapping[Service, Duty]
) -> None:
    """Refuse a certified capacity that the record, as it now stands, would not give."""
    changed = f"No plate: since {entry.number} was issued the record of {model.name} has changed, and"
    result = model.rate()
    if result.verdict != "pass":
        raise RefusedError(
            f"{changed} it no longer passes. {result.open_checks[0]} Settle that, or withdraw the certificate."
        )
    try:
        now = mark(result, marking.size, duties)
    except (InputError, RefusedError):
        raise RefusedError(f"{changed} it no longer rates {marking.size} at this duty. Certify again.") from None
    for service, certified in marking.services.items():
        if now.services[service].flow < certified.marked_flow:
            raise RefusedError(
                f"{changed} its {service} capacity is now below the certified {figures(certified.marked_capacity)} "
                f"{certified.marked_unit}. Certify again."
            )


def record_plates(store: Store, plates: Sequence[Plate], by: str | None, reason: str | None) -> int:
    """Record certified plates, all or none, and return how many are new. The same plate again is a reprint."""
    model = plates[0].marking.model
    with store.change(by, "issue plates") as change:
        entry = current_certificate(store, model)
        if entry is None or entry.number != plates[0].certificate:
            raise RefusedError(f"No plate: {plates[0].certificate} is no longer the current certificate. Start again.")
        _require_clear(store, entry, [plate.serial or "" for plate in plates])
        new = []
        for plate in plates:
            assert plate.serial
            earlier = issued_plates(store, plate.serial)
            if earlier and earlier[-1].plate.lines == plate.lines:
                continue
            if earlier and not (reason or "").strip():
                last = earlier[-1].plate
                raise RefusedError(
                    f"No plate: {plate.serial} already has another one, for {last.marking.model} {last.marking.size} "
                    f"under {last.certificate}. Check the serial number, or give a reason for replacing that plate."
                )
            change.add(
                "plates",
                serial=plate.serial,
                device=serial_key(plate.serial),
                certificate_id=entry.id,
                plate=codec.encode(plate),
                reason=reason if earlier else None,
            )
            new.append(plate.serial)
        change.subject = model
        change.notes.append(f"Plates under {entry.number}: {', '.join(new)}.")
    return len(new)
