"""Certificates as they were issued, and which of them still stand."""

from dataclasses import dataclass
from typing import Literal

from analysis.core.errors import InputError
from analysis.rating.rate import Capacity, FamilyRating
from lab.records import codec, files
from lab.records.runs import StoredRun
from lab.records.store import Store

CertificateStatus = Literal["current", "superseded", "withdrawn"]

_ENTRIES = """
    SELECT c.id, c.number, c.model, c.fingerprint, c.pdf_sha256, issued.person AS issued_by, issued.at AS issued_at,
        later.number AS superseded_by, withdrawals.reason AS withdrawal, withdrawn.person AS withdrawn_by,
        CASE WHEN withdrawals.id THEN 'withdrawn' WHEN later.id THEN 'superseded' ELSE 'current' END AS status,
        withdrawals.id IS NULL AND EXISTS (
            SELECT 1 FROM flags WHERE certificate_id = c.id AND id NOT IN (SELECT flag_id FROM upholdings)
        ) AS flagged
    FROM certificates AS c
    JOIN audit AS issued ON issued.id = c.entry
    LEFT JOIN certificates AS later ON later.supersedes = c.id
    LEFT JOIN withdrawals ON withdrawals.certificate_id = c.id
    LEFT JOIN audit AS withdrawn ON withdrawn.id = withdrawals.entry
"""


@dataclass(frozen=True)
class Certificate:
    """All that a certificate freezes. `runs` holds those that did not count as well, for the reader to see.

    `trail` is the last entry of the audit trail before it, with that entry's hash.
    """

    number: str
    issued_by: str
    issued_at: str
    version: str
    supersedes: str | None
    family_sha256: str
    family_revision: int
    runs: tuple[StoredRun, ...]
    point_ids: dict[int, tuple[int, ...]]
    instruments: tuple[dict[str, str], ...]
    result: FamilyRating
    capacities: tuple[Capacity, ...]
    policies: tuple[str, ...]
    trail: tuple[int, str]
    rig_checks: tuple[str, ...] = ()


@dataclass(frozen=True)
class CertificateEntry:
    """A certificate's line in the register."""

    id: int
    number: str
    model: str
    status: CertificateStatus
    issued_by: str
    issued_at: str
    superseded_by: str | None
    withdrawn_by: str | None
    withdrawal: str | None
    fingerprint: str
    pdf_sha256: str
    flagged: int

    @property
    def note(self) -> str:
        if self.withdrawal:
            return f"Withdrawn by {self.withdrawn_by}: {self.withdrawal}"
        flag = "Flagged: it rests on runs that a failed rig check puts in doubt." * self.flagged
        return f"Superseded by {self.superseded_by}. {flag}".strip() if self.superseded_by else flag


def list_certificates(store: Store, model: str | None = None) -> list[CertificateEntry]:
    where, values = ("WHERE c.model = ?", [model]) if model is not None else ("", [])
    return [CertificateEntry(**row) for row in store.rows(f"{_ENTRIES} {where} ORDER BY c.id", *values)]


def current_certificate(store: Store, model: str) -> CertificateEntry | None:
    return next((entry for entry in list_certificates(store, model) if entry.status == "current"), None)


def find_certificate(store: Store, number: str) -> CertificateEntry:
    if row := store.row(f"{_ENTRIES} WHERE c.number = ?", number.strip().upper()):
        return CertificateEntry(**row)
    raise InputError(f'{store.path}: there is no certificate "{number}" in it. ventlab certificates lists them.')


def frozen(store: Store, entry: CertificateEntry) -> Certificate:
    return codec.decode(Certificate, store.rows("SELECT frozen FROM certificates WHERE id = ?", entry.id)[0]["frozen"])


def issued_pdf(store: Store, entry: CertificateEntry) -> bytes:
    return files.fetch(store, entry.pdf_sha256, f"{entry.number}.pdf").data
