"""Stored reference nozzles, and the checks of rigs on them."""

from dataclasses import replace

from analysis.core.errors import InputError, suggestion
from analysis.rig.reference import Nozzle, RigCheck, RigFlow
from lab.readers.descriptions.nozzle_file import parse_nozzle
from lab.readers.runs.measurements import Context
from lab.readers.source import Source
from lab.records import files
from lab.records.formats.rig_check import StoredRigCheck
from lab.records.formats.run import StoredConditions
from lab.records.rigs import keep_rig, stored_rig
from lab.records.runs import conditions_text
from lab.records.store import LARGEST_ID, Change, Store


def nozzle_names(store: Store) -> list[str]:
    return [row["name"] for row in store.rows("SELECT DISTINCT name FROM nozzles ORDER BY name")]


def nozzle_sha256(store: Store, name: str) -> str | None:
    """Return the hash of a nozzle's latest file, if it is registered."""
    row = store.row("SELECT sha256 FROM nozzles WHERE name = ? ORDER BY id DESC", name)
    return row["sha256"] if row else None


def add_nozzle(change: Change, name: str, source: Source) -> int:
    return change.add("nozzles", name=name, file_name=source.name, sha256=files.keep(change, source))


def stored_nozzle(store: Store, name: str) -> tuple[int, Nozzle]:
    """Return a nozzle's latest revision, with its id."""
    row = store.row("SELECT * FROM nozzles WHERE name = ? ORDER BY id DESC", name)
    if row is None:
        known = nozzle_names(store)
        remedy = suggestion(name, known) if known else "Register it first."
        raise InputError(f'{store.path}: there is no nozzle "{name}" in it. {remedy}', kind="unknown")
    return row["id"], parse_nozzle(files.fetch(store, row["sha256"], row["file_name"]))


def nozzles(store: Store) -> list[Nozzle]:
    return [stored_nozzle(store, name)[1] for name in nozzle_names(store)]


def add_check(change: Change, nozzle_id: int, check: RigCheck, source: Source, context: Context) -> int:
    return change.add(
        "rig_checks",
        nozzle_id=nozzle_id,
        file_name=source.name,
        sha256=files.keep(change, source),
        rig_id=keep_rig(change, context.rig),
        context=conditions_text(context),
        result=StoredRigCheck.of(check).text(),
    )


def add_voiding(change: Change, check_id: int, reason: str) -> None:
    change.add("voided_checks", check_id=check_id, reason=reason)


def every_check(store: Store) -> list[RigCheck]:
    """Return the checks, the voided ones too."""
    rows = store.rows("SELECT id, result FROM rig_checks ORDER BY id")
    return [replace(StoredRigCheck.parse(row["result"]).value(), id=row["id"]) for row in rows]


def rig_checks(store: Store) -> list[RigCheck]:
    """Return the checks that stand, which are those that nobody has voided."""
    standing = check_ids(store)
    return [check for check in every_check(store) if check.id in standing]


def check_ids(store: Store, as_of_entry: int = LARGEST_ID) -> set[int]:
    """Return the ids of the checks that stand today, or that stood at an entry of the audit trail."""
    rows = store.db.execute(
        "SELECT id FROM rig_checks WHERE entry <= ?1 EXCEPT SELECT check_id FROM voided_checks WHERE entry <= ?1",
        [as_of_entry],
    )
    return {check_id for (check_id,) in rows}


def original(store: Store, check_id: int) -> tuple[Source, Context]:
    """Return a check's bytes, and all that they were read with."""
    (row,) = store.rows("SELECT * FROM rig_checks WHERE id = ?", check_id)
    conditions = StoredConditions.parse(row["context"]).value()
    context = Context(
        stored_rig(store, row["rig_id"]), conditions.facts, conditions.gas, conditions.service, alone=True
    )
    return files.fetch(store, row["sha256"], row["file_name"]), context


def reading_key(store: Store, check_id: int) -> tuple[str | None, ...]:
    """Return a value that is the same, in any database, only for the same check of the same file."""
    query = (
        "SELECT c.sha256, c.file_name, rigs.sha256, context, result FROM rig_checks AS c "
        "LEFT JOIN rigs ON rigs.id = rig_id WHERE c.id = ?"
    )
    return tuple(store.db.execute(query, [check_id]).fetchone())


def measured_flows(store: Store) -> list[tuple[str, RigFlow, str]]:
    """Return each point's model, its flow as read and as corrected, and the date on which it was stored."""
    rows = store.db.execute(
        "SELECT DISTINCT model, json_extract(point, '$.rig'), json_extract(point, '$.date'), "
        "json_extract(point, '$.service'), json_extract(point, '$.flow'), substr(at, 1, 10) FROM ("
        "SELECT run_id, point FROM points UNION ALL SELECT run_id, corrections.point FROM corrections "
        "JOIN points ON points.id = point_id WHERE corrections.point IS NOT NULL"
        ") JOIN runs ON runs.id = run_id JOIN audit ON audit.id = runs.entry"
    )
    return [(model, RigFlow(rig, date, service, flow), stored) for model, rig, date, service, flow, stored in rows]


def check_with_file(store: Store, sha256: str) -> int | None:
    """Return the id of a check that stands and was made from this file."""
    row = store.row(
        "SELECT id FROM rig_checks WHERE sha256 = ? AND id NOT IN (SELECT check_id FROM voided_checks)", sha256
    )
    return row["id"] if row else None


def voiding_reason(store: Store, check_id: int) -> str | None:
    row = store.row("SELECT reason FROM voided_checks WHERE check_id = ?", check_id)
    return row["reason"] if row else None
