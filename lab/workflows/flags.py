"""Flagging the certificates that rest on runs in doubt, and upholding them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from analysis.core.display import listed
from analysis.core.errors import RefusedError
from analysis.rig.doubt import Doubt, doubts
from lab.records import certificates
from lab.records.entries import CertificateEntry
from lab.records.plates import plates_under
from lab.records.rig_checks import rig_checks
from lab.records.runs import rig_days
from lab.records.store import Change, Store
from lab.results.record import Decision
from lab.results.rig_checks import Flagged
from lab.workflows.access import Actor, Lab, required_text
from lab.workflows.models import in_doubt, note_summary


class ModelInDoubt(NamedTuple):
    model: str
    period: str
    check_id: int


def models_in_doubt(store: Store) -> set[ModelInDoubt]:
    """Return each model with a run that may be in doubt."""
    open_doubts = doubts(rig_checks(store))
    if not open_doubts:
        return set()
    return {
        ModelInDoubt(model, doubt.period, doubt.failed.id)
        for model, rig, date, stored_on in rig_days(store)
        for doubt in open_doubts
        if doubt.covers(rig, date, stored_on)
    }


@contextmanager
def flagging(change: Change) -> Iterator[None]:
    """After this block adds or voids a check, rate the models that it touches again, and flag their certificates."""
    store = change.store
    before = models_in_doubt(store)
    yield
    after = models_in_doubt(store)
    for model in sorted({hit.model for hit in before ^ after}):
        note_summary(change, model)
    models, open_doubts = {hit.model for hit in after}, doubts(rig_checks(store))
    for entry in certificates.list_certificates(store):
        if entry.model in models and entry.status != "withdrawn":
            _flag(change, entry, open_doubts)


def _flag(change: Change, entry: CertificateEntry, open_doubts: Sequence[Doubt]) -> None:
    certificate, flags = certificates.frozen(change.store, entry), certificates.flags_of(change.store, entry)
    for doubt in open_doubts:
        # A doubt grows when a passed check is voided, and an upholding speaks only for the runs that it saw.
        known = {run_id for flag in flags if flag.check_id == doubt.failed.id for run_id in flag.run_ids}
        new = [
            run.id
            for run in certificate.runs
            if run.id not in known and in_doubt(doubt, run, certificate.points_of(run))
        ]
        if new:
            certificates.add_flag(change, entry, doubt.failed.id, new)
            change.notes.append(f"Flagged {entry.number}.")


def flagged_certificates(store: Store) -> list[Flagged]:
    flagged = []
    for entry in certificates.list_certificates(store):
        if entry.flagged:
            serials = dict.fromkeys(issued.plate.serial or "" for issued in plates_under(store, entry))
            flagged.append(Flagged(entry.number, entry.model, list(serials)))
    return flagged


def uphold(lab: Lab, by: Actor, number: str, reason: str | None) -> Decision:
    """Let a flagged certificate stand in spite of the failed check."""
    reason = required_text("reason", reason, "Say why the certificate holds in spite of the failed check.")
    with lab.open() as store, store.change(by.name, "uphold") as change:
        entry = certificates.find_certificate(store, number)
        if entry.status == "withdrawn":
            raise RefusedError(f"{entry.number} is withdrawn, for good. Test and certify again.", kind="not-reliable")
        flags = [flag for flag in certificates.flags_of(store, entry) if flag.reason is None]
        if not flags:
            return Decision(f"Nothing changed: {entry.number} is not flagged.")
        for flag in flags:
            certificates.add_upholding(change, flag, reason)
        checks = listed(dict.fromkeys(str(flag.check_id) for flag in flags))
        change.subject = entry.model
        change.notes.append(f"Upheld {entry.number} against check {checks}. Reason: {reason}")
    return Decision(f"{entry.model}: {change.notes[0]}", [entry.id])
