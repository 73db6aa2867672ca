"""Runs that two loggers recorded: which files of a folder belong together, and which rig reads them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from analysis.core.errors import InputError, suggestion
from lab.readers.runs.sheet import Pairing
from lab.readers.source import Source
from lab.readers.tables.table import Hints, Table, read_table


def paired_files(pairings: Sequence[Pairing], run_files: Sequence[Path]) -> Mapping[Path, tuple[Path, Pairing]]:
    """Return the second file of each run file that has one. Several runs may share a second file."""
    by_name = {path.stem.casefold(): path for path in run_files} | {path.name.casefold(): path for path in run_files}
    pairs: dict[Path, tuple[Path, Pairing]] = {}
    for pairing in pairings:
        for name in (pairing.file, pairing.second_file):
            if name.casefold() not in by_name:
                advice = suggestion(name, [path.name for path in run_files])
                raise InputError(f'{pairing.place}: "{name}" is not in the folder. {advice}', kind="missing")
        first, second = by_name[pairing.file.casefold()], by_name[pairing.second_file.casefold()]
        if first in pairs:
            raise InputError(
                f"{pairing.place}: {first.name} has a second file already, and a run is at most two files. Keep one "
                "row for it. A log that serves several runs goes under second file in each of their rows.",
                kind="conflict",
            )
        pairs[first] = second, pairing
    for second, pairing in pairs.values():
        if second in pairs:
            raise InputError(
                f"{pairing.place}: {second.name} is a second file, and also has one. Give each pair one row, with "
                "two different files.",
                kind="conflict",
            )
    return pairs


def with_headings_of(table: Table, second: Source | None, hints: Hints) -> Table:
    """Return a table with the second file's columns beside its own, to find their rig. The rows do not match."""
    if second is None:
        return table
    other = read_table(second, hints)
    return replace(table, columns=[*table.columns, *other.columns], remarks=[*table.remarks, *other.remarks])
