"""Which revision of a family each run and certificate was stored under, and which descriptions were mistyped."""

from dataclasses import dataclass
from typing import NamedTuple

from analysis.core.nozzle import Service
from analysis.rating.family import Family
from lab.readers.descriptions.family_file import parse_family
from lab.records import files
from lab.records.store import Change, Store

_MISTYPINGS = """
    SELECT m.*, person, at FROM mistypings AS m LEFT JOIN audit ON audit.id = m.entry
    WHERE model = ? ORDER BY m.id
"""


class Described(NamedTuple):
    """One size on one service, as a revision of its family describes it. The first revision is 1."""

    revision: int
    size: str
    service: Service


@dataclass(frozen=True)
class Mistyping:
    """A person's word that the devices described as `wrong` were always what `right` says."""

    wrong: Described
    right: Described
    reason: str
    by: str
    at: str
    entry: int


def earlier_revisions(store: Store, model: str) -> list[Family]:
    """Return every revision of a family but the latest, the first one first."""
    rows = store.rows("SELECT sha256, file_name FROM families WHERE model = ? ORDER BY id", model)
    return [parse_family(files.fetch(store, row["sha256"], row["file_name"])) for row in rows[:-1]]


def _revisions_at(store: Store, table: str, model: str) -> dict[int, int]:
    rows = store.db.execute(
        f"SELECT id, (SELECT count(*) FROM families WHERE model = t.model AND entry <= t.entry) FROM {table} AS t "
        "WHERE model = ?",
        [model],
    )
    return dict(rows.fetchall())


def revisions_of_runs(store: Store, model: str) -> dict[int, int]:
    """Return the revision that stood when each run was stored, by the run's id."""
    return _revisions_at(store, "runs", model)


def revisions_of_certificates(store: Store, model: str) -> dict[int, int]:
    """Return the revision that each certificate was issued on, by the certificate's id."""
    return _revisions_at(store, "certificates", model)


def add_mistyping(change: Change, model: str, wrong: Described, right: Described, reason: str, holds: bool) -> None:
    """A row that does not `hold` takes the earlier one back."""
    change.add(
        "mistypings",
        model=model,
        service=wrong.service,
        wrong_revision=wrong.revision,
        wrong_size=wrong.size,
        right_revision=right.revision,
        right_size=right.size,
        holds=int(holds),
        reason=reason,
    )


def mistypings(store: Store, model: str) -> list[Mistyping]:
    """Return those that have not been taken back, the first one first."""
    holding: dict[tuple[Described, Described], Mistyping] = {}
    for row in store.rows(_MISTYPINGS, model):
        wrong = Described(row["wrong_revision"], row["wrong_size"], row["service"])
        right = Described(row["right_revision"], row["right_size"], row["service"])
        holding.pop((wrong, right), None)
        if row["holds"]:  # a row that is being stored has no audit entry yet
            by, at = row["person"] or "", row["at"] or ""
            holding[wrong, right] = Mistyping(wrong, right, row["reason"], by, at, row["entry"])
    return list(holding.values())
