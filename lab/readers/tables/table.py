"""The one table reader: any file of rows and columns becomes a `Table`."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from analysis.core.display import counted, listed
from analysis.core.errors import InputError, located
from analysis.core.units import split_quantity
from lab.readers import limits
from lab.readers.source import Source
from lab.readers.tables import delimited
from lab.readers.tables.cells import kind_of
from lab.readers.tables.column import Column
from lab.readers.tables.encoding import to_utf8
from lab.readers.tables.formats import identify
from lab.readers.tables.grid import Grid, Sifted, sift
from lab.readers.tables.long_format import widen
from lab.readers.tables.numbers import CellError, Mark, Numbers, marks_shown, read_numbers
from lab.readers.tables.shape import Layout, Row

_DECLARES_MARK = re.compile(r"(plus|minus|\+|-)?(over|under)(range|flow)?|no.?data|missing.?value", re.I)


@dataclass(frozen=True)
class Hints:
    """What a rig file may settle about its logger's files."""

    decimal: Mark | None = None
    sheet: str | None = None
    no_data: tuple[str | float, ...] = ()


@dataclass(frozen=True)
class Table:
    """`remarks` are the rows around the table, and `damaged` the line and cause of each row left out as broken."""

    name: str
    columns: list[Column]
    lines: NDArray[np.int32]
    remarks: list[Row]
    damaged: list[tuple[int, str]]
    warnings: list[str]
    decimal: Mark | None
    no_data: tuple[str | float, ...]
    unended: bool

    def __len__(self) -> int:
        return len(self.lines)

    def place(self, column: Column | None = None, row: int | None = None) -> str:
        line = "" if row is None else f", line {self.lines[row]}"
        return self.name + line + (f', column "{column.header.text}"' if column else "")

    def numbers(self, column: Column) -> Numbers:
        try:
            return read_numbers(column.raw, self.decimal, self.no_data)
        except CellError as error:
            raise InputError(f"{self.place(column, error.row)}: {error}", kind=error.kind) from None

    def split_units(self, column: Column) -> tuple[Column, list[str | None]]:
        """Return the column without the units typed in its cells, and each row's unit."""
        numbers, units = [], []
        for text in column.texts():
            parts = split_quantity(text) if kind_of(text) in ("quantity", "text") else None
            typed = parts and re.fullmatch(r"[^\d.,][^.,]*\.?", parts[1])
            numbers.append((parts[0] if parts and typed else text) or None)
            units.append(parts[1] if parts and typed else column.header.unit)
        return replace(column, raw=pa.chunked_array([pa.array(numbers, pa.string())])), units

    def require_whole(self) -> None:
        """Refuse a list in which every row matters, if one is broken or there are too many."""
        if self.damaged:
            line, cause = self.damaged[0]
            mend = "If the row is whole, add a line end after it" if "no line end" in cause else "Correct the row"
            raise InputError(f"{self.name}, line {line}: {cause}. {mend}, or export the file again.")
        if len(self) > limits.LISTED_ROWS:
            raise InputError(
                f"{self.name}: it has {len(self):,} rows, and the limit is {limits.LISTED_ROWS:,} for any table but "
                "a log with a time column. Split the file."
            )

    def damage_warnings(self) -> list[str]:
        if not self.damaged:
            return []
        line, cause = self.damaged[0]
        return [f"{self.name}: {counted(len(self.damaged), 'broken row')} left out. At line {line}, {cause}."]


def read_table(source: Source, hints: Hints | None = None) -> Table:
    """Find the table in a text file, workbook or TDMS file."""
    hints = hints or Hints()
    warnings: list[str] = []
    unended = False
    with located(source.name):
        kind = identify(source.name, source.data)
        if kind == "tdms":
            from lab.readers.tables.tdms import read_tdms

            layout, grid = read_tdms(source.data)
            decimal, body = _file_mark(layout, "."), Sifted([grid])
        elif kind == "workbook":
            from lab.readers.tables.workbook import read_workbook

            layout, parts, warnings = read_workbook(source.data, hints.sheet)
            decimal, body = hints.decimal or _file_mark(layout, "."), sift(parts, layout, unended)
        else:
            text = to_utf8(source.data)
            delimiter, layout = delimited.sniff(text)
            decimal = hints.decimal or _file_mark(layout, None if delimiter == ";" else ".")
            unended = not text[-200:].rstrip(b" ").endswith((b"\n", b"\r", b'"'))
            body = sift(delimited.read_body(text, delimiter, layout, decimal, source.name), layout, unended)
            unended = unended and body.last_row_kept
        grid = Grid.joined(body.parts, len(layout.headers), decimal)
        columns = [
            Column(header, kind, cells, decimal)
            for header, kind, cells in zip(layout.headers, layout.kinds, grid.columns, strict=True)
            if header.name or cells.null_count < len(cells)
        ]
        columns, lines = widen(columns, grid.lines, unended) or (columns, grid.lines)
    if body.summaries:
        rows = listed(f'"{row.first}" at line {row.line}' for row in body.summaries)
        warnings.append(f"Read as a summary and left out: {rows}.")
    table = Table(
        source.name, columns, lines, layout.preamble + body.notes, body.damaged,
        [f"{source.name}: {warning}" for warning in warnings],
        decimal, (*hints.no_data, *_declared_marks(layout)), unended and lines is grid.lines,
    )  # fmt: skip
    if not len(table):
        table.require_whole()
        raise InputError(f"{source.name}: the table has no rows of data. Export it again.")
    return table


def _file_mark(layout: Layout, usual: Mark | None) -> Mark | None:
    """Return the decimal mark that the first rows agree on, or the usual one where no comma is in sight."""
    for wanted in ("number", "quantity"):
        indexes = [index for index, kind in enumerate(layout.kinds) if kind == wanted]
        cells = {parts[0] for row in layout.sample for i in indexes if (parts := split_quantity(row.cell(i)))}
        if shown := marks_shown(cells):
            return shown.pop() if len(shown) == 1 else None
        if any("," in cell for cell in cells):
            usual = None
    return usual


def _declared_marks(layout: Layout) -> set[float]:
    """Return the numbers that the preamble declares as over-range or no-data marks."""
    return {
        float(row.cell(index + 1))
        for row in layout.preamble
        for index in row.filled
        if _DECLARES_MARK.fullmatch(row.cells[index].rstrip(":"))
        and re.fullmatch(r"[+-]?\d{3,}(\.\d+)?", row.cell(index + 1))
    }
