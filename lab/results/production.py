"""What judging and storing production tests and type tests gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from analysis.core.checks import Status, verdict
from analysis.core.nozzle import Service
from analysis.core.point import serial_key
from analysis.production.agreement import is_same_model
from analysis.production.bench import BenchResult, BenchTest
from analysis.production.type_test import TypeTest
from lab.readers.source import Source
from lab.records.entries import Letterhead
from lab.results.orders import OrderedDevice

if TYPE_CHECKING:
    from lab.records.production import StoredTest

TestKey = tuple[str, str, Service]  # the maker, the serial number's key and the service
BackingState = Literal[
    "failed",  # its latest production test or type test failed
    "contradicted",  # it was last tested as another model or size, or at another setting
    "untested",
    "incomplete",
    "in-doubt",  # it passed, but its gauge, its maker or its setting leaves a doubt
]


def key_of(test: BenchTest) -> TestKey:
    return (test.maker or "").casefold(), serial_key(test.serial), test.service


@dataclass(frozen=True)
class Shortfall:
    """Why a device's tests do not back a marking. A failed type test has no `service`."""

    state: BackingState
    service: Service | None
    sentence: str


@dataclass(frozen=True)
class Backing:
    """The test that decides each service of a device, and what keeps them from backing a marking, the worst first.

    With no `shortfalls`, every marked service has a passed test that agrees with the marking, as an order requires.
    `cautions` bar nothing, but whoever issues the plate is told.
    """

    serial: str
    deciding: "Mapping[Service, StoredTest]"
    shortfalls: tuple[Shortfall, ...]
    cautions: tuple[str, ...] = ()

    @property
    def bar(self) -> Shortfall | None:
        """What refuses a plate even outside an order."""
        return next((short for short in self.shortfalls if short.state in ("failed", "contradicted")), None)


@dataclass(frozen=True)
class BenchDevice:
    """A device that is expected on the bench, with the setting of each service as it was ordered: "6 inH2O"."""

    maker: str
    model: str
    serial: str
    size: str
    settings: Mapping[Service, str]


@dataclass(frozen=True)
class JudgedBatch:
    """A batch's file, and a result for each device and service in it. `warnings` name what was left out.

    `overruling` has the stored results that decide a device and say otherwise. A retest follows its first test.
    """

    source: Source
    results: list[BenchResult]
    warnings: Sequence[str] = ()
    overruling: Mapping[TestKey, BenchResult] = field(default_factory=dict)

    @property
    def latest(self) -> dict[TestKey, BenchResult]:
        """The last result of each device and service."""
        return {key_of(result.test): result for result in self.results}

    @property
    def verdict(self) -> Status:
        return verdict(result.verdict for result in self.latest.values())

    @property
    def by_device(self) -> dict[tuple[str, str], list[BenchResult]]:
        """The last results of each device, by its maker and serial number, in the order of the file."""
        devices: dict[tuple[str, str], list[BenchResult]] = {}
        for (maker, serial, _), result in self.latest.items():
            devices.setdefault((maker, serial), []).append(result)
        return devices


@dataclass(frozen=True)
class StoredBatch:
    """`new_tests` were not on record before. `warnings` make the answer no, and `notes` do not."""

    file_name: str
    new_tests: int
    warnings: list[str]
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class DraftTest:
    """A production test that is not on record, and the file that its readings came from."""

    result: BenchResult
    file: str
    sha256: str


@dataclass(frozen=True)
class DeviceTests:
    """What a device's test certificate states: the test that decides each service, and what the record adds.

    `others` are its other tests, which a customer does not see. `reservations` are what a customer must be told.
    """

    serial: str
    deciding: "Sequence[StoredTest | DraftTest]"
    others: "Sequence[StoredTest]"
    letterhead: Letterhead | None = None
    ordered: OrderedDevice | None = None
    marked_model: str | None = None
    reservations: Sequence[str] = ()

    @property
    def model(self) -> str | None:
        """The model as it was ordered, or else as it is marked, or else as the bench named it.

        A test of another model keeps that model.
        """
        tested = [model for test in self.deciding if (model := test.result.test.model)]
        expected = self.ordered.line.model if self.ordered else self.marked_model
        if expected and all(is_same_model(model, expected) for model in tested):
            return expected
        return ", ".join(dict.fromkeys(tested)) or None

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
    letterhead: Letterhead | None = None
    stored_at: str | None = None
