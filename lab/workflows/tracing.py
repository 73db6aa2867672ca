"""Following a serial number, or the text of a plate's QR code, to all that the record has on that device."""

import re
from collections.abc import Sequence

from analysis.core.errors import RefusedError
from analysis.rating.plate import DRAFT
from lab.readers.source import Source
from lab.records import files
from lab.records.plates import issued_plates
from lab.records.production import StoredTest, StoredTypeTest, tests_of, type_tests_of
from lab.records.runs import runs_of_device
from lab.results.plates import DeviceTest, PlateStanding, Trace
from lab.workflows.access import Lab
from lab.workflows.plate_standing import PlateJudge
from lab.workflows.production import stored_test_certificate
from lab.workflows.type_tests import judge_type_test, type_test_report

# As `Plate.qr_text` writes it.
_QR_TEXT = re.compile(
    rf"(?:Certificate\s+(?P<number>[^\s;]+)|{DRAFT})(?:\s*;\s*serial\s+(?P<serial>.+))?", re.IGNORECASE
)


def trace(lab: Lab, text: str) -> Trace:
    """Follow a serial number or a QR code's text to the device's plates, their certificates, and its own tests."""
    scanned = _QR_TEXT.fullmatch(text.strip())
    if scanned and not scanned["serial"]:
        plate = f"a plate under certificate {scanned['number']}" if scanned["number"] else "a draft plate"
        raise RefusedError(f"This code is of {plate} with no serial number, which is not recorded.", kind="not-found")
    serial = scanned["serial"] if scanned else text
    with lab.open() as store, store.snapshot():
        judge = PlateJudge(store)
        plates = [judge.standing(issued) for issued in issued_plates(store, serial)]
        tests, type_tests = tests_of(store, serial), type_tests_of(store, serial)
        flow_tests = runs_of_device(store, serial)
    warnings = _scan_warnings(scanned["number"], plates, type_tests) if scanned else []
    if not (plates or tests or type_tests or flow_tests):
        advice = " ".join(warnings) or "Check its spelling."
        raise RefusedError(
            f'No plate or test is on record for the serial number "{serial}". {advice}', kind="not-found"
        )
    return Trace(serial, plates, tests, type_tests, flow_tests, warnings)


def _scan_warnings(
    number: str | None, plates: Sequence[PlateStanding], type_tests: Sequence[StoredTypeTest]
) -> list[str]:
    """Warn where the plate that was scanned may not be the one that the device has in use."""
    if number is None:
        return ["The scanned plate is a draft. It is not certified, and may not be fitted."]
    if any(test.number.casefold() == number.casefold() for test in type_tests):
        return []
    matching = [plate for plate in plates if plate.standing.entry.number.casefold() == number.casefold()]
    if not matching:
        return [f"The scanned plate is not on record: this device never got one under {number}."]
    if not any(plate.issued.is_in_use for plate in matching):
        return [f"The scanned plate, under {number}, is no longer in use. {matching[-1].reason}"]
    if len(matching) > 1:
        return [f"This device has had {len(matching)} plates with this code. Compare the marking with the one in use."]
    return []


def file_of(lab: Lab, test: DeviceTest) -> Source:
    """Return the file that a test's readings came from, byte for byte."""
    with lab.open() as store:
        return files.fetch(store, test.sha256, test.file)


def document_of(lab: Lab, test: StoredTest | StoredTypeTest) -> bytes:
    """Return a type test's report, or the certificate of all of a device's production tests, as a PDF."""
    if isinstance(test, StoredTypeTest):
        return type_test_report(judge_type_test(file_of(lab, test), lab))
    return stored_test_certificate(lab, test.result.test.serial)
