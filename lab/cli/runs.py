"""Commands that store runs and list them."""

from pathlib import Path
from typing import Annotated

import typer

from lab.cli.options import AsJson, By, Db, OnlyModel
from lab.cli.output import answer, showing_progress
from lab.database_path import DEFAULT_DB
from lab.workflows.access import Actor, Lab

commands = typer.Typer()


@commands.command("import")
def import_(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A family's folder.")],
    by: By,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Store a family and its runs. Importing again adds only what changed."""
    from lab.documents.file_report import imported_origins_listing
    from lab.documents.record_report import import_blocks
    from lab.json_output.record import imported_json
    from lab.workflows.importing import import_folder

    with showing_progress():
        imported = import_folder(Lab(db), Actor.named(by), folder)
    origins = [imported_origins_listing(imported.origins)] if imported.origins else []
    answer(as_json, lambda: imported_json(imported), lambda: [*origins, *import_blocks(imported, db)])


@commands.command()
def runs(
    model: OnlyModel = None,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """List the stored runs."""
    from lab.documents.blocks import Paragraph
    from lab.documents.record_report import runs_listing
    from lab.json_output.record import runs_json
    from lab.workflows.models import stored_runs

    stored = stored_runs(Lab(db), model)
    answer(
        as_json,
        lambda: runs_json(stored),
        lambda: [runs_listing(stored) if stored else Paragraph(f"No runs in {db}.")],
    )
