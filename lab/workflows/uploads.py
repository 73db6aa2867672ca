"""Reading a file that was dropped on a page, with the facts that a person typed beside it."""

from collections.abc import Mapping

from analysis.rating.family import Family
from lab.readers.descriptions.rig import Rig
from lab.readers.runs.facts import Fact
from lab.readers.runs.inspection import lacking_facts
from lab.readers.runs.measurements import Context
from lab.readers.source import Source
from lab.readers.tables.table import Table
from lab.results.runs import Log, Run
from lab.workflows.folders import read_family_run
from lab.workflows.points import read_log, read_run


def facts_to_ask(table: Table, rig: Rig, family: Family) -> list[str]:
    """Return the facts that a run of this family needs, and that its file does not give."""
    return lacking_facts(table, rig, family)


def read_upload_as_run(
    family: Family, source: Source, rig: Rig, typed: Mapping[str, str], table: Table
) -> tuple[Run, Log | None]:
    """Return a family's run, and its samples if it is a log."""
    run = read_family_run(family, source, rig, _facts(typed), table)
    return run, read_log(source, run.context, table) if run.points[0].stretch else None


def read_upload_as_check(source: Source, rig: Rig, typed: Mapping[str, str]) -> Run:
    """Return a run on a reference nozzle, with air."""
    return read_run(source, Context(rig, _facts(typed)))


def _facts(typed: Mapping[str, str]) -> list[Fact]:
    return [Fact(key, text, "the form") for key, text in typed.items()]
