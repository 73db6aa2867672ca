"""Commands for buyers."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from analysis.core.errors import InputError
from lab.cli.options import AsJson, Db
from lab.database_path import DEFAULT_DB

if TYPE_CHECKING:
    from lab.readers.descriptions.answers import Answers
    from lab.results.tanks import Farm
    from lab.workflows.access import Lab

commands = typer.Typer()
TankFile = Annotated[Path, typer.Argument(metavar="FILE", help="One tank (TOML), or a farm (CSV, xlsx).")]
Out = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write one tank's datasheet (.pdf), or the results (.xlsx).")
]
Assume = Annotated[
    list[str] | None,
    typer.Option(metavar="KEY=VALUE", help="A key for every tank that lacks it, such as method=api2000-7."),
]

_ASSUMED_EXAMPLES = {"method": "api2000-7", "units": "metric", "shape": "vertical"}


@contextmanager
def _assuming(pairs: list[str] | None) -> Iterator["Answers"]:
    """Yield what `--assume` states. If a list then lacks a column that it could replace, say so."""
    from lab.readers.descriptions.answers import NO_COLUMN, Answers

    facts: dict[str, str] = {}
    for pair in pairs or []:
        typed_key, _, value = (part.strip() for part in pair.partition("="))
        key = typed_key.casefold().replace("-", "_").replace(" ", "_")
        if not key or not value:
            raise InputError(f'--assume "{pair}": give a key and its value, as in method=api2000-7.', kind="invalid")
        if facts.setdefault(key, value) != value:
            raise InputError(f"--assume: {key} has two values. Keep one.", kind="conflict")
    try:
        yield Answers(facts=facts)
    except InputError as error:
        lacking = [key for key in _ASSUMED_EXAMPLES if error.faults.get(key) == NO_COLUMN]
        if not lacking:
            raise
        options = " ".join(f"--assume {key}={_ASSUMED_EXAMPLES[key]}" for key in lacking)
        raise InputError(f"{error} Or state what all tanks share, as in {options}.", kind=error.kind) from None


def _write(out: Path, farm: "Farm", all_methods: bool = False, lab: "Lab | None" = None) -> None:
    from lab.documents.saving import require_writable, save

    require_writable(out, (".pdf", ".xlsx"))
    if out.suffix.casefold() == ".xlsx":
        from lab.documents.farm_workbook import farm_workbook

        save(out, farm_workbook(farm, all_methods))
    elif len(farm.needs) == 1:
        from lab.documents.datasheet import datasheet_pdf
        from lab.workflows.letterheads import own_letterhead

        save(out, datasheet_pdf(farm, all_methods=all_methods, letterhead=own_letterhead(lab) if lab else None))
    else:
        message = f"{out}: a datasheet is for one tank, and this farm has {len(farm.needs)}. Write it as .xlsx."
        raise InputError(message, kind="unwritable")


@commands.command()
def tank(
    file: TankFile,
    all_methods: Annotated[bool, typer.Option("--all-methods", help="Show every method side by side.")] = False,
    assume: Assume = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Work out what a tank or a farm needs: outbreathing, inbreathing and fire."""
    from lab.cli.output import answer
    from lab.documents.tank_report import tanks_blocks
    from lab.json_output.tanks import tanks_json
    from lab.readers.source import load
    from lab.workflows.tanks import size_tanks

    with _assuming(assume) as answers:
        farm = size_tanks(load(file), answers=answers)
    if out:
        _write(out, farm, all_methods)
    answer(as_json, lambda: tanks_json(farm, all_methods), lambda: tanks_blocks(farm, all_methods))


@commands.command()
def match(
    file: TankFile,
    curves: Annotated[list[Path] | None, typer.Option(metavar="FILE", help="A vendor's curves.")] = None,
    installed: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Judge these vents, and recommend none.")
    ] = None,
    max_count: Annotated[int, typer.Option(metavar="N", help="The most devices for one duty, up to 12.")] = 4,
    assume: Assume = None,
    out: Out = None,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Find the vents that protect each tank, among certified and vendors' curves."""
    from lab.cli.output import answer, showing_progress
    from lab.documents.blocks import Notes
    from lab.documents.tank_report import matches_blocks
    from lab.json_output.tanks import matches_json
    from lab.readers.source import load
    from lab.workflows.access import Lab
    from lab.workflows.tanks import match_tanks

    vendor_files = curves or []
    lab = Lab(db)
    with _assuming(assume) as answers, showing_progress():
        farm = match_tanks(
            lab,
            load(file),
            vendors=map(load, vendor_files),
            installed=load(installed) if installed else None,
            max_count=max_count,
            answers=answers,
        )
    if out:
        _write(out, farm, lab=lab)
    notes = []
    if db != DEFAULT_DB and not lab.exists:
        notes.append(f"There is no database at {db}, so no certified curve was used.")
    answer(
        as_json,
        lambda: matches_json(farm),
        lambda: [*matches_blocks(farm), Notes("Database", notes)],
        yes=farm.complete,
        is_large=len(farm.needs) > 1,
    )
