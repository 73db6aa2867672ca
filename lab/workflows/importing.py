"""Storing a family and its runs: completely or not at all, and never twice."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from analysis.core.errors import InputError, RefusedError, key_error
from analysis.rating.family import Family
from lab.readers.descriptions.family_file import FAMILY_FILE, family_from_keys
from lab.readers.descriptions.settings import parse_toml, toml_text
from lab.readers.source import Source
from lab.records import families, run_files, runs
from lab.records.entries import StoredRun
from lab.records.packing import pack_all, packing
from lab.records.rigs import keep_rig
from lab.records.store import Change, Store
from lab.results.record import Imported
from lab.results.runs import Run
from lab.workflows.access import Actor, Lab
from lab.workflows.folders import Folder, read_family_run, read_folder
from lab.workflows.instrument_flags import following_instruments
from lab.workflows.instruments import instrument_warnings
from lab.workflows.mistyped import design_warnings
from lab.workflows.models import note_summary
from lab.workflows.rereading import has_other_instruments, has_the_same_files, keep_rereading, reread
from lab.workflows.rig_corrections import correct_instruments, has_new_warning, has_the_same_points
from lab.workflows.standing import backing_warnings


def import_folder(lab: Lab, by: Actor, path: Path) -> Imported:
    """Read a family's folder and store it. One that cannot be read makes no database."""
    with packing() as packer:
        folder = read_folder(path, loaded=packer.start)
    return store_folder(lab, by, folder)


def store_folder(lab: Lab, by: Actor, folder: Folder) -> Imported:
    """Store a folder that has been read. Only what is new or changed is added."""
    pack_all(source for run in folder.runs for source in run.sources)
    with lab.open(create=True) as store, store.change(by.name, "import") as change:
        warnings = [*folder.warnings, *_keep_family(change, folder.family, folder.source)]
        imported = Imported(folder.family.model, family_changed=change.has_rows, warnings=warnings)
        if folder.sheet:
            families.keep_sheet(change, folder.family.model, folder.sheet)
        with following_instruments(change, folder.family.model) as flagged:
            _add_runs(change, folder.family, folder.runs, imported)
    return _with_backing(lab, imported, flagged)


def store_runs(lab: Lab, by: Actor, model: str, revision: int, new_runs: Sequence[Run]) -> Imported:
    """Store runs that were read against a revision of a stored family."""
    imported = Imported(model)
    pack_all(source for run in new_runs for source in run.sources)
    with lab.open() as store, store.change(by.name, "import") as change:
        stored = families.stored_family(store, model)
        if stored.revision != revision:
            raise RefusedError(
                f"Nothing was stored, because {model} changed meanwhile. Look at the points again.", kind="stale"
            )
        with following_instruments(change, stored.family.model) as flagged:
            _add_runs(change, stored.family, new_runs, imported)
    return _with_backing(lab, imported, flagged)


def description_keys(lab: Lab, model: str) -> tuple[dict[str, Any], int]:
    """Return a stored family file's keys as they were typed, for a form, and its revision."""
    with lab.open() as store:
        stored = families.stored_family(store, model)
    return parse_toml(stored.source), stored.revision


def describe_family(lab: Lab, by: Actor, keys: Mapping[str, Any], revision: int) -> Imported:
    """Store a description, given as a family file's keys. `revision` is the one that the person began from, or 0."""
    with lab.open() as store, store.change(by.name, "describe") as change:
        imported = keep_description(change, keys, revision)
    return _with_backing(lab, imported) if imported.family_changed else imported


def keep_description(change: Change, keys: Mapping[str, Any], revision: int) -> Imported:
    """Do the work of `describe_family` within a change."""
    family, source = family_from_keys(keys), Source(FAMILY_FILE, toml_text(keys).encode())
    last = families.find_family(change.store, family.model)
    if last and last.family == family:
        return Imported(family.model)
    if not revision and family.model.casefold() in map(str.casefold, families.models(change.store)):
        cause = f'"{family.model}" is stored already. Choose another name, or change that family.'
        raise key_error("model", cause, kind="conflict")
    if last and last.revision != revision:
        raise RefusedError(
            f"Nothing was stored, because someone changed {family.model} while you had it open. Load it again.",
            kind="stale",
        )
    imported = Imported(family.model, family_changed=True, warnings=_keep_family(change, family, source))
    _add_runs(change, family, [], imported)
    return imported


def _with_backing(lab: Lab, imported: Imported, flagged_models: Collection[str] = ()) -> Imported:
    consequences = [
        *design_warnings(lab, imported),
        *instrument_warnings(lab, imported.model, flagged_models),
        *backing_warnings(lab, imported.model),
    ]
    return replace(imported, warnings=list(dict.fromkeys([*imported.warnings, *consequences])))


def _keep_family(change: Change, family: Family, source: Source) -> list[str]:
    """Add a revision if the file differs from the latest one, and return any warnings."""
    last = families.find_family(change.store, family.model)
    if last and last.source.sha256 == source.sha256:
        return []
    families.add_family(change, family.model, source)
    change.notes.append(f"Family {family.model}, revision {last.revision + 1 if last else 1}.")
    warnings = []
    if last and last.family.manufacturer != family.manufacturer:
        warnings.append(
            f"{family.model} was stored as a model of {last.family.manufacturer}, and is now {family.manufacturer}'s."
        )
    if last and last.family.fit_degree != family.fit_degree:
        warnings.append("The fit degree changed. It is to be chosen before testing, and the record shows this change.")
    return warnings


def _add_runs(change: Change, family: Family, new_runs: Sequence[Run], imported: Imported) -> None:
    """Add the runs that are new, and read stored ones again if the family's gas changed."""
    store = change.store
    untouched = [run for run in runs.list_runs(store, family.model) if run.status != "replaced"]
    arriving = {run.source.sha256 for run in new_runs}
    for run in new_runs:
        earlier = next((old for old in untouched if old.sha256 == run.source.sha256), None)
        if earlier is None and run.context.second:  # the same pair, the other way round
            swapped = (run.context.second.source.sha256, run.source.sha256)
            earlier = next((old for old in untouched if (old.sha256, _second_sha256(store, old)) == swapped), None)
        if earlier is None:
            earlier = _earlier_version(store, run, [old for old in untouched if old.sha256 not in arriving])
        _add_run(change, family, run, earlier, imported)
        untouched = [old for old in untouched if old is not earlier]
    try:
        for old in untouched:
            if old.counts and family.gas != old.conditions.gas:
                source, context = runs.original(store, old)
                again = read_family_run(family, source, context.rig, context.facts, second=context.second)
                _add_run(change, family, again, old, imported)
        note_summary(change, family.model)
    except InputError as error:
        raise InputError(
            f"A stored run no longer fits the family, so nothing was stored. Reject that run first, or: {error}",
            kind="conflict",
        ) from None


def _earlier_version(store: Store, run: Run, stored: Sequence[StoredRun]) -> StoredRun | None:
    """Return the run that a file is a new version of: one of its name, with a device in common."""
    devices = {point.device for point in run.points}
    for old in stored:
        if old.file == run.source.name and devices & {point.device for point in runs.points_as_read(store, old.id)}:
            return old
    return None


def _second_sha256(store: Store, run: StoredRun) -> str | None:
    second = run_files.stored_second_file(store, run.id)
    return second.sha256 if second else None


def _is_unchanged(store: Store, run: Run, earlier: StoredRun) -> bool:
    """Return whether a file gives the points that it gave before, and no new warning but of its instruments."""
    if not has_the_same_files(store, run, earlier) or not has_the_same_points(store, run, earlier):
        return False
    return has_other_instruments(store, run, earlier) or not has_new_warning(run, earlier)


def _keep_instruments(change: Change, run: Run, earlier: StoredRun, rig_id: int | None, imported: Imported) -> None:
    if has_other_instruments(change.store, run, earlier):
        imported.warnings.extend(correct_instruments(change, run, earlier, rig_id))
        imported.instruments_corrected.append(earlier.id)


def _add_run(change: Change, family: Family, run: Run, earlier: StoredRun | None, imported: Imported) -> None:
    rig_id = keep_rig(change, run.context.rig)
    rereading = reread(change.store, family, run, earlier) if earlier else None
    if earlier and rereading and not rereading.cause:
        imported.unchanged.append(earlier.id)
        if keep_rereading(change, earlier, rereading):
            imported.reread.append(earlier.id)
        _keep_instruments(change, run, earlier, rig_id, imported)
        return
    if earlier and not rereading and _is_unchanged(change.store, run, earlier):
        imported.unchanged.append(earlier.id)
        _keep_instruments(change, run, earlier, rig_id, imported)
        return
    run_id = runs.add_run(
        change,
        family.model,
        run.source,
        run.context,
        rig_id=rig_id,
        points=run.points,
        warnings=run.warnings,
        replaces=earlier.id if earlier else None,
    )
    run_files.add_fact_origins(change, run_id, run.origins)
    imported.added.append(run_id)
    imported.origins[run_id] = (run.name, run.origins)
    if earlier is None:
        change.notes.append(f"Run {run_id}, {run.name}.")
        return
    change.notes.append(f"Run {run_id}, {run.name}, in place of run {earlier.id}.")
    cause = "the file changed" if len(run.sources) == 1 else "its files changed"
    if has_the_same_files(change.store, run, earlier):
        cause = "its rig file, facts or gas changed"
    if rereading:
        cause = f"an earlier ventlab read it, and {rereading.cause}"
    imported.warnings.append(
        f"{run.source.name}: {cause}, so run {run_id} replaces run {earlier.id}, which stays on record. "
        "Review it again: approvals, exclusions and corrections do not carry over."
    )
