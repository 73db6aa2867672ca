"""A column of text as numbers. The decimal mark is decided for a column or a file, and never for a cell."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from analysis.core.errors import InputKind
from lab.readers.tables.cells import MARKS

Mark = Literal[".", ","]
Floats = NDArray[np.float64]

_EXPONENT = r"([eE][+-]?\d+)?"
_EITHER = r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$"
_VALID: dict[Mark, str] = {
    ".": rf"^[+-]?(\d+\.?\d*|\.\d+|[1-9]\d{{0,2}}(,\d{{2,3}})*,\d{{3}}(\.\d*)?){_EXPONENT}$",
    ",": rf"^[+-]?(\d+,?\d*|,\d+|[1-9]\d{{0,2}}(\.\d{{3}})+(,\d*)?){_EXPONENT}$",
}
_SPACED = r"(\d)[ '’\x{a0}\x{202f}\x{2009}](\d{3})"
_OVERLOAD = 1e29  # SCPI instruments write ±9.9E+37, and others the largest float
_NINES = [10.0**n - 1 for n in range(4, 11)]
_SENTINELS = np.array([*_NINES, 999.9, 999.99, 9999.9, 9999.99, 99999.9, 6999, 7999, 32767, 32768, 65535])


class CellError(Exception):
    """A cell that cannot be read. The table adds its place."""

    def __init__(self, row: int, cause: str, kind: InputKind) -> None:
        super().__init__(cause)
        self.row = row
        self.kind = kind


@dataclass(frozen=True)
class Numbers:
    """`values` is NaN for an empty cell and for a no-data mark; `marked` tells the two apart."""

    values: Floats
    marked: NDArray[np.bool_]


def marks_shown(cells: Iterable[str]) -> set[Mark]:
    """Return each decimal mark that some cell can only be read with.

    >>> marks_shown(["1,250", "12"]), marks_shown(["1,250", "0,5"])
    (set(), {','})
    """
    shown: set[Mark] = set()
    for cell in cells:
        fits = [mark for mark, valid in _VALID.items() if re.match(valid, cell)]
        shown.update(fits if len(fits) == 1 else [])
    return shown


def read_numbers(cells: pa.ChunkedArray, file_mark: Mark | None, no_data: Sequence[str | float] = ()) -> Numbers:
    """Read a column. `file_mark` settles one that shows no decimal mark of its own."""
    marked = np.zeros(len(cells), bool)
    numbers = _plain(cells, file_mark)
    if numbers is None:
        cells = pc.utf8_trim_whitespace(cells)
        words = [*MARKS, *(mark.lower() for mark in no_data if isinstance(mark, str))]
        is_mark = pc.is_in(pc.utf8_lower(cells), pa.array(words))
        marked = is_mark.to_numpy()
        cells = pc.if_else(pc.or_kleene(is_mark, pc.equal(cells, "")), None, cells)
        numbers = _plain(cells, file_mark)
    if numbers is None:
        numbers = _formatted(cells, file_mark)
    values = numbers.to_numpy()
    present = numbers.is_valid().to_numpy() if numbers.null_count else True
    ends = np.array([values.min(), values.max()] if len(values) else [])
    if (np.abs(ends) < _OVERLOAD).all() and not _may_be_sentinel(ends).any() and not no_data:
        return Numbers(values, marked)
    if not (np.abs(ends) < _OVERLOAD).all():
        marked = marked | (~(np.abs(values) < _OVERLOAD) & present)
    if declared := [mark for mark in no_data if not isinstance(mark, str)]:
        marked = marked | np.isin(values, declared)
    values = np.where(marked, np.nan, values) if marked.any() else values
    for sentinel in _sentinels(values):
        marked = marked | (values == sentinel)
        values = np.where(marked, np.nan, values)
    return Numbers(values, marked)


def _plain(cells: pa.ChunkedArray, file_mark: Mark | None) -> pa.ChunkedArray | None:
    """Return the numbers of a column that follows the file's mark and has no thousands separators."""
    if cells.type == pa.float64():
        return cells
    if file_mark == ",":
        if pc.any(pc.match_substring(cells, ".")).as_py():
            return None
        cells = pc.replace_substring(cells, ",", ".")
    try:
        return cells.cast(pa.float64()) if file_mark else None
    except pa.ArrowInvalid:
        return None


def _formatted(cells: pa.ChunkedArray, file_mark: Mark | None) -> pa.ChunkedArray:
    written = cells
    cells = pc.replace_substring(cells, "−", "-")
    for _ in range(2):
        cells = pc.replace_substring_regex(cells, _SPACED, r"\1\2")

    def first(mask: pa.ChunkedArray) -> tuple[int, str] | None:
        row = pc.index(mask, True).as_py()
        return None if row < 0 else (row, written[row].as_py()[:60])

    point, comma = (pc.match_substring_regex(cells, valid) for valid in _VALID.values())
    if found := first(pc.invert(pc.or_(point, comma))):
        raise CellError(
            found[0], f'"{found[1]}" is not a number. Correct it, or leave only digits in the cell.', "invalid"
        )
    only_point, only_comma = first(pc.and_not(point, comma)), first(pc.and_not(comma, point))
    if only_point and only_comma:
        raise CellError(
            max(only_point[0], only_comma[0]),
            f"the column mixes decimal points ({only_point[1]}) and decimal commas ({only_comma[1]}). Use one.",
            "conflict",
        )
    mark = "." if only_point else "," if only_comma else file_mark
    if not mark and (found := first(pc.match_substring_regex(cells, _EITHER))):
        raise CellError(
            found[0],
            f"{found[1]} is ambiguous: nothing in the file shows whether it has a decimal mark or a thousands "
            'separator. Save the file without thousands separators, or set decimal = "," or "." in the rig file.',
            "ambiguous",
        )
    cells = pc.replace_substring(cells, "." if mark == "," else ",", "")
    return pc.replace_substring(cells, ",", ".").cast(pa.float64())


def _may_be_sentinel(values: Floats) -> NDArray[np.bool_]:
    found: NDArray[np.bool_] = np.isin(np.abs(values), _SENTINELS) | (values == -999)
    return found


def _sentinels(values: Floats) -> list[float]:
    """Return the values such as −9999 that stand far outside the column's other readings."""
    if not len(values) or not _may_be_sentinel(np.array([np.fmin.reduce(values), np.fmax.reduce(values)])).any():
        return []
    is_candidate = _may_be_sentinel(values)
    candidates, others = np.unique(values[is_candidate]), values[~is_candidate & ~np.isnan(values)]
    if not len(others):
        return [float(c) for c in candidates if c <= -9999 or c >= 999_999]
    low, high = min(others.min(), 0), max(others.max(), 0)
    # Among a handful of points, a flow of 9999 may well be twice the next one.
    least = 0 if len(others) >= 20 else 99_999
    return [float(c) for c in candidates if c < 2 * low or (c > 2 * high and c >= least)]
