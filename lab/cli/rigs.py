"""Commands that catch a rig that reads high."""

from pathlib import Path
from typing import Annotated

import typer

from lab.cli.options import AsJson, By, CertificateNumber, Db, Facts, Pdf, Reason, RigFile
from lab.cli.output import answer, answer_decision
from lab.database_path import DEFAULT_DB
from lab.workflows.access import Actor, Lab

commands = typer.Typer()


@commands.command()
def register_nozzle(
    file: Annotated[Path, typer.Argument(metavar="FILE.toml", help="The nozzle, with its known K.")],
    by: By,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Register a reference nozzle."""
    from lab.readers.source import load
    from lab.workflows import rig_checks

    answer_decision(as_json, rig_checks.register_nozzle(Lab(db), Actor.named(by), load(file)))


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
    from lab.documents.rig_report import outcome_blocks
    from lab.json_output.rig_checks import check_outcome_json
    from lab.readers.source import load
    from lab.workflows.points import read_alone
    from lab.workflows.rig_checks import store_check

    outcome = store_check(Lab(db), Actor.named(by), nozzle, read_alone(load(file), rig, fact or []))
    answer(as_json, lambda: check_outcome_json(outcome), lambda: outcome_blocks(outcome), yes=outcome.check.passed)


@commands.command()
def rigs(out: Pdf = None, db: Db = DEFAULT_DB, as_json: AsJson = False) -> None:
    """Show each rig's checks, and the certificates that are flagged."""
    from lab.documents.rig_report import overview_blocks
    from lab.documents.saving import require_writable, save
    from lab.json_output.rig_checks import overview_json
    from lab.workflows.rig_checks import rig_overview

    overview = rig_overview(Lab(db))
    if out:
        from lab.documents.rig_charts import rigs_pdf
        from lab.workflows.letterheads import own_letterhead

        require_writable(out, (".pdf",))
        save(out, rigs_pdf(overview, own_letterhead(Lab(db))))
    answer(as_json, lambda: overview_json(overview), lambda: overview_blocks(overview))


@commands.command()
def void_check(
    check: Annotated[int, typer.Argument(metavar="CHECK", help="A check's number, as rigs shows it.")],
    by: By,
    reason: Reason,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Set aside a rig check that was stored by mistake."""
    from lab.workflows import rig_checks

    answer_decision(as_json, rig_checks.void_check(Lab(db), Actor.named(by), check, reason))


@commands.command()
def uphold(number: CertificateNumber, by: By, reason: Reason, db: Db = DEFAULT_DB, as_json: AsJson = False) -> None:
    """Let a flagged certificate stand in spite of a failed rig check or calibration."""
    from lab.workflows import flags

    answer_decision(as_json, flags.uphold(Lab(db), Actor.named(by), number, reason))
