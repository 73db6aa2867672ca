"""Commands for buyers."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from analysis.core.errors import InputError, RefusedError
from lab.cli.options import AsJson, Db
from lab.database_path import DEFAULT_DB

if TYPE_CHECKING:
    from analysis.tank.matching import Match
    from analysis.tank.requirement import Requirement

commands = typer.Typer()
TankFile = Annotated[Path, typer.Argument(metavar="FILE", help="One tank (TOML), or a farm (CSV, xlsx).")]
Out = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write one tank's datasheet (.pdf), or the results (.xlsx).")
]


def _write(
    out: Path, needs: "Sequence[Requirement]", matches: "Sequence[Match]", all_methods: bool, installed: bool
) -> None:
    from lab.documents.saving import require_writable, save

    require_writable(out, (".pdf", ".xlsx"))
    display = needs[0].tank.display
    if out.suffix.casefold() == ".xlsx":
        from lab.json_output.tanks import farm_workbook

        save(out, farm_workbook(needs, matches, display, all_methods))
    elif len(needs) > 1:
        raise InputError(f"{out}: a datasheet is for one tank, and this farm has {len(needs)}. Write it as .xlsx.")
    else:
        from lab.documents.datasheet import datasheet_pdf

        save(out, datasheet_pdf(needs[0], next(iter(matches), None), display, installed, all_methods))


def _require_other_file(out: Path | None, *inputs: Path | None) -> None:
    if out and out.resolve() in (path.resolve() for path in inputs if path):
        raise InputError(f"{out}: this is one of the input files, and was left as it is. Choose another name.")


@commands.command()
def tank(
    file: TankFile,
    all_methods: Annotated[bool, typer.Option("--all-methods", help="Show every method side by side.")] = False,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Work out what a tank or a farm needs: outbreathing, inbreathing and fire."""
    from lab.cli.output import answer
    from lab.documents.tank_report import tanks_blocks
    from lab.json_output.tanks import tanks_json
    from lab.readers.descriptions.tank_file import read_tanks
    from lab.readers.source import load

    _require_other_file(out, file)
    needs = read_tanks(load(file))
    if out:
        _write(out, needs, [], all_methods, False)
    answer(as_json, lambda: tanks_json(needs, all_methods), lambda: tanks_blocks(needs, all_methods))


@commands.command()
def match(
    file: TankFile,
    curves: Annotated[list[Path] | None, typer.Option(metavar="FILE", help="A vendor's curves.")] = None,
    installed: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Judge these vents, and recommend none.")
    ] = None,
    max_count: Annotated[int, typer.Option(metavar="N", help="The most devices for one duty, up to 12.")] = 4,
    out: Out = None,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Find the vents that protect each tank, among certified and vendors' curves."""
    from lab.cli.output import answer, showing_progress
    from lab.documents.blocks import Notes
    from lab.documents.tank_report import matches_blocks
    from lab.json_output.tanks import matches_json_text
    from lab.workflows.tanks import match_files

    _require_other_file(out, file, installed, *curves or [])
    with showing_progress():
        matches = match_files(file, curves or [], installed, max_count, db)
    if out:
        _write(out, [found.need for found in matches], matches, False, bool(installed))
    complete = all(found.selection.complete for found in matches)
    lacking = [f"There is no database at {db}, so no certified curve was used."] * (
        db != DEFAULT_DB and not db.is_file()
    )
    answer(
        as_json,
        lambda: matches_json_text(matches),
        lambda: [*matches_blocks(matches, bool(installed)), Notes("Database", lacking)],
        complete,
    )


@commands.command()
def catalog(
    file: Annotated[Path, typer.Argument(metavar="FILE.csv", help="Where to write it.")],
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Write the certified curves in the vendor format, for another ventlab."""
    from lab.cli.output import answer
    from lab.documents.blocks import Paragraph
    from lab.documents.catalog_csv import catalog_csv
    from lab.documents.saving import require_writable, save
    from lab.records.catalog import certified_curves
    from lab.records.store import open_store

    require_writable(file, (".csv",))
    with open_store(db) as store:
        curves = certified_curves(store)
    if not curves:
        raise RefusedError(f"{db} has no current certificate, so there is no catalog. Certify a family first.")
    data = catalog_csv(curves)
    # Only an earlier catalog is replaced: a vendor's file is easily named here by mistake.
    save(file, data, overwrite=file.is_file() and file.read_bytes().startswith(data.splitlines()[0]))
    models = sorted({curve.model for curve in curves})
    answer(
        as_json,
        lambda: {"file": str(file), "models": models, "curves": len(curves)},
        lambda: [Paragraph(f"Wrote {len(curves):,} curves of {', '.join(models)} to {file}.")],
    )
