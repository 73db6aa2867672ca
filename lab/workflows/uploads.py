"""Reading a file that was dropped on a page, with the facts that a person typed beside it."""

from collections.abc import Mapping, Sequence

from analysis.core.errors import InputError
from analysis.rating.family import Family
from lab.readers.descriptions.preamble import lines_that_are_read
from lab.readers.descriptions.rig import Rig
from lab.readers.runs.facts import FROM_THE_FORM, Fact
from lab.readers.runs.half import is_half_a_run
from lab.readers.runs.inspection import inspect_table, lacking_facts
from lab.readers.runs.joining import join
from lab.readers.runs.measurements import Context
from lab.readers.runs.second_file import SecondFile
from lab.readers.source import Source
from lab.readers.tables.table import Hints, Table
from lab.results.runs import InspectedTable, Log, Run
from lab.workflows.folders import read_family_run
from lab.workflows.points import read_log, read_run

HALF_A_RUN = (
    "This file does not seem to have both a tank pressure and a flow. If another logger recorded the rest of the run, "
    "drop in its file too, and choose it under Second file. Otherwise, map the columns in a rig."
)


def facts_to_ask(table: Table, rig: Rig, family: Family, second: SecondFile | None = None) -> list[str]:
    """Return the facts that a run of this family needs, and that its file does not give."""
    if second is None:
        if is_half_a_run(table, rig):
            raise InputError(HALF_A_RUN, kind="missing")
        return lacking_facts(table, rig, family)
    joined = join(table, second, rig)
    given = {fact.key for fact in joined.facts}
    return [key for key in lacking_facts(joined.table, joined.rig, family) if key not in given]


def inspect_pair(table: Table, second: SecondFile, hints: Hints) -> InspectedTable:
    """Return the columns of a run's two files as one table, to map them."""
    joined = join(table, second, Rig(hints=hints))
    return InspectedTable(joined.table, inspect_table(joined.table))


def releasable_lines(tables: Sequence[Table]) -> dict[str, str]:
    """Return each preamble line that gives a fact or a clock, by the key with which a rig ignores it."""
    return {pair.key: f"{pair.key}: {pair.text}" for table in tables for pair in lines_that_are_read(table)}


def may_be_half(table: Table) -> bool:
    """Return whether a file's headings show a log with only some of a run's channels."""
    return is_half_a_run(table, Rig())


def read_upload_as_run(
    family: Family, source: Source, rig: Rig, typed: Mapping[str, str], table: Table, second: SecondFile | None = None
) -> tuple[Run, Log | None]:
    """Return a family's run, and its samples if it is a log."""
    run = read_family_run(family, source, rig, _facts(typed), table, second)
    return run, read_log(source, run.context, table) if run.points[0].stretch else None


def read_upload_as_check(source: Source, rig: Rig, typed: Mapping[str, str]) -> Run:
    """Return a run on a reference nozzle, with air."""
    return read_run(source, Context(rig, _facts(typed)))


def _facts(typed: Mapping[str, str]) -> list[Fact]:
    return [Fact(key, text, FROM_THE_FORM) for key, text in typed.items()]
