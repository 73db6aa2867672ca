"""A log's clock as seconds from its first row, from timestamps, times of day or elapsed time."""

import datetime
import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from analysis.core.errors import InputError, located
from analysis.core.units import find_unit, is_unit, number
from lab.readers.tables import dates
from lab.readers.tables.cells import kind_of
from lab.readers.tables.column import Column
from lab.readers.tables.names import column_meaning, words
from lab.readers.tables.numbers import Floats
from lab.readers.tables.table import Table

_DAY = 86_400
_FEWEST_TICKS = 10
_EPOCH = datetime.date(1970, 1, 1)
_STAMP = (
    r"^\s*(?:(?P<date>.*?)[T ,_]+)??(?P<h>\d+):(?P<m>\d\d)(?::(?P<s>\d\d))?(?:[.,:](?P<f>\d+))?"
    r"\s*(?:(?P<half>[AaPp])\.?[Mm]\.?)?\s*(?:Z|UTC|GMT)?(?:[+-]\d\d(?::?\d\d)?)?\s*$"
)
_INTERVALS = {("delta", "x"), ("sampling", "interval"), ("sample", "interval")}


@dataclass(frozen=True)
class Clock:
    """`seconds` is NaN where a row has no readable time. `origin` is the moment of zero, where that is certain."""

    seconds: Floats
    origin: datetime.datetime | None = None

    def date_at(self, seconds: float) -> str | None:
        return (self.origin + datetime.timedelta(seconds=seconds)).date().isoformat() if self.origin else None


def _has_time_of_day(column: Column) -> bool:
    return column.kind == "time" and any(":" in cell for cell in column.texts(50))


def find_clock_column(table: Table) -> Column | None:
    stamped = [column for column in table.columns if _has_time_of_day(column)]
    elapsed = [
        column
        for column in table.columns
        if column.kind in ("number", "quantity") and column_meaning(column) == "time" and not _is_temperature(column)
    ]
    # Elapsed time is the finer of the two, where a logger writes both.
    named = [c for c in elapsed if c.header.unit] + stamped + elapsed
    return next(iter(named), None) or next((c for c in table.columns if _counts_time(table, c)), None)


def _counts_time(table: Table, column: Column) -> bool:
    """Whether a column of any name has a unit of time and rises, over more rows than chance would explain."""
    if column.kind != "number" or not column.header.unit or len(table) < _FEWEST_TICKS:
        return False
    try:
        find_unit(column.header.unit, "time")
        values = table.numbers(replace(column, raw=column.raw[:2000])).values
    except InputError:
        return False
    steps = np.diff(values[~np.isnan(values)])
    rises = int((steps > 0).sum())
    return rises >= _FEWEST_TICKS - 1 and int((steps < 0).sum()) <= rises // 50


def _is_temperature(column: Column) -> bool:
    unit = column.header.unit
    return words(column.header.name) == ("t",) and not (unit and unit.casefold() in ("s", "ms", "min", "sec", "h"))


def read_clock(table: Table, column: Column | None, unit: str | None, order: dates.DateOrder | None) -> Clock | None:
    """Return the clock of a table, or None if it has none."""
    if column is None:
        step = _stated_interval(table)
        return Clock(step * np.arange(len(table), dtype=np.float64)) if step else None
    if column.kind != "time":
        return Clock(_elapsed(table, column, unit or column.header.unit))
    cells = column.raw
    days = [other for other in table.columns if other.kind == "time" and not _has_time_of_day(other)]
    sample = next((cell for cell in column.texts(500) if kind_of(cell) == "time"), "")
    if days and re.match(r"\s*\d+:", sample):
        cells = pc.binary_join_element_wise(days[0].cells, cells, " ")
    seconds, dated = _iso(cells) or _stamps(table, column, cells, order)
    first = float(seconds[np.argmin(np.isnan(seconds))])
    origin = datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=first) if dated and abs(first) < 1e10 else None
    return Clock(np.round(np.subtract(seconds, first, out=seconds), 6, out=seconds), origin)


def _stated_interval(table: Table) -> float | None:
    for row in table.remarks:
        if words(row.first) in _INTERVALS and kind_of(row.cell(1)) == "number":
            with located(f"{table.name}, line {row.line}"):
                unit = row.cell(2) if is_unit(row.cell(2)) else "s"
                return abs(number(row.cell(1))) * find_unit(unit, "time").factor
    return None


def _elapsed(table: Table, column: Column, unit: str | None) -> Floats:
    if column.kind == "quantity":
        column, units = table.split_units(column)
        unit = next(filter(None, units))
    values = table.numbers(column).values
    first = values[np.argmax(~np.isnan(values))]
    with located(table.place(column)):
        if unit and (is_unit(unit) or len(unit) <= 2):
            factor = _DAY if unit == "d" else find_unit(unit, "time").factor
        elif 30_000 < first < 80_000 and np.nanmax(values) - first < 5:
            factor = _DAY  # a spreadsheet's date, saved without its format
        else:
            factor = 1e-3 if first > 1e11 else 1  # milliseconds since 1970
    elapsed: Floats = np.round((values - first) * factor, 9)
    return elapsed


def _iso(cells: pa.ChunkedArray) -> tuple[Floats, bool] | None:
    for kind in (pa.timestamp("us"), pa.timestamp("us", "UTC")):
        try:
            cells[:1].cast(kind)  # fail early, since a failed cast of a whole column is slow
            chunks = [chunk.to_numpy(False) for chunk in cells.cast(kind).cast(pa.int64()).chunks]
            seconds = np.concatenate(chunks, dtype=np.float64)
            return np.divide(seconds, 1e6, out=seconds), True
        except pa.ArrowInvalid:
            continue
    return None


def _stamps(table: Table, column: Column, cells: pa.ChunkedArray, order: dates.DateOrder | None) -> tuple[Floats, bool]:
    parts = pc.extract_regex(cells, _STAMP)

    def field(name: str, prefix: str = "0") -> Floats:
        text = pc.binary_join_element_wise(prefix, pc.struct_field(parts, name), "")
        values: Floats = text.cast(pa.float64()).to_numpy()
        return values

    def equals(name: str, *texts: str) -> np.typing.NDArray[np.bool_]:
        found: np.typing.NDArray[np.bool_] = pc.is_in(pc.struct_field(parts, name), pa.array(texts)).to_numpy()
        return found

    if parts.null_count > len(cells) / 2:
        raise InputError(f"{table.place(column)}: these are not times. Export them as in 2025-03-14 13:00:00.")
    hours, minutes, fraction = field("h"), field("m"), field("f", "0.0") * 10
    hours = np.where(equals("half", "P", "p"), hours % 12 + 12, np.where(equals("half", "A", "a"), hours % 12, hours))
    seconds = hours * 3600 + minutes * 60 + field("s") + fraction
    days = pc.struct_field(parts, "date").combine_chunks().dictionary_encode()
    texts = days.dictionary.to_pylist()
    if texts == [""]:
        if equals("s", "").all() and ((fraction > 0).any() or np.nanmax(hours) > 24):
            return _unwrapped(hours * 60 + minutes + fraction, 3600), False  # mm:ss.f, as Excel shortens a time
        return _unwrapped(seconds, _DAY), False
    index = pc.fill_null(days.indices, 0).to_numpy()
    # A damaged date costs its own row only.
    readable = [text for text in texts if dates.readings([text], order)]
    options = []
    for option in dates.readings(readable, order) if readable else []:
        day = {text: (date - _EPOCH).days * _DAY for text, date in zip(readable, option, strict=True)}
        options.append(np.array([day.get(text, np.nan) for text in texts])[index] + seconds)
    if not options:
        raise InputError(
            f'{table.place(column)}: "{texts[0]}" and the other dates fit neither day-first nor month-first '
            "order. Export them as in 2025-03-14 13:00:00."
        )
    # Of two orders, the one under which the clock runs on over midnight is right.
    spans = [np.nanmax(option) - np.nanmin(option) for option in options]
    return options[int(np.argmin(spans))], len(options) == 1 or spans[0] != spans[1]


def _unwrapped(seconds: Floats, period: float) -> Floats:
    """Carry a time of day on over midnight."""
    known = ~np.isnan(seconds)
    seconds[known] += period * np.cumsum(np.diff(seconds[known], prepend=0) < -0.9 * period)
    return seconds
