"""What the record holds: for people and as JSON."""

from collections.abc import Sequence
from pathlib import Path

from analysis.core.display import counted, listed
from analysis.rating.rate import FamilyRating
from lab.documents.blocks import STATUS_WORDS, Block, Heading, Listing, Notes, Paragraph
from lab.json_output import Json
from lab.json_output.rating import rating_json
from lab.records.certificates import Certificate, CertificateEntry
from lab.records.importing import Imported
from lab.records.review import Decided
from lab.records.runs import StoredRun, run_numbers


def moment(stamp: str | None) -> str:
    return f"{stamp[:10]} {stamp[11:16]} UTC" if stamp else ""


def import_summary(imported: Imported) -> str:
    parts = ["its description"] * imported.family_changed
    parts += [f"{counted(len(imported.added), 'new run')}, pending review"] * bool(imported.added)
    known = f" {counted(len(imported.unchanged), 'run')} already on record." if imported.unchanged else ""
    return f"{imported.model}: {'stored ' + ' and '.join(parts) if parts else 'nothing new to store'}.{known}"


def import_blocks(imported: Imported, db: Path) -> list[Block]:
    return [Paragraph(f"{import_summary(imported)} Database: {db}"), Notes("Warnings", imported.warnings)]


def runs_listing(runs: Sequence[StoredRun]) -> Listing:
    return Listing.of(
        "Runs",
        (
            {
                "Run": str(run.id),
                "Model": run.model,
                "File": run.file,
                "SHA-256": run.sha256[:12],
                "Points": str(run.points),
                "Status": run.status,
                "Imported": f"{run.imported_by}, {moment(run.imported_at)}",
                "Reviewed": f"{run.reviewed_by}, {moment(run.reviewed_at)}" if run.reviewed_by else "",
                "Reason": run.reason or "",
            }
            for run in runs
        ),
    )


def run_record_json(run: StoredRun) -> Json:
    keys = "id model file sha256 status imported_by imported_at reviewed_by reviewed_at reason replaces"
    return {key: getattr(run, key) for key in keys.split()}


def runs_json(runs: Sequence[StoredRun]) -> Json:
    return {"runs": [run_record_json(run) for run in runs]}


def demo_blocks(results: Sequence[FamilyRating], db: Path) -> list[Block]:
    rows = (
        {
            "Model": result.family.model,
            "Kind": result.family.kind,
            "Method": result.family.method,
            "Services": ", ".join(result.family.designs),
            "Points": str(sum(len(rating.points) for rating in result.ratings)),
            "Verdict": STATUS_WORDS[result.verdict],
        }
        for result in results
    )
    open_checks = [f"{result.family.model}. {text}" for result in results for text in result.open_checks]
    return [
        Heading("ventlab demo: every family and run here is simulated"),
        Listing.of("Families", rows),
        Notes("Why some did not pass", open_checks),
        Notes("Next", [f'See one in full: ventlab rate PV-200 --db "{db}"']),
    ]


def demo_json(results: Sequence[FamilyRating], db: Path) -> Json:
    return {"database": str(db), "families": [rating_json(result, "simulated sample") for result in results]}


def certificate_json(entry: CertificateEntry) -> Json:
    keys = "number model status issued_by issued_at superseded_by withdrawn_by withdrawal pdf_sha256"
    return {key: getattr(entry, key) for key in keys.split()} | {"flagged": bool(entry.flagged)}


def certificates_listing(entries: Sequence[CertificateEntry]) -> Listing:
    return Listing.of(
        "Certificates",
        (
            {
                "Number": e.number,
                "Model": e.model,
                "Status": e.status,
                "Issued": f"{e.issued_by}, {moment(e.issued_at)}",
            }
            | {"Note": e.note}
            for e in entries
        ),
    )


def evidence_blocks(certificate: Certificate) -> list[Block]:
    """Return the runs and files behind a certificate, with their hashes."""
    runs = (
        {
            "Run": str(run.id),
            "File": run.file,
            "Points": listed(map(str, certificate.point_ids.get(run.id, ())), 12) or "not used",
            "Imported": f"{run.imported_by}, {moment(run.imported_at)}",
            "Review": f"{run.status} by {run.reviewed_by}, {moment(run.reviewed_at)}"
            if run.status != "replaced"
            else run.status,
            "Reason": run.reason or "",
        }
        for run in certificate.runs
    )
    hashes = {f"family.toml, revision {certificate.family_revision}": certificate.family_sha256}
    hashes |= {f"{run.file} (run {run.id})": run.sha256 for run in certificate.runs}
    for rig in dict.fromkeys(run.rig_sha256 for run in certificate.runs if run.rig_sha256):
        hashes[f"the rig file of {run_numbers([run.id for run in certificate.runs if run.rig_sha256 == rig])}"] = rig
    hashes[f"the audit trail, up to entry {certificate.trail[0]}"] = certificate.trail[1]
    return [Listing.of("Runs", runs), Listing("Hashes", ["Of", "SHA-256"], [list(row) for row in hashes.items()])]


def decided_blocks(decided: Decided) -> list[Block]:
    return [Paragraph(decided.message), Notes("Warnings", decided.warnings)]
