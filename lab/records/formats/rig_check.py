"""A check of a rig, with the nozzle as it was registered then."""

from typing import Self

from analysis.core.nozzle import Service
from analysis.rig.reference import Nozzle, RigCheck
from lab.records.formats.base import Document, Part


class StoredNozzle(Part):
    name: str
    area: float
    k: dict[Service, float]
    uncertainty: float
    source: str
    limit: float

    @classmethod
    def of(cls, nozzle: Nozzle) -> Self:
        return cls(
            name=nozzle.name,
            area=nozzle.area,
            k=nozzle.k,
            uncertainty=nozzle.uncertainty,
            source=nozzle.source,
            limit=nozzle.limit,
        )

    def value(self) -> Nozzle:
        return Nozzle(
            name=self.name, area=self.area, k=self.k, uncertainty=self.uncertainty, source=self.source, limit=self.limit
        )


class StoredRigCheck(Document):
    KIND = "rig check"

    rig: str
    date: str
    nozzle: StoredNozzle
    deviations: dict[Service, tuple[float, ...]]
    id: int

    @classmethod
    def of(cls, check: RigCheck) -> Self:
        return cls(
            rig=check.rig,
            date=check.date,
            nozzle=StoredNozzle.of(check.nozzle),
            deviations=check.deviations,
            id=check.id,
        )

    def value(self) -> RigCheck:
        return RigCheck(
            rig=self.rig, date=self.date, nozzle=self.nozzle.value(), deviations=self.deviations, id=self.id
        )
