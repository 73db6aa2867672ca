"""Commands that show, check and copy the whole record."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from lab.cli.options import AsJson, Db, OnlyModel
from lab.database_path import DEFAULT_DB

commands = typer.Typer()


@commands.command()
def history(model: OnlyModel = None, db: Db = DEFAULT_DB, as_json: AsJson = False) -> None:
    """Show the audit trail."""
    from lab.cli.output import answer
    from lab.documents.trace_report import history_listing
    from lab.records import tracing
    from lab.records.families import stored_family
    from lab.records.store import open_store

    with open_store(db) as store:
        events = tracing.history(store, stored_family(store, model).family.model if model else None)[::-1]
    answer(as_json, lambda: {"entries": list(map(asdict, events))}, lambda: [history_listing(events)])


@commands.command()
def verify(
    known_hash: Annotated[
        str | None,
        typer.Option("--hash", metavar="HASH", help="A hash from a certificate or backup, to be found in the trail."),
    ] = None,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Check the whole record, and work each certificate out again."""
    from lab.cli.output import answer, showing_progress
    from lab.documents.trace_report import verification_blocks, verification_json
    from lab.records import verification

    with showing_progress():
        found = verification.verify(db, known_hash)
    answer(as_json, lambda: verification_json(found), lambda: verification_blocks(found), not found.damage)


@commands.command()
def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The new copy.")],
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Copy the database, safely while others write."""
    from lab.cli.output import answer
    from lab.documents.blocks import Paragraph
    from lab.records.backup import back_up
    from lab.records.store import open_store

    with open_store(db) as store:
        entries, last_hash = back_up(store, file)
    answer(
        as_json,
        lambda: {"file": str(file), "entries": entries, "last_hash": last_hash},
        lambda: [Paragraph(f"Wrote {file}, up to audit entry {entries}. Keep its hash elsewhere: {last_hash}")],
    )


@commands.command()
def export(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A new folder.")],
    model: OnlyModel = None,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Write out the original files, the certificates and a workbook."""
    from lab.cli.output import answer
    from lab.documents.blocks import Paragraph
    from lab.records.store import open_store
    from lab.workflows.export import export_record

    with open_store(db) as store:
        count = export_record(store, folder, model)
    answer(
        as_json,
        lambda: {"folder": str(folder), "files": count},
        lambda: [Paragraph(f"Wrote {count:,} files to {folder}. Start with record.xlsx.")],
    )


@commands.command()
def selftest(as_json: AsJson = False) -> None:
    """Work out published values again, as evidence of validation."""
    import platform

    from analysis.core.display import figures
    from lab.cli.output import answer
    from lab.documents.blocks import Heading, Listing
    from lab.version import VERSION
    from lab.workflows.selftest import reproductions

    found = reproductions()
    passed = all(item.passed for item in found)
    where = f"ventlab {VERSION}, Python {platform.python_version()}, {platform.platform()}"
    rows = (
        {"Result": "PASS" if r.passed else "FAIL", "Quantity": r.quantity, "Published": figures(r.published, 6)}
        | {"Computed": figures(r.computed, 6), "Allowed": f"±{100 * r.tolerance:g} %", "Source": r.source}
        for r in found
    )
    answer(
        as_json,
        lambda: (
            {"verdict": "pass" if passed else "fail", "software": where}
            | {"values": [asdict(item) | {"passed": item.passed} for item in found]}
        ),
        lambda: [Heading(where, "pass" if passed else "fail"), Listing.of("Published values", rows)],
        passed,
    )
