"""Commands that rate a family and mark its devices."""

from pathlib import Path
from typing import Annotated, Any

import typer

from lab.cli.options import AsJson, Db, Stored, Target
from lab.database_path import DEFAULT_DB

commands = typer.Typer()


def _pressure(what: str) -> Any:
    return typer.Option(metavar="PRESSURE", help=f'The {what}, as in "6 inH2O".')


@commands.command()
def new(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A new folder, named as the model.")],
    method: Annotated[str, typer.Option(metavar="NAME", help="family, individual, flow-curve or manhole.")] = "family",
    units: Annotated[str, typer.Option(metavar="NAME", help="us or metric.")] = "us",
    as_json: AsJson = False,
) -> None:
    """Write a commented family folder to start from."""
    from lab.cli.output import answer
    from lab.documents.blocks import Paragraph
    from lab.workflows.new_family import write_new_family

    written = write_new_family(folder, method, units)
    answer(
        as_json,
        lambda: {"files": list(map(str, written))},
        lambda: [Paragraph(f'Wrote {written[0]}. Put in your own values, then run: ventlab plan "{folder}"')],
    )


@commands.command()
def plan(target: Target, stored: Stored = False, db: Db = DEFAULT_DB, as_json: AsJson = False) -> None:
    """List the tests that a family's method needs, and which are missing."""
    from analysis.rating.plan import plan_tests
    from lab.cli.output import answer
    from lab.documents.plan_report import plan_blocks, plan_json
    from lab.workflows.rating import rate_target

    rated = rate_target(target, [], db, stored)
    tests = plan_tests(rated.result)
    answer(as_json, lambda: plan_json(rated.result, tests), lambda: plan_blocks(rated.result, tests, rated.source))


@commands.command()
def rate(
    target: Target,
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="[FILE]...", help="Runs in place of the folder's.")
    ] = None,
    at: Annotated[list[str] | None, _pressure("pressure or vacuum at which to give each size's capacity")] = None,
    stored: Stored = False,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Check a family against API 2000 4.6, and rate each size."""
    from lab.cli.output import answer, showing_progress
    from lab.documents.rating_report import rating_blocks
    from lab.json_output.rating import rating_json
    from lab.workflows.rating import rate_target, read_pressures

    pressures = read_pressures(at or [])
    with showing_progress():
        rated = rate_target(target, files or [], db, stored)
    answer(
        as_json,
        lambda: rating_json(rated.result, rated.source, pressures),
        lambda: rating_blocks(rated.result, rated.source, pressures),
        rated.result.verdict == "pass",
    )


@commands.command()
def nameplate(
    target: Target,
    size: Annotated[str, typer.Option("--size", metavar="SIZE", help="One of the family's sizes.")],
    set_pressure: Annotated[str | None, _pressure("set pressure")] = None,
    relieving_pressure: Annotated[str | None, _pressure("pressure at which the capacity is stated")] = None,
    set_vacuum: Annotated[str | None, _pressure("set vacuum")] = None,
    relieving_vacuum: Annotated[str | None, _pressure("vacuum at which the capacity is stated")] = None,
    serial: Annotated[
        list[str] | None, typer.Option("--serial", metavar="SERIAL", help="A serial number, or a range: A-001..A-020.")
    ] = None,
    by: Annotated[str | None, typer.Option("--by", metavar="NAME", help="Who issues certified plates.")] = None,
    reason: Annotated[str | None, typer.Option(metavar="TEXT", help="Why a device gets another plate.")] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write it as .svg, .pdf, .dxf, .csv or .json.")
    ] = None,
    plate_size: Annotated[str | None, typer.Option(metavar="SIZE", help='Default: "100 x 70 mm".')] = None,
    stored: Stored = False,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Give a device's marking by API 2000 4.6.2, or the plate itself."""
    from analysis.rating.marking import Duty
    from lab.cli.output import answer
    from lab.documents.plate_report import FORMATS, made_blocks, made_json
    from lab.documents.saving import require_writable, save
    from lab.workflows.plates import Order, make_plates

    if out:
        require_writable(out, FORMATS)
    order = Order(
        size,
        {"pressure": Duty(set_pressure, relieving_pressure), "vacuum": Duty(set_vacuum, relieving_vacuum)},
        serial or [], out.name if out else None, plate_size, by, reason,
    )  # fmt: skip
    made = make_plates(target, order, db, stored)
    written = [out.with_name(name) for name in made.files] if out else []
    for path, data in zip(written, made.files.values(), strict=True):
        save(path, data)
    answer(as_json, lambda: made_json(made, written), lambda: made_blocks(made, written))
