"""Registering a reference nozzle, storing a check of a rig on it, and flagging what a failed check touches."""

import datetime
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from analysis.core.display import listed
from analysis.core.errors import InputError, RefusedError, key_error
from analysis.core.point import serial_key
from analysis.rig.reference import RigCheck, deviations, doubts, drift_warnings, of_rig
from lab.readers.descriptions.nozzle_file import read_nozzle
from lab.readers.source import Source
from lab.records import codec, files
from lab.records.certificates import find_certificate, frozen, list_certificates
from lab.records.families import keep_rig
from lab.records.plates import plates_under
from lab.records.review import Decided
from lab.records.rig_checks import in_doubt, rig_checks, stored_nozzle
from lab.records.runs import Conditions
from lab.records.standing import note_standing
from lab.records.store import Change, Store, now, required_text
from lab.results.runs import Run


class Flagged(NamedTuple):
    """A certificate that rests on runs in doubt, with the serial numbers of its plates."""

    number: str
    model: str
    serials: list[str]


@dataclass
class Checked:
    check: RigCheck
    is_new: bool
    models_in_doubt: list[str] = field(default_factory=list)
    flagged: list[Flagged] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def register_nozzle(store: Store, source: Source, by: str) -> Decided:
    nozzle = read_nozzle(source)
    with store.change(by, "register nozzle") as change:
        last = store.row("SELECT sha256 FROM nozzles WHERE name = ? ORDER BY id DESC", nozzle.name)
        if last and last["sha256"] == source.sha256:
            return Decided(f"Nothing changed: the nozzle {nozzle.name} is registered already.")
        added = change.add("nozzles", name=nozzle.name, file_name=source.name, sha256=files.keep(change, source))
        change.subject = nozzle.name
        change.notes.append(f"Registered {'a revision of ' * bool(last)}the nozzle {nozzle.name}.")
    wide = nozzle.uncertainty > nozzle.limit / 2
    return Decided(
        change.notes[0],
        [added],
        ["Its uncertainty is more than half the limit, so a check on it proves little."] * wide,
    )


def work_out_check(store: Store, nozzle_name: str, run: Run) -> tuple[int, RigCheck]:
    """Return the nozzle's id, and the check that a run on it makes."""
    (nozzle_id, nozzle), name = stored_nozzle(store, nozzle_name), run.source.name
    rigs, dates = {point.rig for point in run.points}, {point.date for point in run.points}
    if len(rigs) > 1 or None in rigs:
        raise key_error("rig", f'{name} must be of one named rig. Give its rig file, or the fact "rig=NAME".')
    if len(dates) > 1 or None in dates:
        raise key_error("date", f'{name} must be of one day. Give its date, as in the fact "date=2026-03-14".')
    if lacking := {point.service for point in run.points} - nozzle.k.keys():
        raise InputError(
            f"{name}: it has {min(lacking)} points, and {nozzle.name} has no known K for those. Add it to the nozzle."
        )
    date = dates.pop() or ""
    if (datetime.date.fromisoformat(date) - datetime.date.fromisoformat(now()[:10])).days > 1:  # a day, for time zones
        raise key_error("date", f"{name} is dated {date}, which is in the future. Correct it.")
    return nozzle_id, RigCheck(rigs.pop() or "", date, nozzle, deviations(nozzle, run.points))


def store_check(store: Store, nozzle_name: str, run: Run, by: str) -> Checked:
    with store.change(by, "check rig") as change:
        nozzle_id, check = work_out_check(store, nozzle_name, run)
        same = next((old for old in rig_checks(store) if replace(old, id=0) == check), None)
        if same is None:
            _require_unused(store, run.source)
            with _consequences(change):
                check_id = change.add(
                    "rig_checks",
                    nozzle_id=nozzle_id,
                    file_name=run.source.name,
                    sha256=files.keep(change, run.source),
                    rig_id=keep_rig(change, run.context.rig),
                    context=codec.encode(Conditions.of(run.context)),
                    result=codec.encode(check),
                )
                check = replace(check, id=check_id)
                change.notes.append(f"{check.rig}: {check.summary}.")
            change.subject = check.rig
        warnings = [
            *run.warnings,
            *_unknown_rig(store, check.rig),
            *drift_warnings(of_rig(rig_checks(store), check.rig)),
        ]
        doubted = sorted({model for model, _, check_id in _models_in_doubt(store) if check_id == (same or check).id})
    return Checked(same or check, same is None, doubted, flagged_certificates(store), warnings)


def _require_unused(store: Store, source: Source) -> None:
    """The readings of a failed check must not also pass, under a wider limit or another date, and end its doubt."""
    standing = "SELECT id FROM rig_checks WHERE sha256 = ? AND id NOT IN (SELECT check_id FROM voided_checks)"
    if row := store.row(standing, source.sha256):
        raise RefusedError(
            f"Nothing was stored: {source.name} is check {row['id']} already, with another nozzle or other facts. "
            "If that was a mistake, void it first."
        )


def _unknown_rig(store: Store, rig: str) -> list[str]:
    """Warn of a name that may be misspelled, since such a check would guard no run."""
    names = [row["rig"] for row in store.rows("SELECT DISTINCT json_extract(point, '$.rig') AS rig FROM points")]
    names = sorted(filter(None, names))
    if not names or serial_key(rig) in map(serial_key, names):
        return []
    return [f'No stored run is of "{rig}", only of {listed(names)}. If it is misspelled, void this check.']


def void_check(store: Store, check_id: int, by: str, reason: str | None) -> Decided:
    """Set aside a check that was no check of the rig, such as one on the wrong nozzle. Its flags stay."""
    reason = required_text("reason", reason, "Say why the check is void.")
    with store.change(by, "void check") as change:
        check = next((check for check in rig_checks(store) if check.id == check_id), None)
        if check is None:
            raise InputError(f"{store.path}: there is no check {check_id} that still stands. ventlab rigs lists them.")
        with _consequences(change):
            change.add("voided_checks", check_id=check_id, reason=reason)
            change.notes.append(f"Voided {check.rig}'s {check.summary}. Reason: {reason}")
        change.subject = check.rig
        flagged = [f"{own.number} is flagged. Withdraw or uphold it." for own in flagged_certificates(store)]
    return Decided(" ".join(change.notes), [check_id], flagged)


def _models_in_doubt(store: Store) -> set[tuple[str, str, int]]:
    """Return each model with a run that may be in doubt, with the period and the check that failed."""
    found = list(doubts(rig_checks(store)))
    rows = store.rows(
        "SELECT DISTINCT model, json_extract(point, '$.rig') AS rig, json_extract(point, '$.date') AS date, "
        "substr(at, 1, 10) AS stored FROM points JOIN runs ON runs.id = run_id JOIN audit ON audit.id = "
        "runs.entry WHERE ?",
        bool(found),
    )
    return {
        (r["model"], d.period, d.failed.id) for r in rows for d in found if d.covers(r["rig"], r["date"], r["stored"])
    }


@contextmanager
def _consequences(change: Change) -> Iterator[None]:
    """After a check is added or voided, note where the models that it touches stand, and flag their certificates."""
    store, before = change.store, _models_in_doubt(change.store)
    yield
    after = _models_in_doubt(store)
    for model in sorted({model for model, _, _ in before ^ after}):
        note_standing(change, model)
    found, models = list(doubts(rig_checks(store))), {model for model, _, _ in after}
    for entry in (e for e in list_certificates(store) if e.model in models and e.status != "withdrawn"):
        certificate = frozen(store, entry)
        points = {p.point.id: p.point for rating in certificate.result.ratings for p in rating.points}
        runs = [
            (run, [points[i] for i in certificate.point_ids.get(run.id, ()) if i in points]) for run in certificate.runs
        ]
        for doubt in found:
            flags = store.rows(
                "SELECT runs FROM flags WHERE certificate_id = ? AND check_id = ?", entry.id, doubt.failed.id
            )
            # A doubt grows when a passed check is voided, and an upholding speaks only for the runs that it saw.
            known = {run_id for flag in flags for run_id in json.loads(flag["runs"])}
            if ids := [run.id for run, own in runs if run.id not in known and in_doubt(doubt, run, own)]:
                change.add("flags", certificate_id=entry.id, check_id=doubt.failed.id, runs=json.dumps(ids))
                change.notes.append(f"Flagged {entry.number}.")


def flagged_certificates(store: Store) -> list[Flagged]:
    return [
        Flagged(
            entry.number, entry.model, list(dict.fromkeys(p.plate.serial or "" for p in plates_under(store, entry)))
        )
        for entry in list_certificates(store)
        if entry.flagged
    ]


def uphold(store: Store, number: str, by: str, reason: str | None) -> Decided:
    reason = required_text("reason", reason, "Say why the certificate holds in spite of the failed check.")
    with store.change(by, "uphold") as change:
        entry = find_certificate(store, number)
        if entry.status == "withdrawn":
            raise RefusedError(f"{entry.number} is withdrawn, for good. Test and certify again.")
        flags = store.rows(
            "SELECT * FROM flags WHERE certificate_id = ? AND id NOT IN (SELECT flag_id FROM upholdings)", entry.id
        )
        if not flags:
            return Decided(f"Nothing changed: {entry.number} is not flagged.")
        for flag in flags:
            change.add("upholdings", flag_id=flag["id"], reason=reason)
        change.subject = entry.model
        change.notes.append(
            f"Upheld {entry.number} against check {listed(dict.fromkeys(str(f['check_id']) for f in flags))}. "
            f"Reason: {reason}"
        )
    return Decided(f"{entry.model}: {change.notes[0]}", [entry.id])
