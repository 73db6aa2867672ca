"""The rows of production tests and type tests, by serial number. The rules are in `lab.workflows.production`."""

from dataclasses import dataclass

from analysis.core.checks import Status
from analysis.core.point import serial_key
from analysis.production.bench import BenchResult
from analysis.production.type_test import TypeTest
from lab.readers.source import Source
from lab.records import files
from lab.records.formats.bench import StoredBenchResult
from lab.records.store import Change, Store


@dataclass(frozen=True)
class StoredTest:
    """A production test, and the file that its readings came from."""

    result: BenchResult
    stored_by: str
    stored_at: str
    file: str
    sha256: str


@dataclass(frozen=True)
class StoredTypeTest:
    """A type test's verdict. Its readings stay in its file."""

    number: str
    model: str
    verdict: Status
    stored_by: str
    stored_at: str
    file: str
    sha256: str


def tests_of(store: Store, serial: str) -> list[StoredTest]:
    """Return a device's production tests, the earliest first."""
    rows = store.rows(
        "SELECT result, person, at, file_name, sha256 FROM production_tests JOIN audit ON audit.id = entry "
        "WHERE device = ? ORDER BY production_tests.id",
        serial_key(serial),
    )
    return [
        StoredTest(
            result=StoredBenchResult.parse(row["result"]).value(),
            stored_by=row["person"],
            stored_at=row["at"],
            file=row["file_name"],
            sha256=row["sha256"],
        )
        for row in rows
    ]


def add_test(change: Change, source: Source, result: BenchResult) -> None:
    change.add(
        "production_tests",
        device=serial_key(result.test.serial),
        file_name=source.name,
        sha256=files.keep(change, source),
        result=StoredBenchResult.of(result).text(),
    )


def type_tests_of(store: Store, serial: str) -> list[StoredTypeTest]:
    """Return a device's type tests, the earliest first."""
    rows = store.rows(
        "SELECT number, model, verdict, person, at, file_name, sha256 FROM type_tests JOIN audit ON audit.id = entry "
        "WHERE device = ? ORDER BY type_tests.id",
        serial_key(serial),
    )
    return [
        StoredTypeTest(
            number=row["number"],
            model=row["model"],
            verdict=row["verdict"],
            stored_by=row["person"],
            stored_at=row["at"],
            file=row["file_name"],
            sha256=row["sha256"],
        )
        for row in rows
    ]


def type_test_number(store: Store, sha256: str) -> str | None:
    """Return the number under which a type test's file is on record, if it is."""
    row = store.row("SELECT number FROM type_tests WHERE sha256 = ?", sha256)
    return str(row["number"]) if row else None


def count_type_tests(store: Store, number_prefix: str) -> int:
    return len(store.rows("SELECT 1 FROM type_tests WHERE number LIKE ?", f"{number_prefix}%"))


def add_type_test(change: Change, source: Source, test: TypeTest, number: str) -> None:
    change.add(
        "type_tests",
        number=number,
        model=test.valve.model,
        device=serial_key(test.valve.serial),
        verdict=test.verdict,
        file_name=source.name,
        sha256=files.keep(change, source),
    )
