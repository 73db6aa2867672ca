"""Issuing and withdrawing certificates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from analysis.core.display import listed
from analysis.core.errors import RefusedError
from analysis.rating.marking import standard_display
from analysis.rating.policies import policies
from analysis.rating.rate import FamilyRating
from analysis.rig.reference import statements
from lab.readers.source import Source
from lab.readers.tables.names import label
from lab.records import codec, files
from lab.records.certificates import Certificate, CertificateEntry, current_certificate, find_certificate, frozen
from lab.records.families import stored_rig
from lab.records.plates import plates_under
from lab.records.review import Decided, same_person
from lab.records.runs import StoredRun, run_numbers
from lab.records.standing import Model, load_model
from lab.records.store import Change, Store, required_text
from lab.version import VERSION


@dataclass(frozen=True)
class Certified:
    """`is_new` is false where the current certificate already covers the record as it stands."""

    entry: CertificateEntry
    is_new: bool
    warnings: tuple[str, ...]

    @property
    def message(self) -> str:
        if self.is_new:
            return f"Issued certificate {self.entry.number} for {self.entry.model}."
        return f"Nothing has changed since {self.entry.number}, which stays the certificate of {self.entry.model}."


def certify(store: Store, model_name: str, by: str, seen: int | None = None) -> Certified:
    """Issue a certificate, or raise RefusedError with all that is missing."""
    with store.change(by, "certify") as change:
        model = load_model(store, model_name)
        result = model.rate(standard_display(model.stored.family))
        if obstacles := model.obstacles(result):
            raise RefusedError("\n- ".join([f"{model.name} cannot be certified yet:", *obstacles]))
        current = current_certificate(store, model.name)
        if current and current.fingerprint == model.fingerprint and _says_the_same(frozen(store, current), model):
            return Certified(current, False, ())
        if seen is not None and store.row("SELECT 1 FROM standings WHERE model = ? AND entry > ?", model.name, seen):
            raise RefusedError(
                f"Nothing was issued, because {model.name} changed while you had it open. Look at it again."
            )
        certificate = _freeze(change, model, result, current)
        from lab.documents.certificate import certificate_pdf

        pdf = Source(f"{certificate.number}.pdf", certificate_pdf(certificate))
        change.add(
            "certificates",
            number=certificate.number,
            model=model.name,
            supersedes=current.id if current else None,
            fingerprint=model.fingerprint,
            frozen=codec.encode(certificate),
            pdf_sha256=files.keep(change, pdf),
        )
        change.subject = model.name
        change.notes.append(f"Certificate {certificate.number}{f', superseding {current.number}' if current else ''}.")
    return Certified(find_certificate(store, certificate.number), True, certificate.result.warnings)


def _rig_checks(model: Model) -> tuple[str, ...]:
    return tuple(statements(model.rig_checks, [point for point in model.points if not point.excluded]))


def _says_the_same(certificate: Certificate, model: Model) -> bool:
    return (certificate.version, certificate.rig_checks) == (VERSION, _rig_checks(model))


def _freeze(change: Change, model: Model, result: FamilyRating, current: CertificateEntry | None) -> Certificate:
    store, series = change.store, f"C-{change.at[:4]}-"
    issued = store.rows("SELECT count(*) AS count FROM certificates WHERE number LIKE ?", f"{series}%")[0]["count"]
    counting = [run for run in model.runs if run.counts]
    if own := [run.id for run in counting if same_person(run.imported_by, run.reviewed_by or "")]:
        result = replace(result, warnings=(*result.warnings, f"One person imported and approved {run_numbers(own)}."))
    return Certificate(
        number=f"{series}{issued + 1:04}",
        issued_by=change.person,
        issued_at=change.at,
        version=VERSION,
        supersedes=current.number if current else None,
        family_sha256=model.stored.source.sha256,
        family_revision=model.stored.revision,
        runs=tuple(model.runs),
        point_ids={run.id: tuple(p.id or 0 for p in model.points_by_run[run.id]) for run in counting},
        instruments=tuple(_instruments(store, counting)),
        result=result,
        capacities=tuple(capacity for rating in result.ratings for capacity in result.capacities(rating)),
        policies=policies(result.family),
        trail=store.head(),
        rig_checks=_rig_checks(model),
    )


def _instruments(store: Store, runs: Sequence[StoredRun]) -> Iterator[dict[str, str]]:
    for rig_id in dict.fromkeys(run.rig_id for run in runs):
        rig = stored_rig(store, rig_id)
        for name, instrument in rig.instruments.items():
            yield {
                "Rig": rig.name or "",
                "Instrument": label(name),
                "Uncertainty": instrument.stated,
                "Calibrated": instrument.calibrated or "",
                "Due": instrument.due or "",
            }


def withdraw(store: Store, number: str, by: str, reason: str | None) -> Decided:
    reason = required_text("reason", reason, "Say why the certificate is withdrawn.")
    with store.change(by, "withdraw") as change:
        entry = find_certificate(store, number)
        if entry.status == "withdrawn":
            return Decided(f"Nothing changed: {entry.number} is withdrawn already.")
        change.add("withdrawals", certificate_id=entry.id, reason=reason)
        change.subject = entry.model
        change.notes.append(f"Withdrew certificate {entry.number}. Reason: {reason}")
        serials = [issued.plate.serial or "" for issued in plates_under(store, entry)]
    warnings = [f"Plates were issued under it, for {listed(serials, 50)}. Tell their owners."] if serials else []
    return Decided(f"{entry.model}: {change.notes[0]}", [entry.id], warnings)
