"""Commands with which people decide about runs and points."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from analysis.core.errors import InputError
from lab.cli.options import AsJson, By, Db, Model, Reason
from lab.database_path import DEFAULT_DB

if TYPE_CHECKING:
    from lab.records.review import Decided

commands = typer.Typer()
PointId = Annotated[int, typer.Argument(metavar="POINT", help="A point's number, as rate MODEL shows it.")]


def report(decided: "Decided", as_json: bool) -> None:
    from lab.cli.output import answer
    from lab.documents.record_report import decided_blocks

    answer(as_json, lambda: asdict(decided), lambda: decided_blocks(decided))


@commands.command()
def approve(
    model: Model,
    by: By,
    run: Annotated[list[int] | None, typer.Option(metavar="ID", help="Only this run.")] = None,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Approve a model's pending runs."""
    from lab.records.review import review_runs
    from lab.records.store import open_store

    with open_store(db) as store:
        report(review_runs(store, model, run or [], "approved", by), as_json)


@commands.command()
def reject(
    model: Model,
    run: Annotated[list[int], typer.Option(metavar="ID", help="The run to reject.")],
    by: By,
    reason: Reason,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Reject a run. It stays on record, and no longer counts."""
    from lab.records.review import review_runs
    from lab.records.store import open_store

    with open_store(db) as store:
        report(review_runs(store, model, run, "rejected", by, reason), as_json)


@commands.command()
def exclude(point: PointId, by: By, reason: Reason, db: Db = DEFAULT_DB, as_json: AsJson = False) -> None:
    """Leave a point out of the rating. Reports list it, with the reason."""
    from lab.records.review import set_excluded
    from lab.records.store import open_store

    with open_store(db) as store:
        report(set_excluded(store, point, True, by, reason), as_json)


@commands.command()
def restore(point: PointId, by: By, reason: Reason, db: Db = DEFAULT_DB, as_json: AsJson = False) -> None:
    """Take an excluded point back into the rating."""
    from lab.records.review import set_excluded
    from lab.records.store import open_store

    with open_store(db) as store:
        report(set_excluded(store, point, False, by, reason), as_json)


@commands.command()
def correct(
    point: PointId,
    by: By,
    reason: Reason,
    start: Annotated[float | None, typer.Option(metavar="SECONDS", help="From the log's first row.")] = None,
    end: Annotated[float | None, typer.Option(metavar="SECONDS", help="From the log's first row.")] = None,
    undo: Annotated[bool, typer.Option("--undo", help="Go back to the stretch that was found.")] = False,
    db: Db = DEFAULT_DB,
    as_json: AsJson = False,
) -> None:
    """Average a point over another stretch of its log."""
    from lab.records.review import correct_stretch
    from lab.records.store import open_store

    span = None if start is None or end is None else (start, end)
    if (start is None) != (end is None) or undo == bool(span):
        raise InputError("correct: give either --start and --end, or --undo.")
    with open_store(db) as store:
        report(correct_stretch(store, point, span, by, reason), as_json)
