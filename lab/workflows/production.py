"""Production tests: judging a batch, storing it, and its test certificates. A device that failed gets no plate.

A retest is added, and the first result stays.
"""

import logging
from collections.abc import Sequence
from dataclasses import replace
from math import isclose

from analysis.core.errors import RefusedError
from analysis.core.nozzle import SERVICES, Service
from analysis.core.point import serial_key
from analysis.production.bench import BenchResult, BenchTest, judge
from lab.documents.production_report import device_certificates, require_printable, stored_summary
from lab.readers.descriptions.bench_file import read_batch, read_rules
from lab.readers.source import Source
from lab.records.plates import plate_in_use
from lab.records.production import StoredTest, add_test, tests_of
from lab.records.store import Store
from lab.results.production import DeviceTests, DraftTest, JudgedBatch, StoredBatch
from lab.workflows.access import Actor, Lab
from lab.workflows.type_test_failures import type_test_failure

_SAME_READING = 1e-4  # readings within this fraction are one reading, saved with other digits or in another unit

_log = logging.getLogger(__name__)


def judge_batch(source: Source, rules_name: str, tolerance_percent: str | None = None) -> JudgedBatch:
    """Judge each device in a batch's file, by "sy0511" or by "trade" with its tolerance."""
    rules = read_rules(rules_name, tolerance_percent)
    tests, warnings = read_batch(source, rules)
    return JudgedBatch(source, [judge(test, rules) for test in tests], warnings)


def store_batch(lab: Lab, by: Actor, batch: JudgedBatch, will_print: bool = False) -> StoredBatch:
    """Store the tests that are not on record yet.

    With `will_print`, a batch whose test certificates could not be printed is refused, and nothing is stored.
    """

    if will_print:
        require_printable(batch, by.name)
    with lab.open(create=True) as store, store.change(by.name, "test production") as change:
        new_results, warnings = _new_results(store, batch)
        for result in new_results:
            add_test(change, batch.source, result)
            if result.verdict == "fail" and plate_in_use(store, result.test.serial):
                warnings.append(f"{result.test.serial} failed, and has a plate already. Hold the device.")
        stored = StoredBatch(batch.source.name, len(new_results), warnings)
        change.notes.append(stored_summary(stored))
    _log.info("Stored %d of the %d tests in %s", stored.new_tests, len(batch.results), stored.file_name)
    return stored


def held_against_record(lab: Lab, batch: JudgedBatch) -> JudgedBatch:
    """Return a batch with the stored tests that would decide its devices' certificates, where they say otherwise."""
    overruling: dict[tuple[str, Service], BenchResult] = {}
    with lab.open() as store, store.snapshot():
        new_results, _ = _new_results(store, batch)
        new = {_key(result): result for result in new_results}
        own = {_key(result): result.verdict for result in batch.results}
        for serial in batch.by_device:
            for stored in _deciding(tests_of(store, serial)):
                key, verdict = _key(stored.result), stored.result.verdict
                is_replaced = key in new and (new[key].verdict != "incomplete" or verdict == "incomplete")
                if not is_replaced and verdict != own.get(key, "pass"):
                    overruling[key] = stored.result
    return replace(batch, overruling=overruling)


def _key(result: BenchResult) -> tuple[str, Service]:
    return serial_key(result.test.serial), result.test.service


def is_on_record(lab: Lab, batch: JudgedBatch) -> bool:
    """Return whether storing this batch would add nothing."""
    with lab.open() as store, store.snapshot():
        new_results, _ = _new_results(store, batch)
    return not new_results


def make_test_certificates(batch: JudgedBatch, file_name: str, lab: Lab | None = None) -> dict[str, bytes]:
    """Return a PDF for each device of a batch, by file name.

    If the batch is on record in `lab`, each covers all of the device's stored tests. Otherwise they are drafts.
    """
    if lab is not None and is_on_record(lab, batch):
        with lab.open() as store, store.snapshot():
            devices = [_stored_device(store, serial) for serial in batch.by_device]
    else:
        devices = [_draft_device(batch.source, results) for results in batch.by_device.values()]
    return device_certificates(devices, file_name)


def stored_test_certificate(lab: Lab, serial: str) -> bytes:
    """Return the PDF that covers all of a device's stored production tests."""
    with lab.open() as store, store.snapshot():
        device = _stored_device(store, serial)
    (pdf,) = device_certificates([device], "test.pdf").values()
    return pdf


def require_no_failed_test(store: Store, serial: str) -> None:
    """Refuse a plate for a device whose latest production test of either service, or latest type test, failed."""

    for test in _deciding(tests_of(store, serial)):
        result = test.result
        if result.verdict == "fail":
            cause = next(check.message for check in result.checks if check.status == "fail")
            raise RefusedError(
                f"No plate: {serial} failed its latest production test on {result.test.service}. {cause}",
                kind="not-passed",
            )
    if failure := type_test_failure(store, serial):
        raise RefusedError(f"No plate: {failure}", kind="not-passed")


def _deciding(tests: Sequence[StoredTest]) -> list[StoredTest]:
    """Return the latest test of each service. An incomplete one neither clears a failure nor undoes a pass."""
    deciding = []
    for service in SERVICES:
        of_service = [test for test in tests if test.result.test.service == service]
        complete = [test for test in of_service if test.result.verdict != "incomplete"]
        if complete:
            deciding.append(complete[-1])
        elif of_service:
            deciding.append(of_service[-1])
    return deciding


def _new_results(store: Store, batch: JudgedBatch) -> tuple[list[BenchResult], list[str]]:
    """Return the results to store, and a warning for each one that would clear a failure with old readings."""

    new_results = []
    warnings = []
    for result in batch.results:
        serial, service = result.test.serial, result.test.service
        earlier = [test for test in tests_of(store, serial) if test.result.test.service == service]
        if _clears_failure_with_old_readings(result, earlier):
            warnings.append(
                f"{serial} still stands as failed on {service}: these readings are on record, and only new ones "
                "clear a failure. Test it again."
            )
        elif not _is_stored(result, batch.source, earlier):
            new_results.append(result)
    return new_results, warnings


def _clears_failure_with_old_readings(result: BenchResult, earlier: Sequence[StoredTest]) -> bool:
    stands_as_failed = any(test.result.verdict == "fail" for test in _deciding(earlier))
    is_old = any(_same_readings(result.test, test.result.test) for test in earlier)
    return stands_as_failed and result.verdict == "pass" and is_old


def _same_readings(first: BenchTest, second: BenchTest) -> bool:
    """The order of a file's rows does not make a new test."""
    for ones, others in ((first.openings, second.openings), (first.leaks, second.leaks)):
        if len(ones) != len(others):
            return False
        pairs = zip(sorted(ones), sorted(others), strict=True)
        if not all(isclose(one, other, rel_tol=_SAME_READING) for one, other in pairs):
            return False
    return True


def _is_stored(result: BenchResult, source: Source, earlier: Sequence[StoredTest]) -> bool:
    """Return whether the same readings, under the same rules, came from this file or are the latest on record.

    From another file, a repeat of an older test is a new test: a device can fail twice in the same way.
    """
    candidates = [test for test in earlier if test.sha256 == source.sha256 or test is earlier[-1]]
    return any(test.result.test == result.test and test.result.rules == result.rules for test in candidates)


def _stored_device(store: Store, serial: str) -> DeviceTests:

    tests = tests_of(store, serial)
    deciding = _deciding(tests)
    return DeviceTests(tests[-1].result.test.serial, deciding, others=[test for test in tests if test not in deciding])


def _draft_device(source: Source, results: Sequence[BenchResult]) -> DeviceTests:
    in_order = sorted(results, key=lambda result: SERVICES.index(result.test.service))
    drafts = [DraftTest(result, source.name, source.sha256) for result in in_order]
    return DeviceTests(results[-1].test.serial, drafts, others=[])
