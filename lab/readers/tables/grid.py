"""The body of a table as columns of text, and the removal of the rows in it that are not data."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain, pairwise, zip_longest

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from analysis.core.errors import InputError
from lab.readers import limits
from lab.readers.tables.cells import kind_of, tidy
from lab.readers.tables.column import as_text
from lab.readers.tables.headers import is_only_units
from lab.readers.tables.numbers import Mark
from lab.readers.tables.shape import Layout, Row

_SUMMARY = re.compile(
    r"((grand |sub)?totals?( \w+)?|sum|summe|gesamt|mean|average|avg|mittelwert|median|min(imum)?|max(imum)?"
    r"|st(an)?d(ard)?\.? ?dev(iation)?|count|rows|records|合计|总计|平均值?)\.?:?",
    re.I,
)
_FILE_NAME = re.compile(r".+\.(csv|tsv|txt|dat|lvm|xlsx?|ods|tdms)", re.I)
_STARTS_NUMBER = np.isin(np.arange(256), list(b"0123456789+-.,"))


@dataclass
class Grid:
    """Columns of strings, null where empty, with each row's line number and count of cells."""

    columns: list[pa.ChunkedArray]
    lines: NDArray[np.int32]
    widths: NDArray[np.int16]

    @classmethod
    def of_rows(cls, rows: Sequence[Row]) -> "Grid":
        columns = [
            pa.chunked_array([pa.array([cell or None for cell in cells], pa.string())])
            for cells in zip_longest(*(row.cells for row in rows), fillvalue="")
        ]
        lines = np.array([row.line for row in rows], np.int32)
        return cls(columns, lines, np.array([len(row.cells) for row in rows], np.int16))

    @classmethod
    def joined(cls, parts: Sequence["Grid"], width: int, decimal: Mark | None) -> "Grid":
        columns = [_one_type([part.column(index) for part in parts], decimal) for index in range(width)]
        return cls(columns, np.concatenate([p.lines for p in parts]), np.concatenate([p.widths for p in parts]))

    def column(self, index: int) -> pa.ChunkedArray:
        if index < len(self.columns):
            return self.columns[index]
        return pa.chunked_array([pa.nulls(len(self.lines), pa.string())])

    def rows(self, indexes: NDArray[np.intp]) -> list[Row]:
        if not len(indexes):
            return []
        cells = zip(*(column.take(indexes).cast(pa.string()).to_pylist() for column in self.columns), strict=True)
        return [
            Row(int(self.lines[index]), [tidy(cell or "") for cell in row[: self.widths[index]]])
            for index, row in zip(indexes, cells, strict=True)
        ]

    def filled(self) -> NDArray[np.bool_]:
        """Mark the rows that have a cell."""
        if any(not column.null_count for column in self.columns):
            return np.ones(len(self.lines), bool)
        filled = np.zeros(len(self.lines), bool)
        for column in self.columns:
            filled |= column.is_valid().to_numpy()
        return filled

    def keep(self, mask: NDArray[np.bool_]) -> "Grid":
        kept = int(mask.sum())
        if mask[:kept].all():  # only rows at the end go, which needs no copy
            return Grid([column[:kept] for column in self.columns], self.lines[:kept], self.widths[:kept])
        arrow = pa.array(mask)
        return Grid([column.filter(arrow) for column in self.columns], self.lines[mask], self.widths[mask])


def _one_type(parts: Sequence[pa.ChunkedArray], decimal: Mark | None) -> pa.ChunkedArray:
    """Join a column's parts: as numbers or timestamps if some are and all can be, and else as text."""
    for kind in {part.type for part in parts} - {pa.string()}:
        with suppress(pa.ArrowInvalid):
            typed = [part if part.type == kind else _typed(part, kind, decimal) for part in parts]
            return pa.chunked_array([chunk for part in typed for chunk in part.chunks], kind)
    return pa.chunked_array([chunk for part in parts for chunk in as_text(part, decimal).chunks], pa.string())


def _typed(text: pa.ChunkedArray, kind: pa.DataType, decimal: Mark | None) -> pa.ChunkedArray:
    if decimal == "," and kind == pa.float64():
        text = pc.replace_substring(pc.replace_substring(text, ".", "?"), ",", ".")
    return text.cast(kind)


@dataclass
class Sifted:
    """The data rows, and what became of the rest. `damaged` holds a line and a cause for each broken row."""

    parts: list[Grid] = field(default_factory=list)
    notes: list[Row] = field(default_factory=list)
    summaries: list[Row] = field(default_factory=list)
    damaged: list[tuple[int, str]] = field(default_factory=list)
    last_row_kept: bool = False


def sift(parts: Iterable[Grid], layout: Layout, unended: bool) -> Sifted:
    """Set aside blank rows, repeated headers, notes, summaries and broken rows.

    `unended` says that the file's last line has no line end, and so may have been cut off.
    """
    result, judge = Sifted(), _Judge(layout)
    kept = 0
    for grid, following in pairwise(chain(parts, [None])):
        assert grid
        keep = grid.filled()
        suspects = np.flatnonzero(keep & _suspects(grid, layout, judge.first, judge.needed) if following else keep)
        for index, row in zip(suspects, grid.rows(suspects), strict=True):
            last = unended and not following and index == len(keep) - 1
            if not row.filled or judge.repeats_header(row):
                pass
            elif judge.changes_units(row):
                raise InputError(
                    f"the units change at line {row.line}, to {', '.join(filter(None, row.cells))}. A column has one "
                    "unit: save the rows from there on as a file of their own, under the same headings."
                )
            elif judge.is_summary(row):
                result.summaries.append(row)
            elif judge.is_note(row) and not (last and judge.could_start_row(row)):
                result.notes.append(row)
            elif cause := judge.damage(row):
                result.damaged.append((row.line, f"the file ends here: {cause}" if last else cause))
            elif last and (cause := _cut_cell(grid, row, layout)):
                result.damaged.append((row.line, cause))
            else:
                continue
            keep[index] = False
        result.parts.append(grid.keep(keep))
        result.last_row_kept = bool(keep[-1:].any())
        kept += int(keep.sum())
        if len(keep) and following:
            _require_mostly_data(kept, layout.first_line, int(grid.lines[-1]))
    return result


def _require_mostly_data(rows: int, first_line: int, last_line: int) -> None:
    if last_line - first_line - rows > limits.STRAY_LINES + 2 * rows:
        raise InputError(
            f"of lines {first_line:,} to {last_line:,}, only {rows:,} are whole rows of its table. Check that this "
            "is one table, and export it again."
        )


def _suspects(grid: Grid, layout: Layout, first: int, needed: int) -> NDArray[np.bool_]:
    """Mark the rows of a long table that need a closer look."""
    suspect = grid.widths < needed
    valued = [i for i, kind in enumerate(layout.kinds) if kind in ("number", "time") and layout.always_filled[i]]
    anchor = grid.column(valued[0] if valued else first)
    suspect |= ~_starts_like_number(anchor) if anchor.type == pa.string() else anchor.is_null().to_numpy()
    for column in grid.columns[len(layout.headers) :]:
        suspect |= column.is_valid().to_numpy()
    return suspect


def _starts_like_number(column: pa.ChunkedArray) -> NDArray[np.bool_]:
    parts = []
    for chunk in column.chunks:
        _, offsets, data = chunk.buffers()
        if not data or chunk.null_count == len(chunk):
            parts.append(np.zeros(len(chunk), bool))
            continue
        at = np.frombuffer(offsets, np.int32)[chunk.offset : chunk.offset + len(chunk) + 1]
        leading = np.frombuffer(data, np.uint8)[np.minimum(at[:-1], data.size - 1)]
        parts.append(_STARTS_NUMBER[leading] & (at[1:] > at[:-1]))
    return np.concatenate(parts or [np.zeros(0, bool)])


class _Judge:
    def __init__(self, layout: Layout) -> None:
        self.kinds, self.width = layout.kinds, len(layout.headers)
        self.first = min(row.filled[0] for row in layout.stack) if layout.stack else 0
        self.units = [(header.unit or "").casefold() for header in layout.headers]
        self.example = max(layout.sample, key=lambda row: len(row.numbers), default=None)
        self.usual = sum(layout.always_filled)
        valued = [i for i, kind in enumerate(self.kinds) if kind != "text" and layout.always_filled[i]]
        self.needed = valued[-1] + 1 if valued else 0
        self.headers = {self._key(row) for row in layout.stack}
        self.starts_with_text = self.kinds[self.first] in ("text", "quantity")
        self.labels = {row.first for row in layout.preamble if not row.is_data or row.is_text(row.filled[0])}

    @staticmethod
    def _key(row: Row) -> tuple[str, ...]:
        return tuple(row.cells[index].casefold() for index in row.filled)

    def repeats_header(self, row: Row) -> bool:
        labeled = not self.starts_with_text and row.first in self.labels and not row.is_remark
        return labeled or self._key(row) in self.headers

    def changes_units(self, row: Row) -> bool:
        if not is_only_units(row.cells) or any(self.kinds[i : i + 1] != ["number"] for i in row.filled):
            return False
        return any(row.cells[i].strip("[]()").casefold() != self.units[i] for i in row.filled)

    def is_summary(self, row: Row) -> bool:
        return bool(_SUMMARY.fullmatch(row.first)) and not any(map(row.is_text, row.filled[1:]))

    def is_note(self, row: Row) -> bool:
        if not row.is_text(row.filled[0]) or len(row.filled) > max(2, self.usual // 2):
            return False
        if self.example and row.is_wordy_form_of(self.example):
            return False
        is_list = all(kind in ("text", "empty") for kind in self.kinds) or _FILE_NAME.fullmatch(row.first)
        if is_list and self.starts_with_text and not row.is_remark:  # a sheet of facts may have rows of words only
            return False
        readings = [i for i in row.values if i < self.width and self.kinds[i] == kind_of(row.cells[i])]
        return not readings or row.is_remark or (not self.starts_with_text and len(row.filled) < self.usual)

    def could_start_row(self, row: Row) -> bool:
        return self.starts_with_text and len(row.filled) > 1 and not row.is_remark and len(row.cells) < self.needed

    def damage(self, row: Row) -> str | None:
        if any(cell.count("\n") and len(re.findall(r"[,;\t]\s*\d", cell)) > 2 for cell in row.cells):
            return "a quotation mark opens a cell that runs over the rows below"
        if len(row.cells) < self.needed:
            return f"the row has {len(row.cells)} cells where the others have {self.needed}"
        extra = [index for index in row.filled if index >= self.width]
        if extra and not (all(map(row.is_text, extra)) and self.kinds[-1] != "text"):
            return (
                f"the row has {extra[-1] + 1} cells under {self.width} headings, as when a number holds an "
                "unquoted comma"
            )
        return None


def _cut_cell(grid: Grid, row: Row, layout: Layout) -> str | None:
    """Say whether the last cell of a file without a final line end is shorter than those above it."""
    index = len(row.cells) - 1
    if index >= len(layout.kinds) or layout.kinds[index] in ("text", "empty"):
        return None
    cell = row.cells[index]
    above = [c.strip() for c in grid.columns[index][-51:-1].to_pylist() if c and kind_of(c.strip()) != "empty"]
    if not above or (not cell and len(above) < min(len(grid.lines) - 1, 50)):
        return None

    def digits(text: str) -> int:
        return sum(map(str.isdigit, text))

    def decimals(text: str) -> int:
        return len(found[1]) if (found := re.search(r"[.,](\d*)$", text)) else 0

    fixed = {decimals(text) for text in above}
    short = digits(cell) < min(map(digits, above)) and decimals(cell) <= min(fixed)
    if len(fixed) == 1 and min(fixed) and (len(above) > 1 or decimals(cell) in fixed):
        short = decimals(cell) < min(fixed)
    if short or kind_of(cell) != layout.kinds[index] or cell[-1] in ".,":
        return f'the file ends in "{cell}" with no line end, so this row may have been cut off'
    return None
