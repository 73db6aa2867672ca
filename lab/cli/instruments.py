"""Commands that keep the register of instruments."""

from typing import Annotated

import typer

from lab.cli.options import AsJson, By, Db, Reason
from lab.cli.output import answer, answer_decision
from lab.database_path import DEFAULT_DB
from lab.workflows.access import Actor, Lab

commands = typer.Typer()


@commands.command()
def record_calibration(
    serial: Annotated[str, typer.Argument(metavar="SERIAL", help="The instrument's serial number.")],
    date: Annotated[str, typer.Option("--date", metavar="DATE", help="The day of the calibration: 2026-03-14.")],
    due: Annotated[str, typer.Option(metavar="DATE", help="The last day that it covers.")],
    certificate: Annotated[str, typer.Option(metavar="TEXT", help="The number of its certificate.")],
    uncertainty: Annotated[
        list[str], typer.Option(metavar="AMOUNT", help='As on the certificate: "0.5 %", "2 Pa". Repeat it for both.')
    ],
    as_found: Annotated[str, typer.Option(metavar="RESULT", help="in-tolerance or out-of-tolerance, as it came in.")],
    by: By,
    description: Annotated[str | None, typer.Option(metavar="TEXT", help="What a new instrument is.")] = None,
    measures: Annotated[
        str | None, typer.Option(metavar="QUANTITY", help="For a new instrument: pressure, temperature or flow.")
    ] = None,
    coverage_factor: Annotated[str | None, typer.Option(metavar="K", help="Of the uncertainty. Default: 2.")] = None,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Record an instrument's calibration in the register."""
    from lab.documents.instrument_report import calibration_blocks
    from lab.json_output.instruments import calibration_outcome_json
    from lab.workflows import instruments

    typed = {
        "serial": serial,
        "description": description,
        "measures": measures,
        "date": date,
        "due": due,
        "certificate": certificate,
        "uncertainty": uncertainty,
        "coverage_factor": coverage_factor,
        "as_found": as_found,
    }
    outcome = instruments.record_calibration(Lab(db), Actor.named(by), typed)
    is_good = outcome.stored.calibration.is_good
    answer(as_json, lambda: calibration_outcome_json(outcome), lambda: calibration_blocks(outcome), yes=is_good)


@commands.command("instruments")
def list_instruments(db: Db = DEFAULT_DB, as_json: AsJson = False) -> None:
    """Show the register of instruments, and what falls due."""
    from lab.documents.instrument_report import register_blocks
    from lab.json_output.instruments import register_json
    from lab.workflows.instruments import instrument_overview

    overview = instrument_overview(Lab(db))
    answer(as_json, lambda: register_json(overview), lambda: register_blocks(overview))


@commands.command()
def void_calibration(
    calibration: Annotated[int, typer.Argument(metavar="CALIBRATION", help="Its number, as instruments shows it.")],
    by: By,
    reason: Reason,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Set aside a calibration that was recorded by mistake."""
    from lab.workflows import instruments

    answer_decision(as_json, instruments.void_calibration(Lab(db), Actor.named(by), calibration, reason))
