"""A check of a rig, with the nozzle as it was registered then."""

from typing import Self

from analysis.core.nozzle import Service
from analysis.rig.reference import Nozzle, RigCheck
from lab.records.formats.base import Document, Keys, Part, with_new_keys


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
    VERSION = 2

    rig: str
    date: str
    nozzle: StoredNozzle
    deviations: dict[Service, tuple[float, ...]]
    id: int
    flows: dict[Service, tuple[float, ...]]

    @classmethod
    def of(cls, check: RigCheck) -> Self:
        return cls(
            rig=check.rig,
            date=check.date,
            nozzle=StoredNozzle.of(check.nozzle),
            deviations=check.deviations,
            id=check.id,
            flows=check.flows,
        )

    def value(self) -> RigCheck:
        return RigCheck(
            rig=self.rig,
            date=self.date,
            nozzle=self.nozzle.value(),
            deviations=self.deviations,
            id=self.id,
            flows=self.flows,
        )

    @classmethod
    def upgraded(cls, keys: Keys, version: int) -> Keys:
        """Version 1 kept no flows. `lab.workflows.check_flows` finds them in the check's file."""
        return with_new_keys(keys, {"flows": {}})
