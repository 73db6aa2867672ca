"""What a file holds before any column has a meaning, and a rig file to start from."""

import json
from dataclasses import dataclass

import numpy as np

from analysis.core.errors import InputError
from analysis.rating.family import Family
from analysis.rig.reduction import needed_channels
from lab.readers.descriptions.rig import MEASURED, Channel, Rig
from lab.readers.runs.channels import assign, candidates, known_unit, named_columns
from lab.readers.runs.facts import preamble_facts
from lab.readers.tables.column import Column
from lab.readers.tables.table import Table

_NEEDED = {"tank_pressure": "inH2O", "flow": "SCFH", "temperature": "degC", "barometer": "kPa"}


@dataclass(frozen=True)
class ColumnSummary:
    """`count` and the statistics leave out empty cells and no-data marks. `channel` is the rig's, or the name's."""

    heading: str
    name: str
    unit: str | None
    kind: str
    channel: str | None
    count: int
    mean: float | None = None
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Inspection:
    file: str
    rows: int
    columns: list[ColumnSummary]
    facts: dict[str, str]
    warnings: list[str]


def inspect_table(table: Table, rig: Rig | None = None) -> Inspection:
    mapped = {name: named_columns(table, c.column) for name, c in (rig.channels if rig else {}).items() if c.column}
    suggested = {column: name for name, found in candidates(table).items() if name not in mapped for column in found}
    suggested |= {column: name for name, found in mapped.items() for column in found}
    warnings = [*table.warnings, *table.damage_warnings()]
    columns = [_summary(table, column, suggested.get(column), warnings) for column in table.columns]
    facts = {fact.key: fact.text for fact in preamble_facts(table, ())}
    return Inspection(table.name, len(table), columns, facts, warnings)


def _summary(table: Table, column: Column, channel: str | None, warnings: list[str]) -> ColumnSummary:
    header = column.header
    described = (header.text, header.name or header.text, header.unit, column.kind, channel)
    filled = len(table) - column.raw.null_count
    if column.kind not in ("number", "empty"):
        return ColumnSummary(*described, filled)
    try:
        numbers = table.numbers(column)
    except InputError as error:
        if "is ambiguous" in str(error) and channel:
            raise
        if column.kind == "number" or "is ambiguous" in str(error):
            warnings.append(str(error))
        return ColumnSummary(*described[:3], "text", channel, filled)
    if marks := int(numbers.marked.sum()):
        warnings.append(f"{table.place(column)}: {marks:,} of its cells hold a no-data or overload mark.")
    values = numbers.values[~np.isnan(numbers.values)]
    statistics = (float(values.mean()), float(values.min()), float(values.max())) if len(values) else ()
    return ColumnSummary(*described, len(values), *statistics)


def starting_rig(inspection: Inspection) -> str:
    """Return a rig file with the channels that the names settle, and the rest to be filled in."""

    def quoted(text: str) -> str:
        return json.dumps(text, ensure_ascii=False).replace("\x7f", "")

    lines = [
        "# Each channel takes one column: value = gain × reading + offset, in the channel's unit.",
        "# Remove the # from each line that you fill in. The columns with numbers are:",
        *(
            f"#   {quoted(c.heading)}: {c.low:.5g} to {c.high:.5g}"
            for c in inspection.columns
            if c.low is not None and c.high is not None
        ),
        "",
        'name = "Rig 1"',
        'min_hold = "10 s"  # the shortest steady stretch',
    ]
    for name, dimension in MEASURED.items():
        found = [column for column in inspection.columns if column.channel == name]
        unit = found[0].unit if len(found) == 1 else None
        if unit and known_unit(unit, dimension):
            lines += [
                "",
                f"[channels.{name}]",
                f"column = {quoted(found[0].heading)}",
                f"unit = {quoted(unit)}",
            ]
        elif found or (name in _NEEDED and name not in inspection.facts):
            lines += [
                "",
                f"# [channels.{name}]",
                f"# column = {quoted(found[0].heading if found else '')}",
                f"# unit = {quoted(_NEEDED.get(name, ''))}",
                "# gain = 1.0",
                "# offset = 0.0",
            ]
    return "\n".join([*lines, ""])


def is_self_describing(table: Table) -> bool:
    """Return whether the headings alone give the tank pressure and the flow, so that no rig file is needed."""
    found = candidates(table)
    return all(
        len(own := found.get(name, [])) == 1
        and (own[0].kind == "quantity" or known_unit(own[0].header.unit, MEASURED[name]))
        for name in ("tank_pressure", "flow")
    )


def lacking_facts(table: Table, rig: Rig, family: Family) -> list[str]:
    """Return the facts that a run of this family needs or can use, and that the file does not give."""
    columns = assign(table, rig)
    given = {*columns, *(fact.key for fact in preamble_facts(table, rig.ignore_preamble))}
    given |= {"temperature"} if "ambient_temperature" in given else set()
    given |= {"date"} if "time" in columns and columns["time"].kind == "time" else set()
    flow = columns.get("flow")
    unit = known_unit(rig.channels.get("flow", Channel()).unit or (flow.header.unit if flow else None), "gas flow")
    wanted = ["serial", "size", *["service"] * (len(family.designs) > 1), *["set_pressure"] * (family.kind != "open")]
    wanted += ["barometer", "temperature", *needed_channels(unit.basis if unit else "plain" if flow else None), "date"]
    return [key for key in wanted if key not in given]
