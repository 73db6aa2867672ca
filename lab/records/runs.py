"""Stored runs, with their review and their points as people have left them."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from analysis.core.display import listed
from analysis.core.errors import InputError
from analysis.core.nozzle import Gas, Service
from analysis.core.point import Point
from lab.readers.runs.facts import Fact
from lab.readers.runs.measurements import Context
from lab.readers.source import Source
from lab.records import codec, files
from lab.records.families import stored_family, stored_rig
from lab.records.store import Record, Store, open_store

RunStatus = Literal["pending", "approved", "rejected", "replaced"]

# A change writes its audit entry last, so its own rows must be found without one.
_RUNS = """
    SELECT runs.*, imported.person AS imported_by, imported.at AS imported_at, reviews.reason,
        reviewed.person AS reviewed_by, reviewed.at AS reviewed_at, rigs.sha256 AS rig_sha256,
        CASE WHEN later.id THEN 'replaced' ELSE coalesce(reviews.status, 'pending') END AS status,
        (SELECT count(*) FROM points WHERE run_id = runs.id) AS points
    FROM runs
    LEFT JOIN audit AS imported ON imported.id = runs.entry
    LEFT JOIN rigs ON rigs.id = runs.rig_id
    LEFT JOIN runs AS later ON later.replaces = runs.id
    LEFT JOIN reviews ON reviews.id = (SELECT max(id) FROM reviews WHERE run_id = runs.id)
    LEFT JOIN audit AS reviewed ON reviewed.id = reviews.entry
"""
_POINTS = """
    SELECT points.id, points.run_id, points.point AS original, corrections.point AS corrected,
        corrections.reason AS correction, corrector.person AS corrected_by,
        exclusions.excluded, exclusions.reason AS exclusion, excluder.person AS excluded_by
    FROM points
    JOIN runs ON runs.id = points.run_id
    LEFT JOIN corrections ON corrections.id = (SELECT max(id) FROM corrections WHERE point_id = points.id)
    LEFT JOIN audit AS corrector ON corrector.id = corrections.entry
    LEFT JOIN exclusions ON exclusions.id = (SELECT max(id) FROM exclusions WHERE point_id = points.id)
    LEFT JOIN audit AS excluder ON excluder.id = exclusions.entry
"""


@dataclass(frozen=True)
class Conditions:
    """What a run was read with, besides its rig file."""

    facts: tuple[Fact, ...]
    gas: Gas
    service: Service | None

    @classmethod
    def of(cls, context: Context) -> "Conditions":
        return cls(tuple(context.facts), context.gas, context.service)


@dataclass(frozen=True)
class StoredRun:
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
    conditions: Conditions
    warnings: tuple[str, ...]

    @property
    def counts(self) -> bool:
        """Whether its points go into the rating."""
        return self.status in ("pending", "approved")


def run_numbers(ids: Sequence[int]) -> str:
    """Name runs in a sentence.

    >>> run_numbers([3]), run_numbers([3, 4])
    ('run 3', 'runs 3 and 4')
    """
    return f"run{'s' * (len(ids) > 1)} {listed(map(str, ids), 20)}"


def _run(row: Record) -> StoredRun:
    own = {name: row[name] for name in StoredRun.__dataclass_fields__ if name in row}
    own |= {"file": row["file_name"], "warnings": tuple(json.loads(row["warnings"]))}
    return StoredRun(**own, conditions=codec.decode(Conditions, row["context"]))


def list_runs(store: Store, model: str | None = None) -> list[StoredRun]:
    where, values = ("WHERE runs.model = ?", [model]) if model is not None else ("", [])
    return [_run(row) for row in store.rows(f"{_RUNS} {where} ORDER BY runs.id", *values)]


def runs_in(db: Path, model: str | None) -> list[StoredRun]:
    """Return the runs in a database, of one model however it is typed, or of all. With no database there are none."""
    if not db.exists() and not model:
        return []
    with open_store(db) as store:
        return list_runs(store, stored_family(store, model).family.model if model else None)


def stored_run(store: Store, run_id: int) -> StoredRun:
    if abs(run_id) < 2**63 and (row := store.row(f"{_RUNS} WHERE runs.id = ?", run_id)):
        return _run(row)
    raise InputError(f"{store.path}: there is no run {run_id} in it. ventlab runs lists them.")


def _point(row: Record) -> Point:
    return replace(
        codec.decode(Point, row["corrected"] or row["original"]),
        id=row["id"],
        excluded=f"excluded by {row['excluded_by']}: {row['exclusion']}" if row["excluded"] else None,
        corrected=f"stretch corrected by {row['corrected_by']}: {row['correction']}" if row["corrected"] else None,
    )


def points_by_run(store: Store, model: str) -> dict[int, list[Point]]:
    found: dict[int, list[Point]] = {}
    for row in store.rows(f"{_POINTS} WHERE runs.model = ? ORDER BY points.id", model):
        found.setdefault(row["run_id"], []).append(_point(row))
    return found


def stored_point(store: Store, point_id: int) -> tuple[StoredRun, Point]:
    if abs(point_id) < 2**63 and (row := store.row(f"{_POINTS} WHERE points.id = ?", point_id)):
        return stored_run(store, row["run_id"]), _point(row)
    raise InputError(f"{store.path}: there is no point {point_id} in it. ventlab rate MODEL lists them.")


def points_as_read(store: Store, run_id: int) -> list[Point]:
    rows = store.rows("SELECT point FROM points WHERE run_id = ? ORDER BY id", run_id)
    return [codec.decode(Point, row["point"]) for row in rows]


def original(store: Store, run: StoredRun) -> tuple[Source, Context]:
    """Return a run's bytes, and all that they were read with."""
    conditions = run.conditions
    context = Context(stored_rig(store, run.rig_id), conditions.facts, conditions.gas, conditions.service)
    return files.fetch(store, run.sha256, run.file), context
