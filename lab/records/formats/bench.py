"""A production test of one service of one device, with its verdict."""

from typing import Self

from analysis.core.nozzle import Service
from analysis.production.bench import BenchResult, BenchTest, RuleName, Rules
from lab.records.formats.base import Document, Part, StoredCheck


class StoredBenchRules(Part):
    name: RuleName
    tolerance: float | None

    @classmethod
    def of(cls, rules: Rules) -> Self:
        return cls(name=rules.name, tolerance=rules.tolerance)

    def value(self) -> Rules:
        return Rules(name=self.name, tolerance=self.tolerance)


class StoredBenchTest(Part):
    serial: str
    size: str
    diameter: float
    service: Service
    set_pressure: float
    openings: tuple[float, ...]
    leaks: tuple[float, ...]
    unit: str

    @classmethod
    def of(cls, test: BenchTest) -> Self:
        return cls(
            serial=test.serial,
            size=test.size,
            diameter=test.diameter,
            service=test.service,
            set_pressure=test.set_pressure,
            openings=test.openings,
            leaks=test.leaks,
            unit=test.unit,
        )

    def value(self) -> BenchTest:
        return BenchTest(
            serial=self.serial,
            size=self.size,
            diameter=self.diameter,
            service=self.service,
            set_pressure=self.set_pressure,
            openings=self.openings,
            leaks=self.leaks,
            unit=self.unit,
        )


class StoredBenchResult(Document):
    KIND = "production test"

    test: StoredBenchTest
    rules: StoredBenchRules
    opening: float | None
    opening_limits: tuple[float, float]
    leak: float | None
    leak_limit: float
    checks: tuple[StoredCheck, ...]

    @classmethod
    def of(cls, result: BenchResult) -> Self:
        return cls(
            test=StoredBenchTest.of(result.test),
            rules=StoredBenchRules.of(result.rules),
            opening=result.opening,
            opening_limits=result.opening_limits,
            leak=result.leak,
            leak_limit=result.leak_limit,
            checks=tuple(map(StoredCheck.of, result.checks)),
        )

    def value(self) -> BenchResult:
        return BenchResult(
            test=self.test.value(),
            rules=self.rules.value(),
            opening=self.opening,
            opening_limits=self.opening_limits,
            leak=self.leak,
            leak_limit=self.leak_limit,
            checks=tuple(map(StoredCheck.value, self.checks)),
        )
