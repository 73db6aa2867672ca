"""The tables of a vendor's file, brought to ventlab's headings and completed from their titles.

Start with `curve_sheets`. No row is read here: `curve_file.py` does that.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from analysis.core.display import listed
from analysis.core.errors import InputError, located
from analysis.core.units import Dimension, split_quantity
from lab.readers.descriptions.answering import answered, has_bare_numbers, in_unit, outline_of, renamed
from lab.readers.descriptions.answers import FLOW_MULTIPLIER, NOT_USED, Answers, ColumnOutline, Guess, Outline
from lab.readers.descriptions.curve_columns import FIELDS, column_fields, objection, with_usual_headings
from lab.readers.descriptions.curve_grid import ACROSS_THE_TOP, find_grids
from lab.readers.descriptions.curve_titles import (
    KIND_WORDS,
    is_in_thousands,
    is_unit_line,
    keyed_fact,
    services_named,
    title_facts,
    title_lines,
    title_unit,
)
from lab.readers.descriptions.title_guesses import TitleGuesses
from lab.readers.source import Source
from lab.readers.tables.column import Column
from lab.readers.tables.names import label, words
from lab.readers.tables.sheet_rows import sheet_rows
from lab.readers.tables.table import Table, read_tables

DEVICE_FIELDS = ("manufacturer", "model", "kind", "size")

_FIELDS_OF_CURVES = 4  # a sheet with as many of the fields is meant to hold curves
_MULTIPLIER = re.compile(r"[x×*]\s*1[,. ]?000|^1[,. ]?000\s*[x×]?|(in )?thousands?( of)?", re.I)  # in a unit


@dataclass(frozen=True)
class CurveSheet:
    """One table of curves. `facts` hold on every row, and are only of fields that have no column.

    `titles` are the lines that bear on it, with its sheet's name. Its flows are to be multiplied by `flow_scale`.
    """

    table: Table
    facts: Mapping[str, str]
    titles: Sequence[str]
    flow_scale: float
    guesses: Sequence[Guess]

    def missing(self) -> list[str]:
        """Return the fields that the table's curves need, and that neither a column nor a fact gives."""
        columns = {field: column for column, field in column_fields(self.table).items()}
        kinds = set(columns["kind"].texts()) if "kind" in columns else {self.facts.get("kind", "valve")}
        needed = list(DEVICE_FIELDS)
        if not all(re.search(f"^open$|{KIND_WORDS['open']}", " ".join(words(kind))) for kind in kinds if kind):
            needed += ["service", "set_pressure"]
            if "flow" in columns and "tank_pressure" not in columns:
                needed.append("overpressure")
        return [field for field in needed if field not in columns and field not in self.facts]


@dataclass(frozen=True)
class _Found:
    """A table as it stands. `first_titles` are those of its sheet's first grid, if it is a later one."""

    table: Table
    sheet: str
    is_grid: bool = False
    first_titles: Sequence[str] = ()


def curve_sheets(source: Source, answers: Answers) -> tuple[list[CurveSheet], list[str]]:
    """Return each table of curves in a vendor's file, and a warning for each sheet that is left out."""
    found, warnings = _find_tables(source)
    if not found:
        raise InputError(f"{source.name}: no sheet has rows of data. Export it again.", kind="missing")
    counts = [len({*column_fields(with_usual_headings(each.table)).values()} - {None}) for each in found]
    enough = min(_FIELDS_OF_CURVES, max(counts))
    sheets = []
    for each, name, count in zip(found, _distinct_names(found), counts, strict=True):
        if each.is_grid or count >= enough:
            sheets.append(_completed(each, answers, TitleGuesses(name, answers.corrections)))
        else:
            warnings.append(
                f'{source.name}: Sheet "{each.sheet}" does not have the headings of curves, and was not read.'
            )
    return sheets, warnings


def curves_outline(source: Source, answers: Answers) -> Outline:
    """Return what the columns of a vendor's file are taken for, what its titles gave, and what some table lacks."""
    sheets, _ = curve_sheets(source, answers)
    columns: dict[str, ColumnOutline] = {}
    for sheet in sheets:
        fields = column_fields(sheet.table)
        lacks_flow = not {"flow", "loss_coefficient"} & {*fields.values()}
        with_guessed_unit = {guess.subject for guess in sheet.guesses if guess.dimension}
        for column, field in fields.items():
            is_in_doubt = lacks_flow or sheet.missing() or objection(column)
            meaning = field or (None if is_in_doubt else NOT_USED)
            outline = outline_of(column, meaning, FIELDS.get(field or ""))
            if field in with_guessed_unit and not outline.lacks_unit:  # it is corrected with the table's other guesses
                outline = replace(outline, has_numbers=False)
            if outline.heading not in columns or outline.lacks_unit:
                columns[outline.heading] = outline
    missing = dict.fromkeys(field for sheet in sheets for field in sheet.missing())
    guesses = [guess for sheet in sheets for guess in sheet.guesses]
    return Outline(list(columns.values()), list(missing), FIELDS, guesses)


def _distinct_names(found: Sequence[_Found]) -> list[str]:
    """Return a name for each table. The grids of one sheet are told apart by their first rows."""
    counts = Counter(each.table.name for each in found)
    tables = [each.table for each in found]
    return [f"{table.name}, from row {table.lines[0]}" if counts[table.name] > 1 else table.name for table in tables]


def _find_tables(source: Source) -> tuple[list[_Found], list[str]]:
    rows, hidden = sheet_rows(source)
    found = []
    for sheet in rows:
        grids = find_grids(f'{source.name}, sheet "{sheet}"' if len(rows) > 1 else source.name, rows[sheet])
        for grid in grids:
            first_titles = [] if grid is grids[0] else title_lines(grids[0].remarks)
            found.append(_Found(grid, sheet, is_grid=True, first_titles=first_titles))
    with_grids = {each.sheet for each in found}
    if found and len(with_grids) == len(rows):
        return found, hidden
    try:
        tables, warnings = read_tables(source, without=with_grids)
    except InputError as error:
        if not found:
            raise
        return found, [*hidden, f"Only the grids were read, and not the other sheets. {error}"]
    return [*found, *(_Found(table, sheet) for sheet, table in tables.items())], warnings


def _completed(found: _Found, answers: Answers, guesses: TitleGuesses) -> CurveSheet:
    lines = title_lines(found.table.remarks)
    stated = _stated(found)
    table = with_usual_headings(answered(_with_named_top(found.table, stated), answers))
    fields = column_fields(table)
    given = {*fields.values(), *(["overpressure"] if "tank_pressure" in fields.values() else [])}
    if "manufacturer" in answers.facts:  # a title's first words are only a guess at it
        stated.pop("manufacturer", None)
    taken = {field: value for field, value in stated.items() if field not in given}
    facts = {field: value for field, value in answers.facts.items() if field not in given}
    facts |= {field: guesses.take(field, value) for field, value in taken.items()}
    _require_one_subject(table, facts)

    titles = [*lines, found.sheet]
    columns, flow_scale = [], 1.0
    for column, field in fields.items():
        if field == "flow":
            column = _without_multiplier(column)
        dimension = FIELDS.get(field or "")
        if field and dimension and has_bare_numbers(column) and (unit := _unit(titles, found.first_titles, dimension)):
            column = in_unit(column, guesses.take(field, unit, dimension))
        if field == "flow" and _is_scaled(table, column, titles, found.first_titles):
            flow_scale = float(guesses.take(FLOW_MULTIPLIER, "1000"))
        columns.append(column)
    warnings = list(table.warnings)
    shown = guesses.accepted()
    if shown and shown != [f"service {found.sheet.casefold()}"]:  # a sheet for each service leaves no doubt
        warnings.append(f"{table.name}: Taken from its titles: {listed(shown, most=len(shown))}.")
    if corrected := guesses.corrected():
        warnings.append(f"{table.name}: Given in place of what its titles say: {'; '.join(corrected)}.")
    if found.first_titles and lines and not title_facts(lines).keys() - {"manufacturer"}:
        warnings.append(f'{table.name}: The rows under "{lines[0]}" were read as more curves of the same device.')
    remarks = [row for row, line in zip(table.remarks, lines, strict=True) if not _is_accounted_for(line, taken)]
    table = replace(table, columns=columns, warnings=warnings, remarks=remarks)
    return CurveSheet(table, facts, [*found.first_titles, *titles], flow_scale, guesses.made)


def _stated(found: _Found) -> dict[str, str]:
    """Return what a table's titles state. A footnote, such as "for vacuum, see page 4", gives only an overpressure."""
    table = found.table
    stated = title_facts(title_lines(row for row in table.remarks if row.line < table.lines[0]), found.sheet)
    if overpressure := title_facts(title_lines(table.remarks)).get("overpressure"):
        stated.setdefault("overpressure", overpressure)
    if found.first_titles:
        stated |= _inherited(title_facts(found.first_titles, found.sheet), stated)
    if "service" not in stated and _has_vacuum_headings(table):
        stated["service"] = "vacuum"
    return stated


def _is_accounted_for(line: str, taken: Mapping[str, str]) -> bool:
    """Whether a line such as "Size: DN100" was used, or says nothing that the rows could contradict."""
    field, value = keyed_fact(line) or ("", "")
    return taken.get(field) == value or field == "overpressure" or is_unit_line(line)


def _inherited(first: Mapping[str, str], own: Mapping[str, str]) -> dict[str, str]:
    """Return what a sheet's first titles say of a later grid too. Another model may be of another kind."""
    is_same_model = own.get("model", first.get("model")) == first.get("model")
    fields = ("manufacturer", "model", "kind", "overpressure") if is_same_model else ("manufacturer",)
    return {field: first[field] for field in fields if field in first and (field not in own or field == "manufacturer")}


def _has_vacuum_headings(table: Table) -> bool:
    """Whether a table speaks of vacuum, as in "set vacuum", and nowhere of a pressure."""
    headings = [words(column.header.name) for column in table.columns if column.header.text != ACROSS_THE_TOP]
    speaks_of = {word for heading in headings for word in heading}
    is_titled_pressure = "pressure" in services_named(title_lines(table.remarks))
    return "vacuum" in speaks_of and "pressure" not in speaks_of and not is_titled_pressure


def _with_named_top(table: Table, stated: Mapping[str, str]) -> Table:
    """Take pressures across the top as settings, where the tank's pressure is given otherwise and no setting is."""
    tops = [column for column in table.columns if column.header.text == ACROSS_THE_TOP]
    if not tops or tops[0].header.name != "pressure":
        return table
    beside = replace(table, columns=[column for column in table.columns if column not in tops])
    others = {*column_fields(with_usual_headings(beside)).values(), *stated}
    is_setting = "set_pressure" not in others and bool({"tank_pressure", "overpressure"} & others)
    top = renamed(tops[0], "set_pressure" if is_setting else "tank_pressure")
    return replace(table, columns=[top if column in tops else column for column in table.columns])


def _require_one_subject(table: Table, facts: Mapping[str, str]) -> None:
    """Refuse a line among the rows, such as "Vacuum", that changes what is otherwise taken for all of them."""
    for row in table.notes:
        if table.lines[0] < row.line < table.lines[-1]:
            named = title_facts(title_lines([row]))
            for field in named.keys() & facts.keys() - {"manufacturer"}:
                raise InputError(
                    f'{table.name}, row {row.line}: "{row.first}" gives the {label(field)} of only some rows. '
                    f'Add a "{label(field)}" column.',
                    kind="ambiguous",
                )


def _unit(titles: Sequence[str], first_titles: Sequence[str], dimension: Dimension) -> str | None:
    if dimension not in ("pressure", "gas flow"):
        return None
    return title_unit(titles, dimension) or title_unit([*first_titles, *titles], dimension)


def _without_multiplier(flow: Column) -> Column:
    if not flow.header.unit:
        return flow
    return in_unit(flow, _MULTIPLIER.sub("", flow.header.unit).strip(" ,"))


def _is_scaled(table: Table, flow: Column, titles: Sequence[str], first_titles: Sequence[str]) -> bool:
    """Whether the flows are in thousands of their unit. A title that only explains MSCFH does not say so again."""
    with located(table.name):
        is_said = is_in_thousands([*titles, flow.header.text])
        if not title_unit(titles, "gas flow"):  # a later grid that restates its unit restates the multiplier too
            is_said = is_said or is_in_thousands(first_titles)
    units = {flow.header.unit or "", *(parts[1] for parts in map(split_quantity, set(flow.texts())) if parts)}
    return is_said and not any(unit.casefold().startswith(("mscf", "kscf")) for unit in units)
