"""The register of instruments, in tables for people."""

from analysis.core.point import serial_key
from lab.documents.blocks import Block, Heading, Listing, Notes, Paragraph
from lab.documents.rig_report import flagged_notes
from lab.records.instruments import StoredCalibration
from lab.results.instruments import CalibrationOutcome, DueStatus, InstrumentOverview, RegisteredInstrument

_STATUS_WORDS: dict[DueStatus, str] = {
    "in-date": "in date",
    "due-soon": "due soon",
    "overdue": "OVERDUE",
    "off-rig": "taken off its rig",
}


def _instrument_row(instrument: RegisteredInstrument) -> dict[str, str]:
    return {
        "Serial number": instrument.latest.serial,
        "Description": instrument.latest.description,
        "Measures": instrument.latest.measures,
        "Rigs": ", ".join(instrument.rigs),
        "Due": instrument.latest.due,
        "Status": _STATUS_WORDS[instrument.status],
    }


def _calibration_row(stored: StoredCalibration) -> dict[str, str]:
    calibration = stored.calibration
    return {
        "Calibration": str(calibration.id),
        "Serial number": calibration.serial,
        "Date": calibration.date,
        "Due": calibration.due,
        "Certificate": calibration.certificate,
        "Uncertainty": calibration.uncertainty.text,
        "As found": "in tolerance" if calibration.is_good else "OUT OF TOLERANCE",
        "Voided because": stored.voided or "",
    }


def register_blocks(overview: InstrumentOverview) -> list[Block]:
    blocks: list[Block] = [] if overview.calibrations else [Paragraph("No calibration is on record.")]
    in_order = sorted(
        overview.calibrations, key=lambda stored: (serial_key(stored.calibration.serial), stored.calibration.date)
    )
    return [
        *blocks,
        Notes("Overdue or falling due", overview.falling_due),
        Listing.of("Register", map(_instrument_row, overview.instruments)),
        Listing.of("Calibrations", map(_calibration_row, in_order)),
        flagged_notes(overview.flagged),
        Notes("Warnings", overview.warnings),
    ]


def doubt_notes(outcome: CalibrationOutcome) -> list[Notes]:
    checks = [f"{check.rig}'s {check.summary}." for check in outcome.checks_in_doubt]
    return [
        Notes("Models with runs in doubt", outcome.models_in_doubt),
        Notes("Rig checks that used it: void or repeat each", checks),
        flagged_notes(outcome.flagged),
    ]


def calibration_blocks(outcome: CalibrationOutcome) -> list[Block]:
    calibration = outcome.stored.calibration
    return [
        Heading(f"{calibration.serial}, {calibration.description}", "pass" if calibration.is_good else "fail"),
        Listing.of("Recorded", [_calibration_row(outcome.stored)]),
        *doubt_notes(outcome),
        Notes("Warnings", outcome.warnings),
    ]
