"""A family's description, as a certificate freezes it."""

from typing import Self

from analysis.core.curve import Kind
from analysis.core.nozzle import Service
from analysis.core.units import System
from analysis.rating.family import Design, Family, Method, Size
from lab.records.formats.base import Part
from lab.records.formats.run import StoredGas


class StoredDesign(Part):
    low: float
    high: float
    overpressure: float
    evidence: str | None

    @classmethod
    def of(cls, design: Design) -> Self:
        return cls(low=design.low, high=design.high, overpressure=design.overpressure, evidence=design.evidence)

    def value(self) -> Design:
        return Design(low=self.low, high=self.high, overpressure=self.overpressure, evidence=self.evidence)


class StoredSize(Part):
    name: str
    inlet_name: str
    inlet: float
    areas: dict[Service, float]
    revision: str | None
    set_ranges: dict[Service, tuple[float, float]]

    @classmethod
    def of(cls, size: Size) -> Self:
        return cls(
            name=size.name,
            inlet_name=size.inlet_name,
            inlet=size.inlet,
            areas=size.areas,
            revision=size.revision,
            set_ranges=size.set_ranges,
        )

    def value(self) -> Size:
        return Size(
            name=self.name,
            inlet_name=self.inlet_name,
            inlet=self.inlet,
            areas=self.areas,
            revision=self.revision,
            set_ranges=self.set_ranges,
        )


class StoredDescription(Part):
    manufacturer: str
    model: str
    kind: Kind
    method: Method
    units: System
    designs: dict[Service, StoredDesign]
    sizes: tuple[StoredSize, ...]
    fit_degree: int
    pressure_unit: str
    gas: StoredGas
    test: dict[str, str]
    declared: dict[str, bool]
    margin: float
    extrapolate: bool
    require_rig_checks: bool

    @classmethod
    def of(cls, family: Family) -> Self:
        return cls(
            manufacturer=family.manufacturer,
            model=family.model,
            kind=family.kind,
            method=family.method,
            units=family.units,
            designs={service: StoredDesign.of(part) for service, part in family.designs.items()},
            sizes=tuple(map(StoredSize.of, family.sizes)),
            fit_degree=family.fit_degree,
            pressure_unit=family.pressure_unit,
            gas=StoredGas.of(family.gas),
            test=family.test,
            declared=family.declared,
            margin=family.margin,
            extrapolate=family.extrapolate,
            require_rig_checks=family.require_rig_checks,
        )

    def value(self) -> Family:
        return Family(
            manufacturer=self.manufacturer,
            model=self.model,
            kind=self.kind,
            method=self.method,
            units=self.units,
            designs={service: part.value() for service, part in self.designs.items()},
            sizes=tuple(map(StoredSize.value, self.sizes)),
            fit_degree=self.fit_degree,
            pressure_unit=self.pressure_unit,
            gas=self.gas.value(),
            test=self.test,
            declared=self.declared,
            margin=self.margin,
            extrapolate=self.extrapolate,
            require_rig_checks=self.require_rig_checks,
        )
