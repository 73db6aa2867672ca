"""Text with commas, semicolons, tabs or bars: `sniff` finds its layout, and `read_body` reads its rows."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.csv

from analysis.core.errors import InputError
from lab import progress
from lab.readers import limits
from lab.readers.tables.cells import tidy
from lab.readers.tables.grid import Grid
from lab.readers.tables.numbers import Mark
from lab.readers.tables.shape import Layout, Row, find_layout

ColumnTypes = dict[str, pa.DataType]

_DELIMITERS = "\t;,|"  # of two that fit equally well, the earlier is taken
_ISO_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d{1,6})?")

_HEAD_BYTES = 1_000_000  # in which the table is looked for
_QUICK_LOOK_LINES = 150  # most tables start within these, and a longer look costs more than reading a small file
_BLOCK_BYTES = 8_000_000  # given to Arrow at a time, so that an irregular row costs only its own block
_SMALLEST_BLOCK_BYTES = 100_000  # few enough to read row by row
_TAIL_BYTES = 4_000  # hold any footer, and are always read row by row
_PADDING_BYTES = 200  # the most spaces expected after the last line end

# Arrow gives every column a cell on an empty line, so a wide block of empty lines could fill the memory.
_NARROW_COLUMNS = 12  # too few for that, which saves counting the lines
_CELLS_PER_BYTE = 3  # a real cell takes at least one byte, its delimiter


def no_table_error() -> InputError:
    return InputError(
        f"no table with data was found in its first {limits.PREAMBLE_LINES:,} lines. A table has a row of headings "
        "with rows of numbers under it, and commas, semicolons or tabs between the cells. With spaces between them, "
        "put two between the headings.",
        kind="unreadable",
    )


def sniff(text: bytes) -> tuple[str, Layout]:
    """Return the delimiter under which the start of `text` looks most like a table, and that table's layout."""
    lines = _first_lines(text)
    if len(lines) > _QUICK_LOOK_LINES and (early := _best_delimiter(lines[:_QUICK_LOOK_LINES])):
        delimiter = early[0].encode()
        # Trust it if the last complete line still has as many cells, so that no other table has begun.
        if lines[-2].count(delimiter) == lines[_QUICK_LOOK_LINES - 1].count(delimiter):
            return early
    best = _best_delimiter(lines)
    if best is None:
        raise no_table_error()
    return best


def is_unended(text: bytes) -> bool:
    """Whether the last line may have been cut off: it has neither a line end nor a closing quotation mark."""
    return not text[-_PADDING_BYTES:].rstrip(b" ").endswith((b"\n", b"\r", b'"'))


def read_body(text: bytes, delimiter: str, layout: Layout, decimal: Mark | None, name: str) -> Iterator[Grid]:
    """Yield every row from the table's first one to the end of the file, in parts.

    Regular blocks go through Arrow. The end of the file, where footers and cuts are, is read row by row.
    """
    start = 0
    for _ in range(layout.first_line - 1):
        start = text.index(b"\n", start) + 1
    tail = _tail_start(text, start)
    types = _column_types(layout) if decimal and len(text) > _BLOCK_BYTES else {}
    reader = _BlockReader(text, delimiter, types, decimal, line=layout.first_line)
    while start < tail:
        end = min(reader.line_end(start + _BLOCK_BYTES), tail)
        yield from reader.read(start, end)
        start = end
        progress.report(f"Reading {name}", start / len(text))
    yield reader.read_row_by_row(tail, len(text))


def _first_lines(text: bytes) -> list[bytes]:
    lines = text[:_HEAD_BYTES].split(b"\n", limits.PREAMBLE_LINES)[: limits.PREAMBLE_LINES]
    for number, line in enumerate(lines, 1):
        if len(line) > limits.LINE_BYTES:
            raise _long_line_error(f"line {number:,}")
    if len(text) > _HEAD_BYTES and len(lines) < limits.PREAMBLE_LINES:
        lines.pop()  # the head ends inside this line
    return lines


def _best_delimiter(lines: list[bytes]) -> tuple[str, Layout] | None:
    head = b"\n".join(lines)
    layouts = {}
    for delimiter in _DELIMITERS:
        if delimiter.encode() in head and (layout := find_layout(list(_split_rows(head, delimiter, first_line=1)))):
            layouts[delimiter] = layout
    return max(layouts.items(), key=lambda item: item[1].score, default=None)


def _tail_start(text: bytes, body_start: int) -> int:
    """Return the offset from which the file is read row by row."""
    if len(text) - body_start <= _SMALLEST_BLOCK_BYTES:
        return body_start
    line_end = text.rfind(b"\n", body_start, len(text) - _TAIL_BYTES)
    if line_end < 0:
        return body_start
    is_inside_quotes = text.count(b'"', line_end) % 2 == 1
    if is_inside_quotes and len(text) < _BLOCK_BYTES:
        return body_start
    return line_end + 1


def _column_types(layout: Layout) -> ColumnTypes:
    """Return the columns that need not be kept as text. Integers may be serial numbers, and are kept."""
    types = {}
    for index, kind in enumerate(layout.kinds):
        cells = [row.cell(index) for row in layout.sample if row.cell(index)]
        if kind == "number" and not all(cell.isdigit() for cell in cells):
            types[str(index)] = pa.float64()
        elif kind == "time" and all(_ISO_TIME.fullmatch(cell) for cell in cells):
            types[str(index)] = pa.timestamp("us")
    return types


@dataclass
class _BlockReader:
    """Reads consecutive blocks of `text`, each given by its offsets. `line` is the number of the next line."""

    text: bytes
    delimiter: str
    types: ColumnTypes
    decimal: Mark | None
    line: int

    def line_end(self, offset: int) -> int:
        """Return the offset after the first line end from `offset` on."""
        end = self.text.find(b"\n", offset, offset + limits.LINE_BYTES)
        if end >= 0:
            return end + 1
        if len(self.text) > offset + limits.LINE_BYTES:
            raise _long_line_error(f"a line after line {self.line:,}")
        return len(self.text)

    def read(self, start: int, end: int) -> Iterator[Grid]:
        """Yield the rows of a block, halving it until an irregular row is in a small one."""
        grid = self._read_regular(start, end, self.types)
        if grid is None and self.types:
            grid = self._read_regular(start, end, types={})
        if grid is not None:
            self.line += len(grid)
            yield grid
            return
        middle = self.line_end((start + end) // 2)
        can_halve = end - start > _SMALLEST_BLOCK_BYTES and middle < end
        if can_halve and self.text.count(b'"', start, middle) % 2 == 0:  # never inside a quoted cell
            yield from self.read(start, middle)
            yield from self.read(middle, end)
        else:
            yield self.read_row_by_row(start, end)

    def read_row_by_row(self, start: int, end: int) -> Grid:
        block = self.text[start:end]
        rows = []
        if block.strip():
            rows = [row for row in _split_rows(block, self.delimiter, self.line) if row.cells]
        self.line += block.count(b"\n")
        return Grid.of_rows(rows)

    def _has_space_before_quote(self, start: int, end: int) -> bool:
        """Whether a quoted cell begins with a space. Arrow would take its quotation marks for a part of the text."""
        if self.text.find(b'"', start, end) < 0 or self.text.find(b' "', start, end) < 0:
            return False
        cell_start = re.compile(rb'(?m)(?:^|%b) +"' % re.escape(self.delimiter.encode()))
        return bool(cell_start.search(self.text, start, end))

    def _read_regular(self, start: int, end: int, types: ColumnTypes) -> Grid | None:
        """Return the block if each line is one row, all are equally wide, and every cell is of its column's type."""
        text = self.text
        first_row = next(_split_rows(text[start : self.line_end(start)], self.delimiter, self.line), None)
        if first_row is None or len(first_row.cells) <= 1:
            return None
        width = len(first_row.cells)
        if width > _NARROW_COLUMNS and width * text.count(b"\n", start, end) > _CELLS_PER_BYTE * (end - start):
            return None
        if self._has_space_before_quote(start, end):
            return None
        names = [str(index) for index in range(width)]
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
        has_quotes = text.find(b'"', start, end) >= 0
        if has_quotes and table.num_rows != text.count(b"\n", start, end):
            return None
        return Grid.of_columns(table.columns, self.line)


def _split_rows(text: bytes, delimiter: str, first_line: int) -> Iterator[Row]:
    decoded = text.decode(errors="replace").replace("\r\n", "\n").replace("\r", " ")
    reader = csv.reader(io.StringIO(decoded), delimiter=delimiter, skipinitialspace=True)
    line = first_line
    try:
        for cells in reader:
            if any(cells[limits.COLUMNS :]):
                raise InputError(
                    f"line {line:,} has {len(cells):,} columns, and the limit is {limits.COLUMNS:,}. "
                    "Export fewer channels.",
                    kind="too-large",
                )
            yield Row(line, [tidy(cell) for cell in cells[: limits.COLUMNS]])
            line = first_line + reader.line_num
    except csv.Error:
        raise InputError(
            f"line {line:,} holds a cell of more than {limits.LINE_BYTES:,} characters. "
            "Look there for a quotation mark that is never closed.",
            kind="too-large",
        ) from None


def _long_line_error(place: str) -> InputError:
    return InputError(
        f"{place} is longer than the limit of {limits.LINE_BYTES:,} bytes. "
        "Check that this is a table, with one row on each line.",
        kind="too-large",
    )
