"""Issuing, listing and withdrawing certificates."""

from collections.abc import Sequence
from dataclasses import replace

from analysis.core.display import listed
from analysis.core.errors import RefusedError
from analysis.rating.catalog import catalog_curves
from analysis.rating.marking import standard_display
from analysis.rating.policies import policies
from analysis.rating.result import FamilyRating
from analysis.rig.evidence import statements
from analysis.rig.reference import rig_uses
from lab.readers.source import Source
from lab.readers.tables.names import label
from lab.records import certificates, families
from lab.records.entries import Certificate, CertificateEntry, StoredRun, run_numbers
from lab.records.plates import plates_under
from lab.records.rigs import stored_rig
from lab.records.store import Change, Store
from lab.results.certificates import Certified, Standing
from lab.results.record import Decision
from lab.version import VERSION
from lab.workflows.access import Actor, Lab, required_text, same_person
from lab.workflows.models import Model, load_model
from lab.workflows.standing import standing_of, standings

_MOST_SERIALS_NAMED = 50


def certify(lab: Lab, by: Actor, model_name: str, seen: int | None = None) -> Certified:
    """Issue a certificate, or raise RefusedError with all that is missing.

    `seen` is the last audit entry that the person had before them, where others may be at work too.
    """
    with lab.open() as store:
        with store.change(by.name, "certify") as change:
            model = load_model(store, model_name)
            result = model.rate(standard_display(model.family))
            obstacles = model.obstacles(result)
            if obstacles:
                message = "\n- ".join([f"{model.name} cannot be certified yet:", *obstacles])
                raise RefusedError(message, kind="not-ready")
            current = certificates.current_certificate(store, model.name)
            standing = standing_of(store, current) if current else None
            if standing and not standing.renewal:
                return Certified(standing, is_new=False, warnings=() if standing.reliable else (standing.sentence,))
            if seen is not None and families.changed_since(store, model.name, seen):
                raise RefusedError(
                    f"Nothing was issued, because {model.name} changed while you had it open. Look at it again.",
                    kind="stale",
                )
            certificate = _issue(change, model, result, current)
        issued = standing_of(store, certificates.find_certificate(store, certificate.number))
    warnings = certificate.result.warnings
    if current and current.flagged:
        warnings += (f"{current.number} stays flagged, with any plates under it. Withdraw or uphold it.",)
    return Certified(issued, is_new=True, warnings=warnings)


def _issue(change: Change, model: Model, result: FamilyRating, current: CertificateEntry | None) -> Certificate:
    from lab.documents.certificate import certificate_pdf  # Altair and Typst are slow to load

    certificate = _freeze(change, model, result, current)
    certificates.add_certificate(
        change,
        certificate,
        supersedes=current,
        fingerprint=model.fingerprint,
        curves=catalog_curves(certificate.result),
        pdf=Source(f"{certificate.number}.pdf", certificate_pdf(certificate)),
    )
    change.subject = model.name
    superseding = f", superseding {current.number}" if current else ""
    change.notes.append(f"Certificate {certificate.number}{superseding}.")
    return certificate


def _freeze(change: Change, model: Model, result: FamilyRating, current: CertificateEntry | None) -> Certificate:
    store, series = change.store, f"C-{change.at[:4]}-"
    unreviewed = [run.id for run in model.counting if same_person(run.imported_by, run.reviewed_by or "")]
    if unreviewed:
        warning = f"One person imported and approved {run_numbers(unreviewed)}."
        result = replace(result, warnings=(*result.warnings, warning))
    rated_points = [rated.point for rating in result.ratings for rated in rating.points]
    return Certificate(
        number=f"{series}{certificates.count_numbers(store, series) + 1:04}",
        issued_by=change.person,
        issued_at=change.at,
        version=VERSION,
        supersedes=current.number if current else None,
        family_sha256=model.stored.source.sha256,
        family_revision=model.stored.revision,
        runs=tuple(model.runs),
        point_ids={run.id: tuple(point.id or 0 for point in model.points_by_run[run.id]) for run in model.counting},
        instruments=tuple(_instruments(store, model.counting)),
        result=result,
        capacities=tuple(capacity for rating in result.ratings for capacity in result.capacities(rating)),
        policies=policies(result.family, result.rules),
        trail=store.head(),
        rig_checks=tuple(statements(model.rig_checks, rig_uses(rated_points))),
    )


def _instruments(store: Store, runs: Sequence[StoredRun]) -> list[dict[str, str]]:
    rows = []
    for rig_id in dict.fromkeys(run.rig_id for run in runs):
        rig = stored_rig(store, rig_id)
        for name, instrument in rig.instruments.items():
            rows.append(
                {
                    "Rig": rig.name or "",
                    "Instrument": label(name),
                    "Uncertainty": instrument.stated,
                    "Calibrated": instrument.calibrated or "",
                    "Due": instrument.due or "",
                }
            )
    return rows


def withdraw(lab: Lab, by: Actor, number: str, reason: str | None) -> Decision:
    """Withdraw a certificate, for good."""
    reason = required_text("reason", reason, "Say why the certificate is withdrawn.")
    with lab.open() as store, store.change(by.name, "withdraw") as change:
        entry = certificates.find_certificate(store, number)
        if entry.status == "withdrawn":
            return Decision(f"Nothing changed: {entry.number} is withdrawn already.")
        certificates.add_withdrawal(change, entry, reason)
        change.subject = entry.model
        change.notes.append(f"Withdrew certificate {entry.number}. Reason: {reason}")
        serials = [issued.plate.serial or "" for issued in plates_under(store, entry)]
    warnings = []
    if serials:
        warnings.append(f"Plates were issued under it, for {listed(serials, _MOST_SERIALS_NAMED)}. Tell their owners.")
    return Decision(f"{entry.model}: {change.notes[0]}", [entry.id], warnings)


def register(lab: Lab, model: str | None = None) -> list[Standing]:
    """Return every certificate, or one model's, each with its standing."""
    with lab.open() as store, store.snapshot():
        return standings(store, certificates.list_certificates(store, model))


def look_up(lab: Lab, number: str) -> Standing:
    """Return one certificate's standing."""
    with lab.open() as store, store.snapshot():
        return standing_of(store, certificates.find_certificate(store, number))


def open_certificate(lab: Lab, number: str) -> Certificate:
    """Return all that a certificate froze."""
    with lab.open() as store:
        return certificates.frozen(store, certificates.find_certificate(store, number))


def issued_pdf(lab: Lab, number: str) -> bytes:
    """Return a certificate's PDF, as it was issued."""
    with lab.open() as store:
        return certificates.issued_pdf(store, certificates.find_certificate(store, number))
