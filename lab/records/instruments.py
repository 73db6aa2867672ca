"""The register of instruments, the days on which runs used them, and what their calibrations did to certificates."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

from analysis.core.errors import InputError
from analysis.core.remedies import Remedy
from analysis.rig.calibration import Calibration, Register
from lab.readers.descriptions.calibration import DIMENSIONS
from lab.readers.descriptions.stated_uncertainty import parse_uncertainty
from lab.records.entries import CertificateEntry
from lab.records.formats.base import read_list
from lab.records.store import LARGEST_ID, Change, Record, Store

_CALIBRATIONS = """
    SELECT calibrations.*, person, at, reason FROM calibrations
    LEFT JOIN audit ON audit.id = calibrations.entry
    LEFT JOIN voided_calibrations ON calibration_id = calibrations.id
"""
_FLAGS = """
    SELECT instrument_flags.id, calibration_id, runs, person, at, reason FROM instrument_flags
    LEFT JOIN instrument_upholdings ON flag_id = instrument_flags.id
    LEFT JOIN audit ON audit.id = instrument_upholdings.entry
    WHERE certificate_id = ? ORDER BY instrument_flags.id
"""


@dataclass(frozen=True)
class StoredCalibration:
    """`voided` is the reason for which it no longer stands."""

    calibration: Calibration
    stored_by: str
    stored_at: str
    voided: str | None


@dataclass(frozen=True)
class InstrumentFlag:
    """An out-of-tolerance finding against some of a certificate's runs. `reason` is that for upholding it."""

    id: int
    calibration_id: int
    run_ids: tuple[int, ...]
    upheld_by: str | None
    upheld_at: str | None
    reason: str | None


def add_calibration(change: Change, calibration: Calibration) -> int:
    return change.add(
        "calibrations",
        serial=calibration.serial,
        description=calibration.description,
        measures=calibration.measures,
        date=calibration.date,
        due=calibration.due,
        certificate=calibration.certificate,
        uncertainty=json.dumps(calibration.uncertainty.terms),
        coverage_factor=float(calibration.uncertainty.coverage_factor),
        as_found=calibration.as_found,
    )


def add_voiding(change: Change, calibration_id: int, reason: str) -> None:
    change.add("voided_calibrations", calibration_id=calibration_id, reason=reason)


def _calibration(row: Record) -> Calibration:
    terms = read_list(row["uncertainty"])
    return Calibration(
        serial=row["serial"],
        description=row["description"],
        measures=row["measures"],
        date=row["date"],
        due=row["due"],
        certificate=row["certificate"],
        uncertainty=parse_uncertainty(terms, row["coverage_factor"], DIMENSIONS[row["measures"]]),
        as_found=row["as_found"],
        id=row["id"],
    )


def _stored(row: Record) -> StoredCalibration:
    return StoredCalibration(_calibration(row), row["person"], row["at"], row["reason"])


def every_calibration(store: Store) -> list[StoredCalibration]:
    """Return the calibrations, the voided ones too."""
    return [_stored(row) for row in store.rows(f"{_CALIBRATIONS} ORDER BY calibrations.id")]


def stored_calibration(store: Store, calibration_id: int) -> StoredCalibration:
    query = f"{_CALIBRATIONS} WHERE calibrations.id = ?"
    row = store.row(query, calibration_id) if abs(calibration_id) <= LARGEST_ID else None
    if row is None:
        raise InputError(
            f"{store.path}: there is no calibration {calibration_id} in it. {Remedy.LIST_CALIBRATIONS}",
            kind="unknown",
        )
    return _stored(row)


def stored_register(store: Store) -> Register:
    """Return the calibrations that stand, which are those that nobody has voided."""
    return Register([stored.calibration for stored in every_calibration(store) if stored.voided is None])


def add_flag(change: Change, entry: CertificateEntry, calibration_id: int, run_ids: Sequence[int]) -> None:
    change.add("instrument_flags", certificate_id=entry.id, calibration_id=calibration_id, runs=json.dumps(run_ids))


def add_upholding(change: Change, flag: InstrumentFlag, reason: str) -> None:
    change.add("instrument_upholdings", flag_id=flag.id, reason=reason)


def has_flags(store: Store) -> bool:
    return bool(store.row("SELECT 1 FROM instrument_flags LIMIT 1"))


def flags_of(store: Store, entry: CertificateEntry) -> list[InstrumentFlag]:
    return [
        InstrumentFlag(
            row["id"], row["calibration_id"], read_list(row["runs"]), row["person"], row["at"], row["reason"]
        )
        for row in store.rows(_FLAGS, entry.id)
    ]


def note_facts(change: Change, entry: CertificateEntry, have_changed: bool) -> None:
    """Note whether a certificate's table of instruments is out of date, so that its standing stays quick."""
    if have_changed != facts_have_changed(change.store, entry):
        change.add("instrument_changes", certificate_id=entry.id, have_changed=int(have_changed))


def facts_have_changed(store: Store, entry: CertificateEntry) -> bool:
    row = store.row("SELECT have_changed FROM instrument_changes WHERE certificate_id = ? ORDER BY id DESC", entry.id)
    return bool(row and row["have_changed"])
