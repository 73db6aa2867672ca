"""A run's points, and what it was read with. Quantities are in SI, as in the working types."""

from typing import Self

from analysis.core.nozzle import Gas, Service
from analysis.core.point import Influence, Point, Sensitivity, Stretch, Sweep
from analysis.core.units import Basis
from lab.readers.runs.facts import Fact
from lab.records.entries import Conditions
from lab.records.formats.base import Document, Keys, Part, with_new_keys


class StoredStretch(Part):
    start: float
    end: float
    samples: int
    pressure_scatter: float
    flow_scatter: float

    @classmethod
    def of(cls, stretch: Stretch) -> Self:
        return cls(
            start=stretch.start,
            end=stretch.end,
            samples=stretch.samples,
            pressure_scatter=stretch.pressure_scatter,
            flow_scatter=stretch.flow_scatter,
        )

    def value(self) -> Stretch:
        return Stretch(
            start=self.start,
            end=self.end,
            samples=self.samples,
            pressure_scatter=self.pressure_scatter,
            flow_scatter=self.flow_scatter,
        )


class StoredInfluence(Part):
    source: str
    pressure: float
    barometer: float
    temperature: float
    flow: float
    outlet_pressure: float

    @classmethod
    def of(cls, influence: Influence) -> Self:
        return cls(
            source=influence.source,
            pressure=influence.pressure,
            barometer=influence.barometer,
            temperature=influence.temperature,
            flow=influence.flow,
            outlet_pressure=influence.outlet_pressure,
        )

    def value(self) -> Influence:
        return Influence(
            source=self.source,
            pressure=self.pressure,
            barometer=self.barometer,
            temperature=self.temperature,
            flow=self.flow,
            outlet_pressure=self.outlet_pressure,
        )


class StoredSensitivity(Part):
    channel: str
    reading: float
    per_unit: StoredInfluence
    flow_basis: Basis | None

    @classmethod
    def of(cls, sensitivity: Sensitivity) -> Self:
        per_unit = StoredInfluence.of(sensitivity.per_unit)
        return cls(
            channel=sensitivity.channel,
            reading=sensitivity.reading,
            per_unit=per_unit,
            flow_basis=sensitivity.flow_basis,
        )

    def value(self) -> Sensitivity:
        return Sensitivity(
            channel=self.channel, reading=self.reading, per_unit=self.per_unit.value(), flow_basis=self.flow_basis
        )


# What a point of version 1 means by the keys that it lacks.
NEW_IN_POINT_2: Keys = {
    "outdated": None,
    "sweep": None,
    "follows_zero_flow": False,
    "peak_before": None,
    "opening_pressure": None,
    "humidity": None,
    "water_fraction": 0.0,
    "sensitivities": [],
}


class StoredPoint(Document):
    """`rig` and `date` are also read by SQL."""

    KIND = "point"
    VERSION = 2

    service: Service
    pressure: float
    barometer: float
    temperature: float
    flow: float
    serial: str | None
    size: str | None
    set_pressure: float | None
    outlet_pressure: float
    closing_pressure: float | None
    date: str | None
    operator: str | None
    rig: str | None
    file: str
    line: int | None
    stretch: StoredStretch | None
    influences: tuple[StoredInfluence, ...]
    id: int | None
    excluded: str | None
    corrected: str | None
    outdated: str | None
    sweep: Sweep | None
    follows_zero_flow: bool
    peak_before: float | None
    opening_pressure: float | None
    humidity: float | None
    water_fraction: float
    sensitivities: tuple[StoredSensitivity, ...]

    @classmethod
    def of(cls, point: Point) -> Self:
        return cls(
            service=point.service,
            pressure=point.pressure,
            barometer=point.barometer,
            temperature=point.temperature,
            flow=point.flow,
            serial=point.serial,
            size=point.size,
            set_pressure=point.set_pressure,
            outlet_pressure=point.outlet_pressure,
            closing_pressure=point.closing_pressure,
            date=point.date,
            operator=point.operator,
            rig=point.rig,
            file=point.file,
            line=point.line,
            stretch=StoredStretch.of(point.stretch) if point.stretch else None,
            influences=tuple(map(StoredInfluence.of, point.influences)),
            id=point.id,
            excluded=point.excluded,
            corrected=point.corrected,
            outdated=point.outdated,
            sweep=point.sweep,
            follows_zero_flow=point.follows_zero_flow,
            peak_before=point.peak_before,
            opening_pressure=point.opening_pressure,
            humidity=point.humidity,
            water_fraction=point.water_fraction,
            sensitivities=tuple(map(StoredSensitivity.of, point.sensitivities)),
        )

    def value(self) -> Point:
        return Point(
            service=self.service,
            pressure=self.pressure,
            barometer=self.barometer,
            temperature=self.temperature,
            flow=self.flow,
            serial=self.serial,
            size=self.size,
            set_pressure=self.set_pressure,
            outlet_pressure=self.outlet_pressure,
            closing_pressure=self.closing_pressure,
            date=self.date,
            operator=self.operator,
            rig=self.rig,
            file=self.file,
            line=self.line,
            stretch=self.stretch.value() if self.stretch else None,
            influences=tuple(map(StoredInfluence.value, self.influences)),
            id=self.id,
            excluded=self.excluded,
            corrected=self.corrected,
            outdated=self.outdated,
            sweep=self.sweep,
            follows_zero_flow=self.follows_zero_flow,
            peak_before=self.peak_before,
            opening_pressure=self.opening_pressure,
            humidity=self.humidity,
            water_fraction=self.water_fraction,
            sensitivities=tuple(map(StoredSensitivity.value, self.sensitivities)),
        )

    @classmethod
    def upgraded(cls, keys: Keys, version: int) -> Keys:
        return with_new_keys(keys, NEW_IN_POINT_2)


class StoredGas(Part):
    name: str
    molar_mass: float
    heat_capacity_ratio: float
    compressibility: float
    viscosity: float | None

    @classmethod
    def of(cls, gas: Gas) -> Self:
        return cls(
            name=gas.name,
            molar_mass=gas.molar_mass,
            heat_capacity_ratio=gas.heat_capacity_ratio,
            compressibility=gas.compressibility,
            viscosity=gas.viscosity,
        )

    def value(self) -> Gas:
        return Gas(
            name=self.name,
            molar_mass=self.molar_mass,
            heat_capacity_ratio=self.heat_capacity_ratio,
            compressibility=self.compressibility,
            viscosity=self.viscosity,
        )


class StoredFact(Part):
    key: str
    text: str
    origin: str

    @classmethod
    def of(cls, fact: Fact) -> Self:
        return cls(key=fact.key, text=fact.text, origin=fact.origin)

    def value(self) -> Fact:
        return Fact(key=self.key, text=self.text, origin=self.origin)


class StoredConditions(Document):
    KIND = "conditions"

    facts: tuple[StoredFact, ...]
    gas: StoredGas
    service: Service | None

    @classmethod
    def of(cls, conditions: Conditions) -> Self:
        return cls(
            facts=tuple(map(StoredFact.of, conditions.facts)),
            gas=StoredGas.of(conditions.gas),
            service=conditions.service,
        )

    def value(self) -> Conditions:
        return Conditions(facts=tuple(map(StoredFact.value, self.facts)), gas=self.gas.value(), service=self.service)
