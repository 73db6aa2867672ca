"""What judging and storing production tests and type tests gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from analysis.core.checks import Status, verdict
from analysis.core.nozzle import Service
from analysis.core.point import serial_key
from analysis.production.bench import BenchResult
from analysis.production.type_test import TypeTest
from lab.readers.source import Source

if TYPE_CHECKING:
    from lab.records.production import StoredTest


@dataclass(frozen=True)
class JudgedBatch:
    """A batch's file, and a result for each device and service in it. `warnings` name what was left out.

    `overruling` has the stored results that decide a device and say otherwise, by its serial's key and the service.
    """

    source: Source
    results: list[BenchResult]
    warnings: Sequence[str] = ()
    overruling: Mapping[tuple[str, Service], BenchResult] = field(default_factory=dict)

    @property
    def verdict(self) -> Status:
        return verdict(result.verdict for result in self.results)

    @property
    def by_device(self) -> dict[str, list[BenchResult]]:
        """The results of each device, by the key of its serial number, in the order of the file."""
        devices: dict[str, list[BenchResult]] = {}
        for result in self.results:
            devices.setdefault(serial_key(result.test.serial), []).append(result)
        return devices


@dataclass(frozen=True)
class StoredBatch:
    """`new_tests` counts the tests that were not on record before."""

    file_name: str
    new_tests: int
    warnings: list[str]


@dataclass(frozen=True)
class DraftTest:
    """A production test that is not on record, and the file that its readings came from."""

    result: BenchResult
    file: str
    sha256: str


@dataclass(frozen=True)
class DeviceTests:
    """What a device's test certificate states: the test that decides each service, and its other tests."""

    serial: str
    deciding: "Sequence[StoredTest | DraftTest]"
    others: "Sequence[StoredTest]"

    @property
    def is_draft(self) -> bool:
        return any(isinstance(test, DraftTest) for test in self.deciding)

    @property
    def verdict(self) -> Status:
        return verdict(test.result.verdict for test in self.deciding)


@dataclass(frozen=True)
class JudgedTypeTest:
    """A type test has a `number` once it is on record. `plate_refusal` says why the valve gets no plate."""

    source: Source
    test: TypeTest
    number: str | None
    plate_refusal: str | None
