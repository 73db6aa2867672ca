"""What people decide about runs and points. Each decision is added, with a name and a time, and can be reversed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from analysis.core.display import counted, listed
from analysis.core.errors import InputError, RefusedError
from analysis.core.point import Point
from lab.records import codec
from lab.records.runs import StoredRun, original, points_by_run, run_numbers, stored_point
from lab.records.standing import load_model, note_standing
from lab.records.store import Change, Store, required_text
from lab.workflows.points import read_log


@dataclass
class Decided:
    """What was done, in a sentence; and the ids of the runs or points that it changed."""

    message: str
    changed: list[int] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def review_runs(
    store: Store,
    model: str,
    run_ids: Sequence[int],
    status: Literal["approved", "rejected"],
    by: str,
    reason: str | None = None,
    seen: int | None = None,
) -> Decided:
    """Approve or reject runs: those named, or else all that are pending.

    `seen` is the last audit entry that the person had before them, where others may be at work too.
    """
    if status == "rejected":
        reason = required_text("reason", reason, "Say why the run is rejected.")
    with store.change(by, "approve" if status == "approved" else "reject") as change:
        loaded = load_model(store, model)
        runs = {run.id: run for run in loaded.runs}
        for run_id in set(run_ids) - set(runs):
            raise InputError(f"{loaded.name} has no run {run_id}. ventlab runs lists them.")
        chosen = [runs[run_id] for run_id in dict.fromkeys(run_ids)] or loaded.pending
        chosen = [run for run in chosen if run.status != status]
        for run in chosen:
            _require_current(run)
            _require_unchanged(store, run, seen)
            change.add("reviews", run_id=run.id, status=status, reason=reason or None)
        names = listed(f"{run.id} ({run.file})" for run in chosen)
        change.notes.append(f"{status.capitalize()} {counted(len(chosen), 'run')}: {names}.{_because(reason)}")
        note_standing(change, loaded.name)
    if not chosen:
        return Decided(
            f"{loaded.name}: nothing changed, as {f'that is {status} already' if run_ids else 'no run is pending'}."
        )
    own = [run.id for run in chosen if status == "approved" and same_person(run.imported_by, change.person)]
    warnings = [f"{change.person} both imported and approved {run_numbers(own)}. A second person should review."]
    return Decided(f"{loaded.name}: {change.notes[0]}", [run.id for run in chosen], warnings if own else [])


def same_person(first: str, second: str) -> bool:
    return first.casefold().split() == second.casefold().split()


def _because(reason: str | None) -> str:
    return f" Reason: {reason}" if reason else ""


def _require_current(run: StoredRun) -> None:
    if run.status == "replaced":
        raise RefusedError(f"Run {run.id} was replaced by a later version of {run.file}. Review that one.")


def _require_unchanged(store: Store, run: StoredRun, seen: int | None) -> None:
    of_points = "point_id IN (SELECT id FROM points WHERE run_id = ?1)"
    later = seen is not None and store.row(
        "SELECT person, summary FROM audit WHERE id > ?2 AND id IN (SELECT entry FROM runs WHERE id = ?1 "
        "UNION SELECT entry FROM reviews WHERE run_id = ?1 "
        f"UNION SELECT entry FROM exclusions WHERE {of_points} UNION SELECT entry FROM corrections WHERE {of_points}) "
        "ORDER BY id DESC",
        run.id,
        seen,
    )
    if later:
        raise RefusedError(
            f"Nothing was stored, because {later['person']} changed this run while you had it open. "
            f"{later['summary']} Look at it again, and then decide."
        )


def _about(change: Change, point_id: int) -> tuple[StoredRun, Point, str]:
    run, point = stored_point(change.store, point_id)
    _require_current(run)
    return run, point, f"point {point_id} ({point.serial}, {point.place})"


def set_excluded(
    store: Store, point_id: int, excluded: bool, by: str, reason: str | None, seen: int | None = None
) -> Decided:
    verb = "excluded" if excluded else "restored"
    reason = required_text("reason", reason, f"Say why the point is {verb}.")
    with store.change(by, verb.removesuffix("d")) as change:
        run, point, name = _about(change, point_id)
        if bool(point.excluded) == excluded:
            return Decided(f"Nothing changed: {name} is {'excluded already' if excluded else 'not excluded'}.")
        _require_unchanged(store, run, seen)
        change.add("exclusions", point_id=point_id, excluded=int(excluded), reason=reason)
        change.notes.append(f"{verb.capitalize()} {name}.{_because(reason)}")
        note_standing(change, run.model)
    return Decided(f"{run.model}: {change.notes[0]}", [point_id])


def correct_stretch(
    store: Store, point_id: int, span: tuple[float, float] | None, by: str, reason: str | None, seen: int | None = None
) -> Decided:
    """Average a point over another stretch of its log, or with no `span` over the one that was found."""
    reason = required_text("reason", reason, "Say why the stretch is corrected.")
    run, point = stored_point(store, point_id)
    corrected = None
    if span:
        if not all(map(math.isfinite, span)):
            raise InputError("A stretch needs a start and an end, in seconds from the log's first row. Give both.")
        source, context = original(store, run)
        log = read_log(source, replace(context, service=context.service or point.service))
        corrected = replace(log.points_between([span])[0], date=point.date)
    with store.change(by, "correct") as change:
        run, point, name = _about(change, point_id)
        if corrected.stretch == point.stretch if corrected else not point.corrected:
            return Decided(f"Nothing changed: {name} has that stretch already.")
        _require_unchanged(store, run, seen)
        if corrected:
            _require_own_stretch(corrected, point, points_by_run(store, run.model)[run.id])
        change.add("corrections", point_id=point_id, point=corrected and codec.encode(corrected), reason=reason)
        now = corrected.place if corrected else "the stretch that was found"
        change.notes.append(f"Corrected {name} to {now}.{_because(reason)}")
        note_standing(change, run.model)
    before, after = point.stretch, corrected.stretch if corrected else None
    wider = before and after and after.pressure_scatter > max(2 * before.pressure_scatter, 0.01)
    warnings = ["The pressure scatters more than twice as much in the new stretch. Check that it is steady."]
    return Decided(f"{run.model}: {change.notes[0]}", [point_id], warnings if wider else [])


def _require_own_stretch(corrected: Point, point: Point, others: Sequence[Point]) -> None:
    if (corrected.device, corrected.size, corrected.service) != (point.device, point.size, point.service):
        raise InputError(
            f"{corrected.place} is of another device or service than point {point.id}. Choose its own stretch."
        )
    for other in others:
        a, b = corrected.stretch, other.stretch
        if a and b and other.id != point.id and not other.excluded and a.start <= b.end and b.start <= a.end:
            raise InputError(
                f"{corrected.place} overlaps point {other.id}, {b.start:,.0f} to {b.end:,.0f} s. Choose a stretch "
                "beside it, or exclude that point first."
            )
