"""Commands that catch a rig that reads high."""

from pathlib import Path
from typing import Annotated

import typer

from lab.cli.options import AsJson, By, CertificateNumber, Db, Facts, Pdf, Reason, RigFile
from lab.cli.review import report
from lab.database_path import DEFAULT_DB

commands = typer.Typer()


@commands.command()
def register_nozzle(
    file: Annotated[Path, typer.Argument(metavar="FILE.toml", help="The nozzle, with its known K.")],
    by: By,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Register a reference nozzle."""
    from lab.readers.descriptions.nozzle_file import read_nozzle
    from lab.readers.source import load
    from lab.records import checking
    from lab.records.store import open_store, person

    source = load(file)
    read_nozzle(source)  # a bad file makes no database
    by = person(by)
    with open_store(db, "create") as store:
        report(checking.register_nozzle(store, source, by), as_json)


@commands.command()
def check_rig(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A run on the reference nozzle, with air.")],
    nozzle: Annotated[str, typer.Option(metavar="NAME", help="A registered nozzle.")],
    by: By,
    rig: RigFile = None,
    fact: Facts = None,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Store a run on a reference nozzle as a check of its rig."""
    from lab.cli.output import answer
    from lab.documents import rig_report
    from lab.documents.blocks import Heading, Notes
    from lab.readers.source import load
    from lab.records.checking import store_check
    from lab.records.store import open_store
    from lab.workflows.points import read_alone

    run = read_alone(load(file), rig, fact or [])
    with open_store(db) as store:
        checked = store_check(store, nozzle, run, by)
    check = checked.check
    answer(
        as_json,
        lambda: (
            rig_report.check_json(check)
            | {"new": checked.is_new, "models_in_doubt": checked.models_in_doubt}
            | {"flagged": rig_report.flagged_json(checked.flagged), "warnings": checked.warnings}
        ),
        lambda: [
            Heading(check.rig + ", on record already" * (not checked.is_new), "pass" if check.passed else "fail"),
            rig_report.checks_listing([check]),
            Notes("Models with runs in doubt", checked.models_in_doubt),
            rig_report.flagged_notes(checked.flagged),
            Notes("Warnings", checked.warnings),
        ],
        check.passed,
    )


@commands.command()
def rigs(out: Pdf = None, db: Db = DEFAULT_DB, as_json: AsJson = False) -> None:
    """Show each rig's checks, and the certificates that are flagged."""
    from analysis.rig.reference import drift_warnings, of_rig
    from lab.cli.output import answer
    from lab.documents import rig_report
    from lab.documents.blocks import Paragraph
    from lab.documents.saving import require_writable, save
    from lab.records.checking import flagged_certificates
    from lab.records.rig_checks import nozzles, rig_checks
    from lab.records.store import open_store

    with open_store(db) as store:
        checks, registered, flagged = rig_checks(store), nozzles(store), flagged_certificates(store)
    names = rig_report.rig_names(checks)
    if out:
        from lab.documents.quality_charts import rigs_pdf

        require_writable(out, (".pdf",))
        save(out, rigs_pdf(checks, registered, flagged))
    answer(
        as_json,
        lambda: (
            {"checks": list(map(rig_report.check_json, checks)), "doubts": rig_report.doubts_json(checks)}
            | {"flagged": rig_report.flagged_json(flagged), "nozzles": list(map(rig_report.nozzle_json, registered))}
            | {"warnings": [warning for name in names for warning in drift_warnings(of_rig(checks, name))]}
        ),
        lambda: [
            *(block for name in names for block in rig_report.rig_blocks(checks, name)),
            *[Paragraph(f"No rig checks in {db}.")] * (not checks),
            rig_report.nozzles_listing(registered),
            rig_report.flagged_notes(flagged),
        ],
    )


@commands.command()
def void_check(
    check: Annotated[int, typer.Argument(metavar="CHECK", help="A check's number, as rigs shows it.")],
    by: By,
    reason: Reason,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Set aside a rig check that was stored by mistake."""
    from lab.records import checking
    from lab.records.store import open_store

    with open_store(db) as store:
        report(checking.void_check(store, check, by, reason), as_json)


@commands.command()
def uphold(number: CertificateNumber, by: By, reason: Reason, db: Db = DEFAULT_DB, as_json: AsJson = False) -> None:
    """Let a flagged certificate stand in spite of a failed rig check."""
    from lab.records import checking
    from lab.records.store import open_store

    with open_store(db) as store:
        report(checking.uphold(store, number, by, reason), as_json)
