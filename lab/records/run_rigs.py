"""Which revision of a rig each run was made on. A corrected one may take the place of the first."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace

from analysis.core.point import Point
from lab.readers.descriptions.rig import Rig
from lab.records.formats.run import StoredPoint
from lab.records.rigs import stored_rig
from lab.records.store import Change, Store, now

# A change writes its audit entry last, so its own rows must be found without one.
_DAYS = """
    SELECT DISTINCT runs.id, model, runs.rig_id, at, json_extract(point, '$.rig'), json_extract(point, '$.date')
    FROM runs JOIN points ON run_id = runs.id LEFT JOIN audit ON audit.id = runs.entry
"""
_READ_AGAIN = """
    SELECT point_id, point FROM points_read_again WHERE run_rig_id IN (
        SELECT max(run_rigs.id) FROM runs JOIN run_rigs ON run_id = runs.id WHERE model = ? GROUP BY run_id
    )
"""
# A rig file that comes back keeps its first id, so the correction that brought it back counts too.
_RIGS_BY_LAST_USE = """
    SELECT id, name FROM rigs
    LEFT JOIN (SELECT rig_id, max(entry) AS corrected FROM run_rigs GROUP BY rig_id) ON rig_id = id
    ORDER BY max(entry, coalesce(corrected, 0)), id
"""


@dataclass(frozen=True)
class RunDay:
    """A day on which a run has points. `rig_ids` are the revisions that it has had, the one that holds now last."""

    run_id: int
    model: str
    rig_ids: tuple[int | None, ...]
    rig_name: str | None
    date: str | None
    stored_on: str


class StoredRigs(dict[int | None, Rig]):
    """The revisions of rigs by id. Each is read when it is first asked for."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def __missing__(self, rig_id: int | None) -> Rig:
        self[rig_id] = stored_rig(self._store, rig_id)
        return self[rig_id]

    def every(self) -> list[Rig]:
        return [self[row["id"]] for row in self._store.rows("SELECT id FROM rigs ORDER BY id")]

    def latest(self) -> list[Rig]:
        """Return each rig as it was last described."""
        ids = {row["name"]: row["id"] for row in self._store.rows(_RIGS_BY_LAST_USE)}
        return [self[rig_id] for _, rig_id in sorted(ids.items())]


def correct_rig(
    change: Change, run_id: int, rig_id: int | None, warnings: Sequence[str], points: Sequence[Point]
) -> None:
    """Give a run another revision of its rig. `points` have their ids, and differ only in their uncertainties."""
    run_rig_id = change.add("run_rigs", run_id=run_id, rig_id=rig_id, warnings=json.dumps(list(warnings)))
    for point in points:
        text = StoredPoint.of(replace(point, id=None)).text()
        change.add("points_read_again", run_rig_id=run_rig_id, point_id=point.id, point=text)


def points_read_again(store: Store, model: str) -> dict[int | None, list[Point]]:
    """Return points as their corrected rig gives them, by id. One with a corrected stretch has both stretches."""
    points: dict[int | None, list[Point]] = {}
    for row in store.rows(_READ_AGAIN, model):
        points.setdefault(row["point_id"], []).append(StoredPoint.parse(row["point"]).value())
    return points


def run_days(store: Store, model: str | None = None) -> list[RunDay]:
    """Return the days of one model's runs, or of all, without parsing their points."""
    where, values = ("WHERE model = ?", [model]) if model else ("", [])
    corrections = (
        f"SELECT run_id, run_rigs.rig_id FROM runs JOIN run_rigs ON run_id = runs.id {where} ORDER BY run_rigs.id"
    )
    later_ids: dict[int, list[int | None]] = {}
    for run_id, rig_id in store.db.execute(corrections, values):
        later_ids.setdefault(run_id, []).append(rig_id)
    rows = store.db.execute(f"{_DAYS} {where} ORDER BY runs.id", values)
    return [
        RunDay(run_id, name, (rig_id, *later_ids.get(run_id, ())), rig_name, date, (at or now())[:10])
        for run_id, name, rig_id, at, rig_name, date in rows
    ]


def rig_ids_of_checks(store: Store) -> dict[int, int | None]:
    return {row["id"]: row["rig_id"] for row in store.rows("SELECT id, rig_id FROM rig_checks")}
