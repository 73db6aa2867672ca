"""A rig file that changed only in its instruments: the stored runs take it, and keep their review."""

from collections.abc import Sequence
from dataclasses import replace

from analysis.core.errors import InputError
from analysis.core.point import Point, serial_key
from analysis.core.remedies import Remedy
from lab.readers.descriptions.rig import Rig
from lab.readers.tables.names import label
from lab.records import families, run_rigs, runs
from lab.records.entries import StoredRun, run_numbers
from lab.records.rigs import stored_rig
from lab.records.store import Change, Store
from lab.results.runs import Run
from lab.workflows.calibrations import typed_date_warnings
from lab.workflows.points import read_log, read_run
from lab.workflows.rereading import as_measured, in_file_order, reread


def has_the_same_points(store: Store, run: Run, earlier: StoredRun) -> bool:
    """Return whether a run measures what a stored one did. Its file's name and its uncertainties may differ."""
    return as_measured(run.points) == as_measured(runs.points_as_read(store, earlier.id))


def has_new_warning(run: Run, earlier: StoredRun) -> bool:
    """Return whether a file now gives more warnings. Those of calibration dates reach a stored run by themselves."""
    of_dates = tuple(typed_date_warnings(run.points, run.context.rig))

    def others(warnings: Sequence[str]) -> int:
        return sum(not warning.endswith(of_dates) for warning in warnings)

    return others(run.warnings) > others(earlier.warnings)


def correct_instruments(change: Change, run: Run, earlier: StoredRun, rig_id: int | None) -> list[str]:
    """Give a stored run the rig file that its `run` was just read with, and return any warnings."""
    stored = in_file_order(runs.points_of_run(change.store, earlier.id))
    as_found = [replace(new, id=old.id) for new, old in zip(in_file_order(run.points), stored, strict=True)]
    run_rigs.correct_rig(change, earlier.id, rig_id, run.warnings, [*as_found, *_corrected_again(run, stored)])
    change.notes.append(f"Corrected the instruments of run {earlier.id}.")
    return _swap_warnings(stored_rig(change.store, earlier.rig_id), run.context.rig)


def correct_stored_runs(change: Change, rig: Rig, rig_id: int) -> tuple[list[int], list[str]]:
    """Give each stored run of a rig this revision, if its points stay the same. Return their ids, and any warnings."""
    store, stored_rigs = change.store, run_rigs.StoredRigs(change.store)
    corrected, left, warnings = [], [], []
    for earlier in runs.list_runs(store):
        old = stored_rigs[earlier.rig_id]
        if earlier.status == "replaced" or old.name != rig.name or old.instruments == rig.instruments:
            continue
        source, context = runs.original(store, earlier)
        try:
            run = read_run(source, replace(context, rig=rig))
        except InputError:
            run = None
        if run and _keeps_its_review(store, run, earlier):
            warnings += correct_instruments(change, run, earlier, rig_id)
            corrected.append(earlier.id)
        else:
            left.append(earlier.id)
    if left:
        warnings.append(
            f"Not corrected: {run_numbers(left)}, as this revision of the rig does not give the points on record. "
            f"{Remedy.CORRECT_RIG_OF_RUNS}"
        )
    return corrected, list(dict.fromkeys(warnings))


def _keeps_its_review(store: Store, run: Run, earlier: StoredRun) -> bool:
    rereading = reread(store, families.stored_family(store, earlier.model).family, run, earlier)
    return not rereading.cause if rereading else has_the_same_points(store, run, earlier)


def _corrected_again(run: Run, stored: Sequence[Point]) -> list[Point]:
    """Return the points whose stretch a person chose, averaged again with the run's rig file."""
    points = []
    for point in stored:
        if point.corrected and point.stretch:
            log = read_log(run.source, replace(run.context, service=run.context.service or point.service))
            (again,) = log.points_between([(point.stretch.start, point.stretch.end)])
            points.append(replace(point, influences=again.influences, sensitivities=again.sensitivities))
    return points


def _swap_warnings(old: Rig, new: Rig) -> list[str]:
    return [
        f'Stored runs of {old.name} named the instrument "{serial}" for the {label(channel)}, and no longer '
        f"do. If they were made with it, {Remedy.RESTORE_INSTRUMENT}"
        for channel, serial in old.serials.items()
        if serial_key(new.serials.get(channel, "")) != serial_key(serial)
    ]
