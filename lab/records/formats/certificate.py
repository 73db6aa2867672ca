"""A certificate, and the summary that is kept beside it."""

from typing import Self

from analysis.core.nozzle import Service
from analysis.rig.coverage import DayFlows
from analysis.rig.reference import RigUse
from lab.records.entries import Certificate, CertificateSummary, RunStatus, StoredRun
from lab.records.errors import UnreadableError
from lab.records.formats.base import Document, Keys, Part, with_new_keys
from lab.records.formats.previous import StoredPrevious
from lab.records.formats.rating import StoredCapacity, StoredFamilyRating
from lab.records.formats.rules import NEW_IN_RULES_1_1, RULES_OF_FORMAT_1, StoredRules
from lab.records.formats.run import NEW_IN_POINT_2, StoredConditions

_RATING_KINDS = {"family": "coefficient", "individual": "coefficient", "flow-curve": "flow-curve", "manhole": "manhole"}


class StoredRunEntry(Part):
    id: int
    model: str
    file: str
    sha256: str
    status: RunStatus
    points: int
    imported_by: str
    imported_at: str
    reviewed_by: str | None
    reviewed_at: str | None
    reason: str | None
    replaces: int | None
    rig_id: int | None
    rig_sha256: str | None
    conditions: StoredConditions
    warnings: tuple[str, ...]

    @classmethod
    def of(cls, run: StoredRun) -> Self:
        return cls(
            id=run.id,
            model=run.model,
            file=run.file,
            sha256=run.sha256,
            status=run.status,
            points=run.points,
            imported_by=run.imported_by,
            imported_at=run.imported_at,
            reviewed_by=run.reviewed_by,
            reviewed_at=run.reviewed_at,
            reason=run.reason,
            replaces=run.replaces,
            rig_id=run.rig_id,
            rig_sha256=run.rig_sha256,
            conditions=StoredConditions.of(run.conditions),
            warnings=run.warnings,
        )

    def value(self) -> StoredRun:
        return StoredRun(
            id=self.id,
            model=self.model,
            file=self.file,
            sha256=self.sha256,
            status=self.status,
            points=self.points,
            imported_by=self.imported_by,
            imported_at=self.imported_at,
            reviewed_by=self.reviewed_by,
            reviewed_at=self.reviewed_at,
            reason=self.reason,
            replaces=self.replaces,
            rig_id=self.rig_id,
            rig_sha256=self.rig_sha256,
            conditions=self.conditions.value(),
            warnings=self.warnings,
        )


class StoredCertificate(Document):
    """`version` is that of the ventlab which issued it."""

    KIND = "certificate"
    VERSION = 3

    number: str
    issued_by: str
    issued_at: str
    version: str
    supersedes: str | None
    family_sha256: str
    family_revision: int
    runs: tuple[StoredRunEntry, ...]
    point_ids: dict[int, tuple[int, ...]]
    instruments: tuple[dict[str, str], ...]
    result: StoredFamilyRating
    capacities: tuple[StoredCapacity, ...]
    policies: tuple[str, ...]
    trail: tuple[int, str]
    rig_checks: tuple[str, ...]
    reason: str | None
    previous: StoredPrevious | None

    @classmethod
    def of(cls, certificate: Certificate) -> Self:
        return cls(
            number=certificate.number,
            issued_by=certificate.issued_by,
            issued_at=certificate.issued_at,
            version=certificate.version,
            supersedes=certificate.supersedes,
            family_sha256=certificate.family_sha256,
            family_revision=certificate.family_revision,
            runs=tuple(map(StoredRunEntry.of, certificate.runs)),
            point_ids=certificate.point_ids,
            instruments=certificate.instruments,
            result=StoredFamilyRating.of(certificate.result),
            capacities=tuple(map(StoredCapacity.of, certificate.capacities)),
            policies=certificate.policies,
            trail=certificate.trail,
            rig_checks=certificate.rig_checks,
            reason=certificate.reason,
            previous=StoredPrevious.of(certificate.previous) if certificate.previous else None,
        )

    def value(self) -> Certificate:
        if any(rating.kind != _RATING_KINDS[self.result.family.method] for rating in self.result.ratings):
            raise UnreadableError("a certificate holds a rating of another method than its family's")
        return Certificate(
            number=self.number,
            issued_by=self.issued_by,
            issued_at=self.issued_at,
            version=self.version,
            supersedes=self.supersedes,
            family_sha256=self.family_sha256,
            family_revision=self.family_revision,
            runs=tuple(map(StoredRunEntry.value, self.runs)),
            point_ids=self.point_ids,
            instruments=self.instruments,
            result=self.result.value(),
            capacities=tuple(map(StoredCapacity.value, self.capacities)),
            policies=self.policies,
            trail=self.trail,
            rig_checks=self.rig_checks,
            reason=self.reason,
            previous=self.previous.value() if self.previous else None,
        )

    @classmethod
    def upgraded(cls, keys: Keys, version: int) -> Keys:
        if version == 1:
            return _certificate_2(keys)
        return _certificate_3(keys)


def _certificate_2(keys: Keys) -> Keys:
    """Version 1 named neither its rules nor the kind of each rating."""
    result = with_new_keys(keys["result"], {"rules": dict(RULES_OF_FORMAT_1)})
    kind = {"kind": _RATING_KINDS[result["family"]["method"]]}
    result["ratings"] = [with_new_keys(rating, kind) for rating in result["ratings"]]
    return {**keys, "result": result}


def _certificate_3(keys: Keys) -> Keys:
    """Version 2 knew no margins, sweeps, extrapolations, revisions or declarations, and did not say what it changed."""
    keys = with_new_keys(keys, {"reason": None, "previous": None})
    result = with_new_keys(keys["result"], {"margins": []})
    result["rules"] = with_new_keys(result["rules"], NEW_IN_RULES_1_1)
    family = with_new_keys(
        result["family"], {"declared": {}, "margin": 0.0, "extrapolate": False, "require_rig_checks": False}
    )
    family["sizes"] = [with_new_keys(size, {"revision": None, "set_ranges": {}}) for size in family["sizes"]]
    result["family"] = family
    for rating in result["ratings"]:
        if rating["kind"] == "flow-curve":
            rating["extrapolations"] = []
        for rated in rating["points"]:
            rated["sweep"] = "opening"
            rated["point"] = with_new_keys(rated["point"], NEW_IN_POINT_2)
    return {**keys, "result": result}


class StoredRigUse(Part):
    rig: str
    first_date: str
    last_date: str
    services: tuple[Service, ...]

    @classmethod
    def of(cls, use: RigUse) -> Self:
        return cls(rig=use.rig, first_date=use.first_date, last_date=use.last_date, services=use.services)

    def value(self) -> RigUse:
        return RigUse(rig=self.rig, first_date=self.first_date, last_date=self.last_date, services=self.services)


class StoredDayFlows(Part):
    service: Service
    size: str
    rig: str | None
    date: str | None
    flows: tuple[float, ...]

    @classmethod
    def of(cls, day: DayFlows) -> Self:
        return cls(service=day.service, size=day.size, rig=day.rig, date=day.date, flows=day.flows)

    def value(self) -> DayFlows:
        return DayFlows(service=self.service, size=self.size, rig=self.rig, date=self.date, flows=self.flows)


class StoredSummary(Document):
    KIND = "certificate summary"
    VERSION = 2

    version: str
    rules: StoredRules
    rig_uses: tuple[StoredRigUse, ...]
    flows: tuple[StoredDayFlows, ...]
    not_covered: tuple[tuple[Service, str], ...]
    requires_rig_checks: bool

    @classmethod
    def of(cls, summary: CertificateSummary) -> Self:
        return cls(
            version=summary.version,
            rules=StoredRules.of(summary.rules),
            rig_uses=tuple(map(StoredRigUse.of, summary.rig_uses)),
            flows=tuple(map(StoredDayFlows.of, summary.flows)),
            not_covered=summary.not_covered,
            requires_rig_checks=summary.requires_rig_checks,
        )

    def value(self) -> CertificateSummary:
        return CertificateSummary(
            version=self.version,
            rules=self.rules.value(),
            rig_uses=tuple(map(StoredRigUse.value, self.rig_uses)),
            flows=tuple(map(StoredDayFlows.value, self.flows)),
            not_covered=self.not_covered,
            requires_rig_checks=self.requires_rig_checks,
        )

    @classmethod
    def upgraded(cls, keys: Keys, version: int) -> Keys:
        keys = with_new_keys(keys, {"flows": [], "not_covered": [], "requires_rig_checks": False})
        return {**keys, "rules": with_new_keys(keys["rules"], NEW_IN_RULES_1_1)}
