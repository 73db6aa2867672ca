"""Commands for certificates, and for what was issued under them."""

from typing import Annotated

import typer

from analysis.core.errors import InputError, located
from lab.cli.options import AsJson, By, CertificateNumber, Db, Model, Pdf, Reason
from lab.cli.review import report
from lab.database_path import DEFAULT_DB

commands = typer.Typer()


@commands.command()
def certify(model: Model, by: By, out: Pdf = None, db: Db = DEFAULT_DB, as_json: AsJson = False) -> None:
    """Issue a certificate on a passed rating of approved runs."""
    from lab.cli.output import answer
    from lab.documents.blocks import Notes, Paragraph
    from lab.documents.record_report import certificate_json
    from lab.documents.saving import require_writable, save
    from lab.records import certifying
    from lab.records.certificates import issued_pdf
    from lab.records.store import open_store

    if out:
        require_writable(out, (".pdf",))
    with open_store(db) as store:
        certified = certifying.certify(store, model, by)
        if out:
            with located(f"{certified.entry.number} is on record, but its PDF was not written"):
                save(out, issued_pdf(store, certified.entry))
    where = f"Wrote {out}." if out else f"For its PDF: ventlab certificates {certified.entry.number} --out FILE.pdf"
    answer(
        as_json,
        lambda: {**certificate_json(certified.entry), "new": certified.is_new, "warnings": certified.warnings},
        lambda: [Paragraph(f"{certified.message} {where}"), Notes("Warnings", certified.warnings)],
    )


@commands.command()
def certificates(
    number: Annotated[str | None, typer.Argument(metavar="[NUMBER]", help="Only this certificate.")] = None,
    out: Pdf = None,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """List the certificates, or write one's PDF as it was issued."""
    from lab.cli.output import answer
    from lab.documents.blocks import Paragraph
    from lab.documents.record_report import certificate_json, certificates_listing
    from lab.documents.saving import require_writable, save
    from lab.records.certificates import find_certificate, issued_pdf, list_certificates
    from lab.records.store import open_store

    if out and not number:
        raise InputError("--out: it writes one certificate. Give that one's number.")
    with open_store(db) as store:
        entries = [find_certificate(store, number)] if number else list_certificates(store)
        if out:
            require_writable(out, (".pdf",))
            save(out, issued_pdf(store, entries[0]))
    answer(
        as_json,
        lambda: {"certificates": list(map(certificate_json, entries))},
        lambda: [
            certificates_listing(entries) if entries else Paragraph(f"No certificates in {db}."),
            *[Paragraph(f"Wrote {out}, as it was issued.")] * bool(out),
        ],
    )


@commands.command()
def withdraw(number: CertificateNumber, by: By, reason: Reason, db: Db = DEFAULT_DB, as_json: AsJson = False) -> None:
    """Withdraw a certificate, for good."""
    from lab.records import certifying
    from lab.records.store import open_store

    with open_store(db) as store:
        report(certifying.withdraw(store, number, by, reason), as_json)


@commands.command()
def trace(
    serial: Annotated[str, typer.Argument(metavar="SERIAL", help="The serial number on a plate.")],
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Follow a serial number to its plate, certificate, points and files."""
    from lab.cli.output import answer
    from lab.documents.trace_report import trace_blocks, trace_json
    from lab.records import tracing
    from lab.records.store import open_store

    with open_store(db) as store:
        found = tracing.trace(store, serial)
    answer(as_json, lambda: trace_json(found), lambda: list(trace_blocks(found)))
