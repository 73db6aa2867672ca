"""Carrying a change of the register, or of a rig file, through to the families and certificates that it touches."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from analysis.rig.calibration import Finding
from lab.records import certificates, instruments
from lab.records.entries import Certificate, CertificateEntry
from lab.records.run_rigs import RunDay, StoredRigs, run_days
from lab.records.store import Change, Store
from lab.workflows.calibrations import Row, facts_in, instrument_rows
from lab.workflows.findings import Findings
from lab.workflows.flags import flagging_for_instruments
from lab.workflows.models import note_summary


@dataclass
class _Exposure:
    """All that instruments mean for one model. Where a change leaves it equal, the model is not touched."""

    rig_days: set[tuple[int | None, str | None]] = field(default_factory=set)
    rows: list[Row] = field(default_factory=list)
    rig_ids: dict[int, int | None] = field(default_factory=dict)
    in_doubt: set[tuple[Finding, int]] = field(default_factory=set)


@contextmanager
def following_instruments(change: Change, only_model: str | None = None) -> Iterator[set[str]]:
    """After this block, rate the models whose instruments it changed again, and flag or date their certificates.

    `only_model` is the one model whose runs the block stores and rates. Its rig file may still put others in doubt.
    The set that it gives then holds the models whose certificates it flagged.
    """
    store = change.store
    scope = None if instruments.stored_register(store).findings() else only_model
    before = _exposures(store, scope)
    flagged: set[str] = set()
    findings_before = instruments.stored_register(store).findings()
    with flagging_for_instruments(change):
        yield flagged
    if not change.has_rows:
        return
    subject = change.subject
    widened = _widened(findings_before, instruments.stored_register(store).findings())
    for model, exposure in sorted(_exposures(store, scope).items()):
        if exposure != before.get(model):
            if model != only_model:
                note_summary(change, model)
            if _follow_to_certificates(change, model, widened):
                flagged.add(model)
    change.subject = subject


def _widened(before: Sequence[Finding], after: Sequence[Finding]) -> set[int]:
    """Return the ids of the failed calibrations whose doubt now starts earlier, as their last good one is void."""

    def start(finding: Finding) -> str:
        return finding.last_good.date if finding.last_good else ""

    starts = {finding.failed.id: start(finding) for finding in before}
    return {finding.failed.id for finding in after if start(finding) < starts.get(finding.failed.id, "")}


def _exposures(store: Store, model: str | None) -> dict[str, _Exposure]:
    register, rigs, days = instruments.stored_register(store), StoredRigs(store), run_days(store, model)
    exposures = {day.model: _Exposure() for day in days}
    for day in days:
        exposures[day.model].rig_days.add((day.rig_ids[-1], day.date))
        exposures[day.model].rig_ids[day.run_id] = day.rig_ids[-1]
    for exposure in exposures.values():
        in_order = sorted(exposure.rig_days, key=str)
        exposure.rows = instrument_rows(((rigs[rig_id], date) for rig_id, date in in_order), register)
    findings = Findings(register, rigs)
    for finding in findings.all:
        for day in (*findings.days_in_doubt(finding, days), *findings.changed_hands(finding, days)):
            exposures[day.model].in_doubt.add((finding, day.run_id))
    return exposures


def _follow_to_certificates(change: Change, model: str, widened: set[int]) -> bool:
    """Return whether a certificate got a new flag."""
    store = change.store
    entries = [entry for entry in certificates.list_certificates(store, model) if entry.status != "withdrawn"]
    if not entries:
        return False
    register, rigs, days = instruments.stored_register(store), StoredRigs(store), run_days(store, model)
    findings = Findings(register, rigs)
    has_flagged = False
    for entry in entries:
        if entry.status == "superseded" and not findings.all:
            continue
        certificate = certificates.frozen(store, entry)
        has_flagged |= _flag(change, entry, findings, _days_behind(certificate, days), widened)
        if entry.status == "current":
            rig_days = [(rigs[day.rig_ids[-1]], day.date) for day in days if day.run_id in certificate.point_ids]
            have_changed = facts_in(instrument_rows(rig_days, register)) != facts_in(certificate.instruments)
            instruments.note_facts(change, entry, have_changed)
    return has_flagged


def _days_behind(certificate: Certificate, days: Sequence[RunDay]) -> list[RunDay]:
    """Return the days that a certificate rests on: with today's rig file, and with one that named other instruments."""
    in_use = {(run.id, point.date) for run in certificate.runs for point in certificate.points_of(run) if point.counts}
    as_issued = {run.id: run.rig_id for run in certificate.runs}
    today = [day for day in days if (day.run_id, day.date) in in_use]
    return [*today, *(replace(day, rig_ids=(as_issued[day.run_id],), rig_name=None) for day in today)]


def _flag(
    change: Change, entry: CertificateEntry, findings: Findings, days: Sequence[RunDay], widened: set[int]
) -> bool:
    flags, has_flagged = instruments.flags_of(change.store, entry), False
    for finding in findings.all:
        answered = [flag for flag in flags if flag.calibration_id == finding.failed.id]
        if finding.failed.id in widened:  # an upholding rested on the good calibration that is now void
            answered = [flag for flag in answered if flag.reason is None]
        known = {run_id for flag in answered for run_id in flag.run_ids}
        new = sorted({day.run_id for day in findings.days_in_doubt(finding, days)} - known)
        if new:
            instruments.add_flag(change, entry, finding.failed.id, new)
            change.notes.append(f"Flagged {entry.number}.")
            has_flagged = True
    return has_flagged
