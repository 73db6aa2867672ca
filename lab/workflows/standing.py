"""The one answer to "can I rely on this certificate?", for every page and command."""

from collections.abc import Sequence

from analysis.core.display import listed
from analysis.rating.backing import shortfalls
from analysis.rating.rules import current_rules
from analysis.rig.evidence import cited_checks
from analysis.rig.reference import RigCheck
from lab.records import certificates, rig_checks
from lab.records.entries import CertificateEntry
from lab.records.families import latest_fingerprint
from lab.records.store import Store
from lab.results.certificates import Standing
from lab.version import VERSION
from lab.workflows.models import load_model

_FLAGGED = "It is flagged: it rests on runs that a failed rig check puts in doubt."
_CHANGED = "The record has changed since it was issued"


def standings(store: Store, entries: Sequence[CertificateEntry]) -> list[Standing]:
    """Return the standing of each certificate."""
    with store.snapshot():
        checks = rig_checks.every_check(store) if entries else []
        return [_standing(store, entry, checks) for entry in entries]


def standing_of(store: Store, entry: CertificateEntry) -> Standing:
    return standings(store, [entry])[0]


def _standing(store: Store, entry: CertificateEntry, checks: Sequence[RigCheck]) -> Standing:
    if entry.status == "withdrawn":
        return Standing(entry, "withdrawn", f"Withdrawn by {entry.withdrawn_by}: {entry.withdrawal}")
    if entry.status == "superseded":
        reason = f"Superseded by {entry.superseded_by}."
        return Standing(entry, "superseded", f"{reason} {_FLAGGED}" if entry.flagged else reason)
    has_changed = entry.fingerprint != latest_fingerprint(store, entry.model)
    renewal = f"{_CHANGED}." if has_changed else _other_renewal(store, entry, checks)
    if entry.flagged:
        return Standing(entry, "flagged", f"{_FLAGGED} Withdraw or uphold it.", renewal=renewal)
    if has_changed:
        return _after_a_change(store, entry, renewal)
    reason = "It is current, and covers the record as it stands."
    if renewal:
        reason = f"It is current, and its capacities hold. {renewal} Certifying again would bring it up to date."
    return Standing(entry, "current", reason, renewal=renewal)


def _after_a_change(store: Store, entry: CertificateEntry, renewal: str | None) -> Standing:
    """Rate the record as it now stands by the certificate's own rules, so that only the record's change counts."""
    certified = certificates.frozen(store, entry).result
    now = load_model(store, entry.model).rate(certified.display, rules=certified.rules)
    short = shortfalls(certified, now)
    if not short:
        reason = f"{_CHANGED}, and still gives its capacities. Certify again."
        return Standing(entry, "changed", reason, renewal=renewal)
    rated = {curve.size for rating in certified.ratings for curve in certified.curves(rating)}
    finding = f"{next(iter(short.values()))} Undo that change, certify again, or withdraw it."
    if short.keys() == rated:
        reason = f"It cannot be relied on. {_CHANGED}, and no longer backs it. {finding}"
        return Standing(entry, "not-backed", reason, frozenset(short), renewal)
    reason = f"It cannot be relied on for {listed(short, most=20)}; its other sizes hold. {_CHANGED}. {finding}"
    return Standing(entry, "partly-backed", reason, frozenset(short), renewal)


def _other_renewal(store: Store, entry: CertificateEntry, checks: Sequence[RigCheck]) -> str | None:
    """Return why a certificate on the same runs and description would now say something else."""
    summary = certificates.summary(store, entry)
    ids_then, ids_now = rig_checks.check_ids(store, entry.audit_entry), rig_checks.check_ids(store)
    if ids_then != ids_now:
        cited_then = cited_checks([check for check in checks if check.id in ids_then], summary.rig_uses)
        cited_now = cited_checks([check for check in checks if check.id in ids_now], summary.rig_uses)
        if cited_then != cited_now:
            return "The checks of its rigs have changed since it was issued."
    if summary.rules != current_rules():
        return f"It follows rules {summary.rules.name}, and new certificates follow rules {current_rules().name}."
    if summary.version != VERSION:
        return f"It was issued by ventlab {summary.version}."
    return None
