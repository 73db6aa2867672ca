"""Text with commas, semicolons, tabs or bars, as a layout and a grid."""

import csv
import io
import re
from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.csv

from analysis.core.errors import InputError
from lab import progress
from lab.readers import limits
from lab.readers.tables.cells import tidy
from lab.readers.tables.grid import Grid
from lab.readers.tables.numbers import Mark
from lab.readers.tables.shape import Layout, Row, find_layout

_DELIMITERS = "\t;,|"
_HEAD_BYTES = 1_000_000
_BLOCK_BYTES = 8_000_000
_SMALLEST_BLOCK = 100_000
_TAIL_BYTES = 4_000
_NARROW = 12  # columns
_ISO_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d{1,6})?")
NO_TABLE = (
    f"no table with data was found in its first {limits.PREAMBLE_LINES:,} lines. A table has a row of headings "
    "with rows "
    "of numbers under it, and commas, semicolons or tabs between the cells."
)


def sniff(text: bytes) -> tuple[str, Layout]:
    """Return the delimiter under which the start of `text` looks most like a table, and that table's layout."""
    lines = text[:_HEAD_BYTES].split(b"\n", limits.PREAMBLE_LINES)[: limits.PREAMBLE_LINES]
    for number, line in enumerate(lines, 1):
        if len(line) > limits.LINE_BYTES:
            raise _long_line(number)
    if len(text) > _HEAD_BYTES and len(lines) < limits.PREAMBLE_LINES:
        lines.pop()
    # Most tables show themselves early, and a long look costs more than reading a small file.
    for count in dict.fromkeys((min(150, len(lines)), len(lines))):
        head = b"\n".join(lines[:count])
        found = [
            (delimiter, layout)
            for delimiter in _DELIMITERS
            if delimiter.encode() in head and (layout := find_layout(list(_rows(head, delimiter, 1))))
        ]
        if found:
            delimiter, layout = max(found, key=lambda pair: pair[1].score)
            if count == len(lines) or lines[-2].count(delimiter.encode()) == lines[count - 1].count(delimiter.encode()):
                return delimiter, layout
    raise InputError(NO_TABLE)


def read_body(text: bytes, delimiter: str, layout: Layout, decimal: Mark | None, name: str) -> Iterator[Grid]:
    """Yield every row from the table's first one to the end of the file, in parts.

    Regular blocks go through Arrow. The end of the file, where footers and cuts are, is read row by row.
    """
    start, line = 0, layout.first_line
    for _ in range(line - 1):
        start = text.index(b"\n", start) + 1
    tail = start
    if len(text) - start > _SMALLEST_BLOCK:
        tail = text.rfind(b"\n", start, len(text) - _TAIL_BYTES) + 1 or start
        if len(text) < _BLOCK_BYTES and text.count(b'"', tail) % 2:  # inside a quoted cell of several lines
            tail = start
    reader = _BlockReader(text, delimiter, _types(layout) if decimal and len(text) > _BLOCK_BYTES else {}, decimal)
    while start < tail:
        end = min(_line_end(text, start + _BLOCK_BYTES, line), tail)
        line = yield from reader.read(start, end, line)
        start = end
        progress.report(f"Reading {name}", start / len(text))
    yield reader.row_by_row(tail, len(text), line)


def _types(layout: Layout) -> dict[str, pa.DataType]:
    """Return the columns that need not be kept as text. Whole numbers may be serial numbers, and are kept."""
    types = {}
    for index, kind in enumerate(layout.kinds):
        cells = [row.cell(index) for row in layout.sample if row.cell(index)]
        if kind == "number" and not all(cell.isdigit() for cell in cells):
            types[str(index)] = pa.float64()
        elif kind == "time" and all(_ISO_TIME.fullmatch(cell) for cell in cells):
            types[str(index)] = pa.timestamp("us")
    return types


def _line_end(text: bytes, at: int, line: int) -> int:
    end = text.find(b"\n", at, at + limits.LINE_BYTES)
    if end < 0 and len(text) > at + limits.LINE_BYTES:
        raise _long_line(line, "a line after ")
    return len(text) if end < 0 else end + 1


@dataclass
class _BlockReader:
    text: bytes
    delimiter: str
    types: dict[str, pa.DataType]
    decimal: Mark | None

    def read(self, start: int, end: int, line: int) -> Generator[Grid, None, int]:
        """Yield the rows of a block, halving it until an irregular row is in a small one. Return the next line."""
        if grid := self._regular(start, end, line, self.types) or (self.types and self._regular(start, end, line, {})):
            yield grid
            return line + len(grid.lines)
        middle = _line_end(self.text, (start + end) // 2, line)
        if end - start > _SMALLEST_BLOCK and middle < end and self.text.count(b'"', start, middle) % 2 == 0:
            return (yield from self.read(middle, end, (yield from self.read(start, middle, line))))
        yield self.row_by_row(start, end, line)
        return line + self.text.count(b"\n", start, end)

    def row_by_row(self, start: int, end: int, line: int) -> Grid:
        text = self.text[start:end]
        return Grid.of_rows([row for row in _rows(text, self.delimiter, line) if row.cells] if text.strip() else [])

    def _regular(self, start: int, end: int, line: int, types: dict[str, pa.DataType]) -> Grid | None:
        text = self.text
        first = next(_rows(text[start : _line_end(text, start, line)], self.delimiter, line), None)
        names = [str(index) for index in range(len(first.cells) if first else 0)]
        # Arrow gives every column a cell on an empty line, so a block of those could fill the memory.
        if len(names) < 2 or (len(names) > _NARROW and len(names) * text.count(b"\n", start, end) > 3 * (end - start)):
            return None
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(pa.py_buffer(text)[start:end]),
                pyarrow.csv.ReadOptions(column_names=names),
                pyarrow.csv.ParseOptions(delimiter=self.delimiter, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(
                    column_types={name: types.get(name, pa.string()) for name in names},
                    null_values=[""],
                    strings_can_be_null=True,
                    check_utf8=False,
                    decimal_point=self.decimal or ".",
                ),
            )
        except pa.ArrowInvalid:
            return None
        count = table.num_rows
        if text.find(b'"', start, end) >= 0 and count != text.count(b"\n", start, end):
            return None
        return Grid(table.columns, np.arange(line, line + count, dtype=np.int32), np.full(count, len(names), np.int16))


def _rows(text: bytes, delimiter: str, first_line: int) -> Iterator[Row]:
    decoded = text.decode(errors="replace").replace("\r\n", "\n").replace("\r", " ")
    reader = csv.reader(io.StringIO(decoded), delimiter=delimiter, skipinitialspace=True)
    line = first_line
    try:
        for cells in reader:
            if len(cells) > limits.COLUMNS and any(cells[limits.COLUMNS :]):
                raise InputError(
                    f"line {line:,} has {len(cells):,} columns, and the limit is {limits.COLUMNS:,}. "
                    "Export fewer channels."
                )
            yield Row(line, [tidy(cell) for cell in cells[: limits.COLUMNS]])
            line = first_line + reader.line_num
    except csv.Error:
        raise InputError(
            f"line {line:,} holds a cell of more than {limits.LINE_BYTES:,} characters. "
            "Look there for a quotation mark that is never closed."
        ) from None


def _long_line(line: int, where: str = "") -> InputError:
    return InputError(
        f"{where}line {line:,} is longer than the limit of {limits.LINE_BYTES:,} bytes. "
        "Check that this is a table, with a row a line."
    )
