"""Stored reference nozzles and rig checks, and the runs that the failed ones put in doubt."""

from collections.abc import Sequence
from dataclasses import replace

from analysis.core.errors import InputError, suggestion
from analysis.core.point import Point
from analysis.rig.reference import Doubt, Nozzle, RigCheck, doubts
from lab.readers.descriptions.nozzle_file import read_nozzle
from lab.records import codec, files
from lab.records.runs import StoredRun, run_numbers
from lab.records.store import Store, now


def nozzle_names(store: Store) -> list[str]:
    return [row["name"] for row in store.rows("SELECT DISTINCT name FROM nozzles ORDER BY name")]


def stored_nozzle(store: Store, name: str) -> tuple[int, Nozzle]:
    """Return a nozzle's latest revision, with its id."""
    row = store.row("SELECT * FROM nozzles WHERE name = ? ORDER BY id DESC", name)
    if row is None:
        known = nozzle_names(store)
        raise InputError(
            f'{store.path}: there is no nozzle "{name}" in it. '
            f"{suggestion(name, known) if known else 'Register it first.'}"
        )
    return row["id"], read_nozzle(files.fetch(store, row["sha256"], row["file_name"]))


def nozzles(store: Store) -> list[Nozzle]:
    return [stored_nozzle(store, name)[1] for name in nozzle_names(store)]


def rig_checks(store: Store) -> list[RigCheck]:
    """Return the checks that stand, which are those that nobody has voided."""
    rows = store.rows(
        "SELECT id, result FROM rig_checks WHERE id NOT IN (SELECT check_id FROM voided_checks) ORDER BY id"
    )
    return [replace(codec.decode(RigCheck, row["result"]), id=row["id"]) for row in rows]


def in_doubt(doubt: Doubt, run: StoredRun, points: Sequence[Point]) -> bool:
    stored = (run.imported_at or now())[:10]
    return any(doubt.covers(point.rig, point.date, stored) for point in points if not point.excluded)


def doubt_sentences(checks: Sequence[RigCheck], runs: Sequence[StoredRun], points: dict[int, list[Point]]) -> list[str]:
    sentences = []
    for doubt in doubts(checks):
        if hit := [run for run in runs if run.counts and in_doubt(doubt, run, points[run.id])]:
            vague = any(not (point.rig and point.date) for run in hit for point in points[run.id])
            sentences.append(
                f"{run_numbers([run.id for run in hit]).capitalize()} cannot be certified: {doubt.failed.rig}'s "
                f"{doubt.failed.summary} puts its runs {doubt.period} in doubt. Mend the rig, pass a check, reject "
                f"these runs and test again.{' A run that names no rig or no date is in doubt too.' * vague}"
            )
    return sentences
