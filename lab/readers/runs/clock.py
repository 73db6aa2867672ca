"""A log's clock as seconds from its first row, from timestamps, times of day or elapsed time."""

import datetime
import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from analysis.core.errors import InputError, located
from analysis.core.units import find_unit, is_unit, number
from lab.readers.runs.timestamps import DAY_S, EPOCH, read_timestamps
from lab.readers.tables import arrays
from lab.readers.tables.cells import kind_of
from lab.readers.tables.column import Column
from lab.readers.tables.dates import DateOrder
from lab.readers.tables.names import column_meaning, words
from lab.readers.tables.numbers import Floats
from lab.readers.tables.table import Table

_INTERVAL_KEYS = {("delta", "x"), ("sampling", "interval"), ("sample", "interval")}
_TIME_UNITS = ("s", "ms", "min", "sec", "h")
_FEWEST_TICKS = 10  # fewer rows may rise by chance, as a table's hold times do
_RISES_PER_FALL = 50  # a clock may be set back now and then
_LONGEST_SYMBOL = 2  # characters; a longer text in brackets that is not a unit is a remark
_SPREADSHEET_DAYS = (30_000, 80_000)  # a spreadsheet counts days from 1900: these are 1982 to 2119
_LONGEST_LOG_DAYS = 5  # a number in that range that grows by more counts seconds
_LEAST_EPOCH_MS = 1e11  # 1973 in milliseconds since 1970; as seconds, it would be the year 5138
_FARTHEST_DATE_S = 1e10  # three centuries from 1970; a date beyond that is damaged
# How many of a column's first rows show what it holds.
_ROWS_FOR_TIME_OF_DAY = 50
_ROWS_FOR_FORMAT = 500
_ROWS_FOR_TREND = 2000


@dataclass(frozen=True)
class Clock:
    """`seconds` is NaN where a row has no readable time. `origin` is the moment of zero, where that is certain."""

    seconds: Floats
    origin: datetime.datetime | None = None

    def date_at(self, seconds: float) -> str | None:
        """Return the ISO date at a time on this clock, if it is certain."""
        return (self.origin + datetime.timedelta(seconds=seconds)).date().isoformat() if self.origin else None


def find_clock_column(table: Table) -> Column | None:
    stamped = [column for column in table.columns if _has_time_of_day(column)]
    elapsed = [column for column in table.columns if _is_named_as_time(column)]
    elapsed_with_unit = [column for column in elapsed if column.header.unit]
    # Elapsed time is the finer of the two, where a logger writes both.
    for columns in (elapsed_with_unit, stamped, elapsed):
        if columns:
            return columns[0]
    return next((column for column in table.columns if _counts_time(table, column)), None)


def _has_time_of_day(column: Column) -> bool:
    return column.kind == "time" and any(":" in cell for cell in column.texts(_ROWS_FOR_TIME_OF_DAY))


def _is_named_as_time(column: Column) -> bool:
    if column.kind not in ("number", "quantity") or column_meaning(column) != "time":
        return False
    if words(column.header.name) == ("t",):  # which may as well be a temperature
        return (column.header.unit or "").casefold() in _TIME_UNITS
    return True


def _counts_time(table: Table, column: Column) -> bool:
    """Whether a column of any name has a unit of time and rises, over more rows than chance would explain."""
    if column.kind != "number" or not column.header.unit or len(table) < _FEWEST_TICKS:
        return False
    try:
        find_unit(column.header.unit, "time")
        values = table.numbers(replace(column, raw=column.raw[:_ROWS_FOR_TREND])).values
    except InputError:
        return False
    steps = np.diff(values[~np.isnan(values)])
    rises, falls = int((steps > 0).sum()), int((steps < 0).sum())
    return rises >= _FEWEST_TICKS - 1 and falls <= rises // _RISES_PER_FALL


def read_clock(table: Table, column: Column | None, unit: str | None, order: DateOrder | None) -> Clock | None:
    """Return the clock of a table, or None if it has none. `unit` and `order` are the rig file's, if it gives them."""
    if column is None:
        interval_s = _stated_interval(table)
        return Clock(interval_s * np.arange(len(table), dtype=np.float64)) if interval_s else None
    if column.kind == "time":
        return _stamped_clock(table, column, order)
    return _elapsed_clock(table, column, unit or column.header.unit)


def _stated_interval(table: Table) -> float | None:
    """Return the seconds between samples, if the preamble gives them."""
    for row in table.remarks:
        if words(row.first) in _INTERVAL_KEYS and kind_of(row.cell(1)) == "number":
            with located(f"{table.name}, line {row.line}"):
                unit = row.cell(2) if is_unit(row.cell(2)) else "s"
                return abs(number(row.cell(1))) * find_unit(unit, "time").factor
    return None


def _stamped_clock(table: Table, column: Column, order: DateOrder | None) -> Clock:
    cells = column.raw
    date_columns = [other for other in table.columns if other.kind == "time" and not _has_time_of_day(other)]
    first_stamp = next((cell for cell in column.texts(_ROWS_FOR_FORMAT) if kind_of(cell) == "time"), "")
    lacks_date = re.match(r"\s*\d+:", first_stamp)
    if date_columns and lacks_date:
        cells = pc.binary_join_element_wise(date_columns[0].cells, cells, arrays.text_scalar(" "))
    with located(table.place(column)):
        stamps = read_timestamps(cells, order)
    seconds = stamps.seconds
    first = _first_value(seconds)
    origin = None
    if stamps.dated and abs(first) < _FARTHEST_DATE_S:
        origin = EPOCH + datetime.timedelta(seconds=first)
    seconds -= first  # in place, because a long log's column takes much memory
    return Clock(np.round(seconds, 6, out=seconds), origin)


def _elapsed_clock(table: Table, column: Column, unit: str | None) -> Clock:
    if column.kind == "quantity":
        column, row_units = table.split_units(column)
        unit = next(filter(None, row_units))
    values = table.numbers(column).values
    with located(table.place(column)):
        unit_s = _seconds_per_unit(unit, values)
    return Clock(np.round((values - _first_value(values)) * unit_s, 9))


def _seconds_per_unit(unit: str | None, values: Floats) -> float:
    if unit == "d":
        return DAY_S
    if unit and (is_unit(unit) or len(unit) <= _LONGEST_SYMBOL):
        return find_unit(unit, "time").factor
    first = _first_value(values)
    if _SPREADSHEET_DAYS[0] < first < _SPREADSHEET_DAYS[1] and np.nanmax(values) - first < _LONGEST_LOG_DAYS:
        return DAY_S  # a spreadsheet's date, saved without its format
    return 1e-3 if first > _LEAST_EPOCH_MS else 1


def _first_value(values: Floats) -> float:
    """Return the first value that is not NaN, or NaN if there is none."""
    return float(values[np.argmin(np.isnan(values))])
