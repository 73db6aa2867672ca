"""Storing a family and its runs: whole or not at all, and never twice."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from analysis.core.errors import InputError
from analysis.core.point import Point
from analysis.rating.family import Family
from lab.records import codec, files
from lab.records.families import keep_family, keep_rig
from lab.records.runs import Conditions, StoredRun, list_runs, original, points_as_read
from lab.records.standing import note_standing
from lab.records.store import Change, Store, open_store, person
from lab.results.runs import Run
from lab.workflows.folders import Folder, read_family_run, read_folder


@dataclass
class Imported:
    """The ids of the runs that were added, and of those that were there already."""

    model: str
    family_changed: bool = False
    added: list[int] = field(default_factory=list)
    unchanged: list[int] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def import_path(folder: Path, by: str, db: Path) -> Imported:
    """Read a folder and store it. One that cannot be read makes no database."""
    by = person(by)
    read = read_folder(folder, loaded=files.start_packing)
    with open_store(db, "create") as store:
        return import_folder(store, read, by)


def import_folder(store: Store, folder: Folder, by: str) -> Imported:
    family = folder.family
    imported = Imported(family.model, warnings=list(folder.warnings))
    with store.change(by, "import") as change:
        imported.warnings += keep_family(change, family, folder.source)
        imported.family_changed = bool(change.digests)
        sheet = folder.sheet
        if sheet and not store.row("SELECT 1 FROM sheets WHERE model = ? AND sha256 = ?", family.model, sheet.sha256):
            change.add("sheets", model=family.model, file_name=sheet.name, sha256=files.keep(change, sheet))
            change.notes.append(f"A revision of {sheet.name}.")
        add_runs(change, family, folder.runs, imported)
    return imported


def add_runs(change: Change, family: Family, runs: Sequence[Run], imported: Imported) -> None:
    """Add the runs that are new, and read stored ones again if the family's gas changed."""
    store = change.store
    current = [run for run in list_runs(store, family.model) if run.status != "replaced"]
    arriving = {run.source.sha256 for run in runs}
    for run in runs:
        earlier = next((old for old in current if old.sha256 == run.source.sha256), None)
        earlier = earlier or _edited(store, run, [old for old in current if old.sha256 not in arriving])
        _add_run(change, family.model, run, earlier, imported)
        current = [old for old in current if old is not earlier]
    try:
        for old in current:
            if old.counts and family.gas != old.conditions.gas:
                source, context = original(store, old)
                _add_run(
                    change,
                    family.model,
                    read_family_run(family, source, context.rig, context.facts),
                    old,
                    imported,
                )
        note_standing(change, family.model)
    except InputError as error:
        raise InputError(
            f"A stored run no longer fits the family, so nothing was stored. Reject that run first, or: {error}"
        ) from None


def _edited(store: Store, run: Run, stored: Sequence[StoredRun]) -> StoredRun | None:
    """Return the run that a file is a new version of: one of its name, with a device in common."""
    devices = {point.device for point in run.points}
    for old in stored:
        if old.file == run.source.name and devices & {point.device for point in points_as_read(store, old.id)}:
            return old
    return None


def _add_run(change: Change, model: str, run: Run, earlier: StoredRun | None, imported: Imported) -> None:
    def unnamed(points: Sequence[Point]) -> list[Point]:
        return [replace(point, file="") for point in points]

    rig_id = keep_rig(change, run.context.rig)
    same_bytes = earlier and earlier.sha256 == run.source.sha256
    same_points = earlier and same_bytes and unnamed(points_as_read(change.store, earlier.id)) == unnamed(run.points)
    if (
        earlier
        and same_points
        and {w.replace(run.source.name, earlier.file) for w in run.warnings} <= {*earlier.warnings}
    ):
        imported.unchanged.append(earlier.id)
        return
    run_id = change.add(
        "runs",
        model=model,
        file_name=run.source.name,
        sha256=files.keep(change, run.source),
        rig_id=rig_id,
        context=codec.encode(Conditions.of(run.context)),
        warnings=json.dumps(run.warnings),
        replaces=earlier.id if earlier else None,
    )
    for point in run.points:
        change.add("points", run_id=run_id, point=codec.encode(point))
    imported.added.append(run_id)
    change.notes.append(f"Run {run_id}, {run.source.name}{f', in place of run {earlier.id}' if earlier else ''}.")
    if earlier:
        cause = "its rig file, facts or gas" if same_bytes else "the file"
        imported.warnings.append(
            f"{run.source.name}: {cause} changed, so run {run_id} replaces run {earlier.id}, which stays on record. "
            "Review it again: approvals, exclusions and corrections do not carry over."
        )
