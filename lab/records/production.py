"""Production tests and type tests, by serial number. A retest is added, and the first result stays."""

from collections.abc import Sequence
from dataclasses import dataclass

from analysis.core.display import counted
from analysis.core.errors import RefusedError
from analysis.core.nozzle import SERVICES
from analysis.core.point import serial_key
from analysis.production.bench import BenchResult
from analysis.production.type_test import TypeTest
from lab.readers.source import Source
from lab.records import codec, files
from lab.records.store import Record, Store


@dataclass(frozen=True)
class StoredTest:
    """A draft has no `stored_by` and no `stored_at`."""

    result: BenchResult
    stored_by: str
    stored_at: str
    file: str
    sha256: str


def deciding(tests: Sequence[StoredTest]) -> list[StoredTest]:
    """Return the latest test of each service. An incomplete one neither clears a failure nor undoes a pass."""
    ranked = sorted(tests, key=lambda test: test.result.verdict != "incomplete")
    latest = {test.result.test.service: test for test in ranked}
    return [latest[service] for service in SERVICES if service in latest]


def _unstored(store: Store, source: Source, results: Sequence[BenchResult]) -> tuple[list[BenchResult], list[str]]:
    """Return the results that are new, and a warning for each that would clear a failure with old readings."""
    new, warnings = [], []
    for result in results:
        test = result.test
        earlier = [old for old in tests_of(store, test.serial) if old.result.test.service == test.service]
        repeated = any(
            (old.result.test.openings, old.result.test.leaks) == (test.openings, test.leaks) for old in earlier
        )
        if repeated and result.verdict == "pass" and deciding(earlier)[0].result.verdict == "fail":
            warnings.append(
                f"{test.serial} still stands as failed on {test.service}: these readings are on record, and only new "
                "ones clear a failure. Test it again."
            )
        elif not any(old.result == result and (old.sha256 == source.sha256 or old is earlier[-1]) for old in earlier):
            new.append(result)
    return new, warnings


def store_batch(store: Store, source: Source, results: Sequence[BenchResult], by: str) -> tuple[str, list[str]]:
    """Store the tests that are not on record, and return a sentence on that and any warnings."""
    with store.change(by, "test production") as change:
        new, warnings = _unstored(store, source, results)
        for result in new:
            key, sha256 = serial_key(result.test.serial), files.keep(change, source)
            change.add(
                "production_tests", device=key, file_name=source.name, sha256=sha256, result=codec.encode(result)
            )
            if result.verdict == "fail" and store.row("SELECT 1 FROM plates WHERE device = ?", key):
                warnings.append(f"{result.test.serial} failed, and has a plate already. Hold the device.")
        change.notes.append(f"Stored {counted(len(new), 'test')} from {source.name}.")
    return change.notes[0] if new else "These tests are on record already.", warnings


def tests_by_device(store: Store | None, source: Source, results: Sequence[BenchResult]) -> list[list[StoredTest]]:
    """Return all the tests of each device in a stored batch, or else the batch's own as drafts."""
    drafts: dict[str, list[StoredTest]] = {}
    for result in results:
        drafts.setdefault(serial_key(result.test.serial), []).append(
            StoredTest(result, "", "", source.name, source.sha256)
        )
    if store and not _unstored(store, source, results)[0]:
        return [tests_of(store, device) for device in drafts]
    return list(drafts.values())


def tests_of(store: Store, serial: str) -> list[StoredTest]:
    """Return a device's tests, the first one first."""
    rows = store.rows(
        "SELECT result, person, at, file_name, sha256 FROM production_tests AS t JOIN audit ON audit.id = entry "
        "WHERE device = ? ORDER BY t.id",
        serial_key(serial),
    )
    return [
        StoredTest(codec.decode(BenchResult, r["result"]), r["person"], r["at"], r["file_name"], r["sha256"])
        for r in rows
    ]


def require_no_failed_test(store: Store, serial: str) -> None:
    for result in (test.result for test in deciding(tests_of(store, serial))):
        if result.verdict == "fail":
            cause = next(check.message for check in result.checks if check.status == "fail")
            raise RefusedError(
                f"No plate: {serial} failed its latest production test on {result.test.service}. {cause}"
            )
    settled = [row for row in type_tests_of(store, serial) if row["verdict"] != "incomplete"]
    if settled and settled[-1]["verdict"] == "fail":
        raise RefusedError(f"No plate: {serial} failed its latest type test, {settled[-1]['number']}. Test it again.")


def store_type_test(store: Store, source: Source, test: TypeTest, by: str) -> str:
    """Store a type test's file unless it is on record, and return the report's number."""
    with store.change(by, "type test") as change:
        if known := store.row("SELECT number FROM type_tests WHERE sha256 = ?", source.sha256):
            return str(known["number"])
        series = f"T-{change.at[:4]}-"
        number = f"{series}{len(store.rows('SELECT 1 FROM type_tests WHERE number LIKE ?', f'{series}%')) + 1:04}"
        valve, sha256 = test.valve, files.keep(change, source)
        change.add(
            "type_tests",
            number=number,
            model=valve.model,
            device=serial_key(valve.serial),
            verdict=test.verdict,
            file_name=source.name,
            sha256=sha256,
        )
        change.subject = valve.model
        change.notes.append(f"Type test {number} of {valve.serial}: {test.verdict}.")
    return number


def type_tests_of(store: Store, serial: str) -> list[Record]:
    columns = "number, model, verdict, person AS stored_by, at AS stored_at, file_name AS file, sha256"
    return store.rows(
        f"SELECT {columns} FROM type_tests AS t JOIN audit ON audit.id = entry WHERE device = ? ORDER BY t.id",
        serial_key(serial),
    )
