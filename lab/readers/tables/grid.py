"""The body of a table, or a part of it, as columns of cells."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from lab.readers.tables import arrays
from lab.readers.tables.cells import tidy
from lab.readers.tables.column import as_text
from lab.readers.tables.numbers import Mark
from lab.readers.tables.shape import Row


@dataclass(frozen=True)
class Grid:
    """Columns that are null where empty, with each row's line number and count of cells.

    The columns hold strings, except that a long log's clean columns are numbers or timestamps already.
    """

    columns: list[pa.ChunkedArray]
    lines: NDArray[np.int32]
    widths: NDArray[np.int16]

    def __len__(self) -> int:
        return len(self.lines)

    @classmethod
    def of_rows(cls, rows: Sequence[Row]) -> "Grid":
        by_column = zip_longest(*(row.cells for row in rows), fillvalue="")
        return cls(
            columns=[arrays.from_texts([cell or None for cell in cells]) for cells in by_column],
            lines=np.array([row.line for row in rows], np.int32),
            widths=np.array([len(row.cells) for row in rows], np.int16),
        )

    @classmethod
    def of_columns(cls, columns: list[pa.ChunkedArray], first_line: int) -> "Grid":
        """Return the grid of equally long columns, with one row on each line."""
        count = len(columns[0])
        return cls(
            columns=columns,
            lines=np.arange(first_line, first_line + count, dtype=np.int32),
            widths=np.full(count, len(columns), np.int16),
        )

    @classmethod
    def joined(cls, parts: Sequence["Grid"], width: int, decimal: Mark | None) -> "Grid":
        """Return the first `width` columns of the parts, one part under another."""
        return cls(
            columns=[_join_column([part.column(index) for part in parts], decimal) for index in range(width)],
            lines=np.concatenate([part.lines for part in parts]),
            widths=np.concatenate([part.widths for part in parts]),
        )

    def column(self, index: int) -> pa.ChunkedArray:
        """Return a column, which is empty if no row reaches it."""
        if index < len(self.columns):
            return self.columns[index]
        return pa.chunked_array([pa.nulls(len(self), pa.string())])

    def rows(self, indexes: NDArray[np.intp]) -> list[Row]:
        if not len(indexes):
            return []
        wanted = arrays.from_indexes(indexes)
        by_column = [column.take(wanted).cast(pa.string()).to_pylist() for column in self.columns]
        return [
            Row(int(self.lines[index]), [tidy(cell or "") for cell in cells[: self.widths[index]]])
            for index, cells in zip(indexes, zip(*by_column, strict=True), strict=True)
        ]

    def filled(self) -> NDArray[np.bool_]:
        """Mark the rows that have a cell."""
        if any(column.null_count == 0 for column in self.columns):
            return np.ones(len(self), bool)
        filled = np.zeros(len(self), bool)
        for column in self.columns:
            filled |= arrays.to_mask(column.is_valid())
        return filled

    def keep(self, mask: NDArray[np.bool_]) -> "Grid":
        """Return the rows that `mask` marks."""
        count = int(mask.sum())
        if mask[:count].all():  # only rows at the end go, which needs no copy
            return Grid([column[:count] for column in self.columns], self.lines[:count], self.widths[:count])
        wanted = arrays.from_mask(mask)
        return Grid([column.filter(wanted) for column in self.columns], self.lines[mask], self.widths[mask])


def _join_column(parts: Sequence[pa.ChunkedArray], decimal: Mark | None) -> pa.ChunkedArray:
    """Join a column's parts: as numbers or timestamps if some are and all can be, and else as text."""
    for arrow_type in {part.type for part in parts} - {pa.string()}:
        with suppress(pa.ArrowInvalid):
            chunks = [chunk for part in parts for chunk in _cast(part, arrow_type, decimal).chunks]
            return pa.chunked_array(chunks, arrow_type)
    return pa.chunked_array([chunk for part in parts for chunk in as_text(part, decimal).chunks], pa.string())


def _cast(cells: pa.ChunkedArray, arrow_type: pa.DataType, decimal: Mark | None) -> pa.ChunkedArray:
    if cells.type == arrow_type:
        return cells
    if decimal == "," and arrow_type == pa.float64():
        cells = pc.replace_substring(cells, ".", "?")  # a point is not this file's decimal mark: let the cast fail
        cells = pc.replace_substring(cells, ",", ".")
    return cells.cast(arrow_type)
