"""An issued plate, word for word."""

from typing import Self

from analysis.core.curve import RatedBy
from analysis.core.nozzle import Service
from analysis.rating.marking import Marking, ServiceMarking
from analysis.rating.plate import Plate
from lab.records.formats.base import Document, Keys, Part, with_new_keys


class StoredServiceMarking(Part):
    set_pressure: float | None
    relieving_pressure: float
    flow: float
    marked_capacity: float
    marked_unit: str
    rated_by: RatedBy
    rows: tuple[tuple[str, str], ...]

    @classmethod
    def of(cls, marked: ServiceMarking) -> Self:
        return cls(
            set_pressure=marked.set_pressure,
            relieving_pressure=marked.relieving_pressure,
            flow=marked.flow,
            marked_capacity=marked.marked_capacity,
            marked_unit=marked.marked_unit,
            rated_by=marked.rated_by,
            rows=marked.rows,
        )

    def value(self) -> ServiceMarking:
        return ServiceMarking(
            set_pressure=self.set_pressure,
            relieving_pressure=self.relieving_pressure,
            flow=self.flow,
            marked_capacity=self.marked_capacity,
            marked_unit=self.marked_unit,
            rated_by=self.rated_by,
            rows=self.rows,
        )


class StoredMarking(Part):
    manufacturer: str
    model: str
    size: str
    inlet: str
    services: dict[Service, StoredServiceMarking]
    footnote: str
    warnings: tuple[str, ...]
    other_rows: tuple[tuple[str, str], ...]

    @classmethod
    def of(cls, marking: Marking) -> Self:
        return cls(
            manufacturer=marking.manufacturer,
            model=marking.model,
            size=marking.size,
            inlet=marking.inlet,
            services={service: StoredServiceMarking.of(part) for service, part in marking.services.items()},
            footnote=marking.footnote,
            warnings=marking.warnings,
            other_rows=marking.other_rows,
        )

    def value(self) -> Marking:
        return Marking(
            manufacturer=self.manufacturer,
            model=self.model,
            size=self.size,
            inlet=self.inlet,
            services={service: part.value() for service, part in self.services.items()},
            footnote=self.footnote,
            warnings=self.warnings,
            other_rows=self.other_rows,
        )


class StoredPlate(Document):
    KIND = "plate"
    VERSION = 2

    marking: StoredMarking
    certificate: str | None
    serial: str | None
    tag: str | None
    date: str | None

    @classmethod
    def upgraded(cls, keys: Keys, version: int) -> Keys:
        return with_new_keys(keys, {"tag": None, "date": None})

    @classmethod
    def of(cls, plate: Plate) -> Self:
        return cls(
            marking=StoredMarking.of(plate.marking),
            certificate=plate.certificate,
            serial=plate.serial,
            tag=plate.tag,
            date=plate.date,
        )

    def value(self) -> Plate:
        return Plate(self.marking.value(), self.certificate, self.serial, self.tag, self.date)
