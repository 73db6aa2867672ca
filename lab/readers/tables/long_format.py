"""A log with a row for each tag, as historians write it, turned into one with a column for each tag."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from analysis.core.errors import InputError
from lab.readers import limits
from lab.readers.tables import arrays
from lab.readers.tables.cells import CellKind
from lab.readers.tables.column import Column
from lab.readers.tables.headers import Header, split_unit
from lab.readers.tables.names import meaning

Lines = NDArray[np.int32]
Indexes = NDArray[np.intp]

# Headings, in lower case and without spaces or punctuation
_TAG = r"(var|variable|tag|channel|signal|sensor|parameter|point|item)?(name|id)?"
_VALUE = (
    r"(var|tag|real)?(value|val|reading|wert|messwert)|(float|num|numeric)value|result|pv|data|(测量|数)?值|(測定)?値"
)
_ELAPSED_TIME = r"elapsed|(elapsed)?time(stamp)?|t(stamp)?"
_QUALITY = r"validity|quality|valid"
_STATUS = r"status|id|index|row|no"
_UNIT = r"(eng(ineering)?)?units?|uom|eu|einheit|单位|単位"

_FEWEST_READINGS = 3  # of a tag, on average
_GOOD_QUALITY = ["1", "192", "good", "ok", "true", "valid"]  # 192 is OPC's code for good
_PARTS_OF_A_TIME = re.compile(r"\d+[.,]\d+(?![\d.])|\d+")
_EVENT_PREFIX = "$RT_"  # WinCC's rows for its own start and stop

# Tags that seldom share a time make a table of mostly empty cells, which could fill the memory.
_CELLS_ALWAYS_ALLOWED = 1_000_000
_CELLS_PER_READING = 50


def widen(columns: list[Column], lines: Lines, *, unended: bool) -> tuple[list[Column], Lines] | None:
    """Return a column for each tag and the line on which each row starts, or None for any other table.

    `unended` says that the last row may have been cut off.
    """
    value, clocks = _find(columns, _VALUE, "number"), _find_clocks(columns)
    tag = _find(columns, _TAG, "text") or (_tag_by_content(columns) if value and clocks else None)
    if not (tag and value and clocks):
        return None
    is_reading = arrays.to_mask(pc.invert(pc.starts_with(tag.cells, _EVENT_PREFIX)))
    if unended and value is columns[-1]:
        is_reading[-1] = False
    rows = np.flatnonzero(is_reading)
    names, tag_codes = arrays.distinct_texts(pc.utf8_trim_whitespace(tag.cells).take(arrays.from_indexes(rows)))
    if len(names) > limits.COLUMNS:
        raise InputError(
            f"it has {len(names):,} tags, and the limit is {limits.COLUMNS:,}. Export fewer.", kind="too-large"
        )
    first_rows, rows_by_tag = _pivot(rows, _time_codes(clocks, rows, tag_codes), tag_codes, len(names))

    values, units = _valid_values(value, _find(columns, _QUALITY)), _find(columns, _UNIT)
    wide = [replace(clock, raw=clock.raw.take(arrays.from_indexes(first_rows))) for clock in clocks]
    for name, tag_rows in zip(names, rows_by_tag, strict=True):
        header = _tag_header(name, units, np.sort(tag_rows[tag_rows >= 0]))
        wide.append(replace(value, header=header, first_decimals=0, raw=values.take(arrays.from_indexes(tag_rows))))
    return wide, lines[first_rows]


def _find(columns: Sequence[Column], pattern: str, kind: CellKind | None = None) -> Column | None:
    for column in columns:
        name = re.sub(r"[\W_]", "", column.header.name).casefold()
        if name and re.fullmatch(pattern, name) and kind in (None, column.kind):
            return column
    return None


def _tag_by_content(columns: Sequence[Column]) -> Column | None:
    """Return the one column, under any heading, that repeats a few names in a table with one column of readings."""
    known = [_find(columns, pattern) for pattern in (_VALUE, _QUALITY, _UNIT, _ELAPSED_TIME, _STATUS)]
    others = [column for column in columns if column not in known]
    if any(column.kind in ("number", "quantity") for column in others):
        return None
    tags = [
        column
        for column in others
        if column.kind == "text"
        and not column.raw.null_count
        and 1 < pc.count_distinct(column.raw).as_py() <= len(column.raw) / _FEWEST_READINGS
    ]
    if len(tags) > 1:  # as a tag and its description are
        tags = [column for column in tags if any(meaning(split_unit(text)[0]) for text in column.texts(limits.COLUMNS))]
    return tags[0] if len(tags) == 1 else None


def _find_clocks(columns: Sequence[Column]) -> list[Column]:
    """Return the columns of dates and times, or else the one of elapsed time."""
    if stamped := [column for column in columns if column.kind == "time"]:
        return stamped
    elapsed = _find(columns, _ELAPSED_TIME, "number")
    return [elapsed] if elapsed else []


def _time_codes(clocks: Sequence[Column], rows: Indexes, tags: Indexes) -> Indexes:
    """Number the different times of `rows`: as they first appear, or by time if one tag's rows follow another's."""
    parts = [clock.cells for clock in clocks]
    stamps = pc.binary_join_element_wise(*parts, arrays.text_scalar(" "), null_handling="replace")
    texts, codes = arrays.distinct_texts(stamps.take(arrays.from_indexes(rows)))
    same_tag = np.diff(tags) == 0
    if (~same_tag).sum() != tags.max(initial=0):
        return codes
    keys = [[float(part.replace(",", ".")) for part in _PARTS_OF_A_TIME.findall(text)] for text in texts]
    ranks = np.argsort(sorted(range(len(keys)), key=keys.__getitem__))[codes]
    # Sorting by the numbers as they are written is right only if it keeps each tag's own order.
    steps = np.diff(ranks)[same_tag]
    return ranks if (steps >= 0).all() or (steps <= 0).all() else codes


def _pivot(rows: Indexes, times: Indexes, tags: Indexes, tag_count: int) -> tuple[Indexes, Indexes]:
    """Return the first old row of each new row; and for each tag its old row in each new row, or -1 for none."""
    import pandas as pd

    readings = pd.DataFrame({"row": rows, "time": times, "tag": tags})
    # A tag that is logged faster than the clock ticks takes a new row for each reading.
    readings["repeat"] = readings.groupby(["time", "tag"]).cumcount()
    first_rows = readings.groupby(["time", "repeat"])["row"].min()
    if len(first_rows) * tag_count > _CELLS_ALWAYS_ALLOWED + _CELLS_PER_READING * len(rows):
        raise InputError(
            "its tags hardly ever share a time. Export only the test's tags, at one interval.", kind="too-large"
        )
    wide = readings.set_index(["time", "repeat", "tag"])["row"].unstack("tag", fill_value=-1)
    return first_rows.to_numpy(np.intp), wide.to_numpy(np.intp).T


def _valid_values(value: Column, quality: Column | None) -> pa.ChunkedArray:
    """Return the readings, with a no-data mark for each that the historian does not call good."""
    if quality is None:
        return value.raw
    is_good = arrays.is_among(pc.utf8_lower(pc.utf8_trim_whitespace(quality.cells)), _GOOD_QUALITY)
    mark = arrays.text_scalar("invalid" if value.raw.type == pa.string() else "nan").cast(value.raw.type)
    return pc.if_else(arrays.from_mask(is_good), value.raw, mark)


def _tag_header(name: str, units: Column | None, rows: Indexes) -> Header:
    """A tag with several units gets them all, as in "kPa or psi", which no reader then takes for a unit."""
    short_name, unit = split_unit(name)
    if units is not None:
        stated, _ = arrays.distinct_texts(units.cells.take(arrays.from_indexes(rows)))
        unit = " or ".join(stated) if stated else unit
    return Header(name, short_name, unit)
