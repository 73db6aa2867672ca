"""A log with a row for each tag, as historians write it, turned into one with a column for each tag."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from analysis.core.errors import InputError
from lab.readers import limits
from lab.readers.tables.cells import CellKind
from lab.readers.tables.column import Column
from lab.readers.tables.headers import Header, split_unit

Lines = NDArray[np.int32]

_TAG = r"(var|variable|tag|channel|signal|sensor|parameter|point|item)?(name|id)?"
_VALUE = r"(var|tag|real)?(value|val|reading|wert|messwert)"
_QUALITY = r"validity|quality|valid"
_GOOD = ["1", "192", "good", "ok", "true", "valid"]


def widen(columns: list[Column], lines: Lines, unended: bool) -> tuple[list[Column], Lines] | None:
    """Return a column for each tag and the line on which each row starts, or None for any other table."""

    def find(pattern: str, *kinds: CellKind) -> Column | None:
        for column in columns:
            name = re.sub(r"[\W_]", "", column.header.name).casefold()
            if name and re.fullmatch(pattern, name) and (not kinds or column.kind in kinds):
                return column
        return None

    tag, value = find(_TAG, "text"), find(_VALUE, "number")
    clocks = [column for column in columns if column.kind == "time"]
    if not clocks and (elapsed := find(r"(elapsed)?time(stamp)?|t", "number")):
        clocks = [elapsed]
    if not (tag and value and clocks):
        return None
    is_event = pc.fill_null(pc.starts_with(tag.cells, "$RT_"), True)  # WinCC's own start and stop rows
    rows = np.flatnonzero(~is_event.to_numpy()[: len(lines) - (unended and value is columns[-1])])
    tags = pc.utf8_trim_whitespace(tag.cells).take(rows).combine_chunks().dictionary_encode()
    if len(tags.dictionary) > limits.COLUMNS:
        raise InputError(f"it has {len(tags.dictionary):,} tags, and the limit is {limits.COLUMNS:,}. Export fewer.")
    values = value.raw
    if quality := find(_QUALITY):
        good = pc.is_in(pc.utf8_lower(pc.utf8_trim_whitespace(quality.cells)), pa.array(_GOOD))
        values = pc.if_else(good, values, "invalid" if values.type == pa.string() else float("nan"))
    stamps = pc.binary_join_element_wise(*(clock.cells for clock in clocks), " ", null_handling="replace")
    code = tags.indices.to_numpy()
    firsts, row = _new_rows(stamps.take(rows).combine_chunks().dictionary_encode().indices.to_numpy(), code)
    if len(firsts) * len(tags.dictionary) > 50 * len(rows) + 1_000_000:
        raise InputError("its tags hardly ever share a time. Export only the test's tags, at one interval.")
    wide = [replace(clock, raw=clock.raw.take(rows[firsts])) for clock in clocks]
    unit_column = find("units?|uom|einheit")
    for number, name in enumerate(tags.dictionary.to_pylist()):
        own = code == number
        picks = np.full(len(firsts), -1)
        picks[row[own]] = rows[own]
        short, unit = split_unit(name)
        if unit_column and (units := unit_column.cells.take(rows[own]).drop_null().unique()):
            unit = " or ".join(units.to_pylist())
        wide.append(replace(value, header=Header(name, short, unit), raw=values.take(pa.array(picks, mask=picks < 0))))
    return wide, lines[rows[firsts]]


def _new_rows(stamp: Lines, code: Lines) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Return the first old row of each new one, and each old row's new one.

    A tag that is logged faster than the clock ticks takes a new row for each reading.
    """
    order = np.lexsort((code, stamp))
    new = (np.diff(stamp[order], prepend=-1) != 0) | (np.diff(code[order], prepend=-1) != 0)
    position = np.arange(len(order))
    repeat = np.empty_like(position)
    repeat[order] = position - np.maximum.accumulate(np.where(new, position, 0))
    _, firsts, row = np.unique(stamp.astype(np.int64) * (len(order) + 1) + repeat, True, True)
    return firsts, row
