"""A run that two loggers recorded, as one table.

The rows are those of the file that has the pressure or the flow at the higher rate. The other file's channels are
added to them at the same times, and its preamble and labels become facts.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa

from analysis.core.display import listed
from analysis.core.errors import InputError
from analysis.rig.alignment import at_times
from analysis.rig.clock_lag import apparent_lag_s
from lab.readers.descriptions.preamble import with_unit, without_released_clock_lines
from lab.readers.descriptions.rig import LABELS, MEASURED, Rig
from lab.readers.runs import set_points
from lab.readers.runs.channels import candidates, named_columns, without_ignored
from lab.readers.runs.clock import clock_columns
from lab.readers.runs.common_clock import TimedFile, require_one_zone, second_starts_at_s, timed_file
from lab.readers.runs.decimal_mark import with_settled_mark
from lab.readers.runs.facts import Fact, preamble_facts, require_one_test, without_logger_serial
from lab.readers.runs.own_clocks import has_own_clocks
from lab.readers.runs.second_file import SecondFile
from lab.readers.runs.unread import flagged_rows, struck_rows, unread_sweeps
from lab.readers.tables import arrays
from lab.readers.tables.column import Column
from lab.readers.tables.numbers import Floats
from lab.readers.tables.table import Table, read_table

_FLOW_CHANNELS = ("flow", "meter_dp")
_OVERLOAD_MARK = 9.9e37  # as instruments write it, so that a reading that was marked stays marked
_READINGS_A_HOLD = 5  # in `min_hold`. With fewer, the nearest reading may well be of another hold
_TOLERATED_LAG = 0.3  # of `min_hold`; a damped meter trails by as much
_LAG_CELLS_A_HOLD = 10


@dataclass(frozen=True)
class Joined:
    """`facts` are those of the file whose rows were not kept, and `files` names it for each column that it gave.

    `rig` is the one to read `table` with. The `warnings` name their files.
    """

    table: Table
    rig: Rig
    facts: Sequence[Fact] = ()
    files: dict[str, str] = field(default_factory=dict)  # by heading
    warnings: Sequence[str] = ()


@dataclass(frozen=True)
class _Half:
    """One of the two files. `seconds` are on the first file's clock."""

    table: Table
    channels: dict[str, Column]
    timed: TimedFile
    seconds: Floats

    @property
    def has_pressure_or_flow(self) -> bool:
        return any(name in self.channels for name in ("tank_pressure", *_FLOW_CHANNELS))

    @property
    def interval_s(self) -> float:
        begin_s, end_s = self.timed.span_s
        return (end_s - begin_s) / (int(np.isfinite(self.seconds).sum()) - 1)


def likely_columns(table: Table, rig: Rig) -> dict[str, Column]:
    """Return a column for each channel that a file has, which may be only some of those in the rig file."""
    columns = {}
    for name, channel in rig.channels.items():
        if channel.column and (named := named_columns(table, channel.column)):
            columns[name] = named[0]
    for name, suggested in candidates(without_ignored(table, rig)).items():
        is_mapped = name in rig.channels and rig.channels[name].column
        if name == "time" or not (is_mapped or suggested[0] in columns.values()):
            columns.setdefault(name, suggested[0])
    return columns


def is_half_a_run(table: Table, rig: Rig) -> bool:
    """Whether a file is a log that lacks the tank pressure or the flow, but has another channel."""
    columns = likely_columns(table, rig)
    is_whole = "tank_pressure" in columns and any(name in columns for name in _FLOW_CHANNELS)
    return "time" in columns and not is_whole and any(name in MEASURED for name in columns)


def join(table: Table, second_file: SecondFile, rig: Rig) -> Joined:
    """Return a first file's `table` together with the second file, or refuse two that are not on one clock."""
    first = _half(table, rig)
    second = _half(_told_apart(read_table(second_file.source, rig.hints), table), rig)
    _require_two_halves(first, second)
    lead_s = second_starts_at_s(first.timed, second.timed, second_file.clock_shift_s)
    second = replace(second, seconds=second.seconds + lead_s)
    kept, other = sorted((first, second), key=lambda half: (not half.has_pressure_or_flow, half.interval_s))
    added = _added_columns(other, kept.seconds, rig)
    facts, fact_warnings = _facts(other, kept, rig)
    unused = [column for column in without_ignored(other.table, rig).columns if column not in other.channels.values()]
    notes = [*fact_warnings, *struck_rows(other.table, unused), *flagged_rows(unused), *unread_sweeps(unused)]
    notes += _coverage_warnings(other, kept, rig.min_hold)
    warnings = [*other.table.unread_warnings(), *other.table.damage_warnings()]
    warnings += [f"{other.table.name}: {note}" for note in notes]
    if other.has_pressure_or_flow:
        warnings += [f"{kept.table.name}: {note}" for note in _coverage_warnings(kept, other, rig.min_hold)]
    warnings += _lag_warnings(first, second, second_file.clock_shift_s, rig.min_hold)
    return Joined(
        table=replace(kept.table, columns=[*kept.table.columns, *added]),
        rig=_rig_of(kept.table, other.table, rig),
        facts=facts,
        files={column.header.text: other.table.name for column in added},
        warnings=warnings,
    )


def _half(table: Table, rig: Rig) -> _Half:
    channels = likely_columns(table, rig)
    table = with_settled_mark(table, channels, rig)
    measured = {name: column for name, column in channels.items() if name in MEASURED}
    if has_own_clocks(without_ignored(table, rig), measured):
        raise InputError(
            f"{table.name}: its channels have clocks of their own, so it cannot be one of a run's two files. Export "
            "it with one clock.",
            kind="ambiguous",
        )
    time = rig.channels.get("time")
    unit = time.unit if time and (not time.column or named_columns(table, time.column)) else None
    for_clock = without_released_clock_lines(without_ignored(table, rig), rig.ignore_preamble)
    timed = timed_file(for_clock, channels.get("time"), unit, rig)
    seconds = timed.clock.seconds.copy()
    if table.unended:
        seconds[-1] = np.nan  # the row may have been cut off
    return _Half(table, channels, timed, seconds)


def _told_apart(second: Table, first: Table) -> Table:
    """Give a measured column whose heading is also in the first file a heading by which a rig file can name it."""
    taken, clocks = {column.header.text for column in first.columns}, clock_columns(second)
    columns = [
        replace(column, header=replace(column.header, text=f"{column.header.text} (second file)"))
        if column.header.text in taken and column.kind in ("number", "quantity") and column not in clocks
        else column
        for column in second.columns
    ]
    return replace(second, columns=columns)


def _require_two_halves(first: _Half, second: _Half) -> None:
    if all("tank_pressure" in half.channels and half.channels.keys() & _FLOW_CHANNELS for half in (first, second)):
        raise InputError(
            f"{first.table.name} and {second.table.name} each have a tank pressure and a flow, so each is a run of "
            "its own. Pair two files only if they hold different channels of one test.",
            kind="conflict",
        )


def _rig_of(kept: Table, other: Table, rig: Rig) -> Rig:
    """Return the rig without what it says of columns that only the `other` file has, and that were not added."""
    channels = {
        name: channel
        for name, channel in rig.channels.items()
        if name in MEASURED
        or not channel.column
        or named_columns(kept, channel.column)
        or not named_columns(other, channel.column)
    }
    ignored = [name for name in rig.ignore_columns if named_columns(kept, name) or not named_columns(other, name)]
    return replace(rig, channels=channels, ignore_columns=tuple(ignored))


def _added_columns(half: _Half, wanted_s: Floats, rig: Rig) -> list[Column]:
    """Return a file's columns of readings at the times of the other file."""
    table = without_ignored(half.table, rig)
    not_readings = [*clock_columns(table), *(column for name, column in half.channels.items() if name not in MEASURED)]
    added = []
    for column in table.columns:
        is_channel = column in half.channels.values()
        if column in not_readings or not (is_channel or column.kind in ("number", "quantity")):
            continue
        try:
            added.append(_at_times(half, column, wanted_s, rig.min_hold))
        except InputError:
            if is_channel:
                raise
    return added


def _at_times(half: _Half, column: Column, wanted_s: Floats, min_hold_s: float) -> Column:
    """A quick channel gives its nearest reading, which keeps its last digit and any clipping in sight."""
    column = _with_one_unit(half.table, column)
    numbers = half.table.numbers(column)
    is_read = np.isfinite(half.seconds) & (numbers.marked | ~np.isnan(numbers.values))
    seconds, readings, marked = half.seconds[is_read], numbers.values[is_read], numbers.marked[is_read]
    rows = at_times(seconds, np.arange(len(seconds), dtype=np.float64), wanted_s)
    covered = ~np.isnan(rows)
    nearest = np.rint(rows[covered]).astype(np.intp)
    values = np.full(len(wanted_s), np.nan)
    if len(seconds) and np.ptp(seconds) * _READINGS_A_HOLD > min_hold_s * len(seconds):
        values = at_times(seconds, readings, wanted_s)
    else:
        values[covered] = readings[nearest]
    values[np.flatnonzero(covered)[marked[nearest]]] = _OVERLOAD_MARK
    cells = pa.Array.from_buffers(pa.float64(), len(values), [None, pa.py_buffer(values)])
    with_nulls = cells.take(arrays.from_indexes(np.where(np.isnan(values), -1, np.arange(len(values)))))
    return Column(column.header, "number", pa.chunked_array([with_nulls]))


def _with_one_unit(table: Table, column: Column) -> Column:
    """Return a column with the unit that is typed in its cells moved to its header."""
    if column.kind != "quantity":
        return column
    bare, row_units = table.split_units(column)
    units = sorted(set(filter(None, row_units)))
    if len(units) > 1:
        raise InputError(f"{table.place(column)}: it mixes the units {listed(units)}. Use one.", kind="conflict")
    return replace(bare, header=replace(column.header, unit=next(iter(units), None)))


def _facts(half: _Half, kept: _Half, rig: Rig) -> tuple[list[Fact], list[str]]:
    """Return what the file whose rows are not kept says of the test, and any warnings."""
    table, ignored = half.table, rig.ignore_preamble
    require_one_test(table, (*ignored, "humidity"))
    facts = preamble_facts(table, ignored)
    for name in LABELS:
        if name in half.channels and name != "date":
            facts += _label_facts(table, name, half.channels[name])
    facts, warnings = without_logger_serial(table, facts, ignored, "serial" in kept.channels)
    start, kept_start = half.timed.start, kept.timed.start
    if kept_start and kept_start.days and not kept.timed.clock.counts_utc:
        facts = [fact for fact in facts if fact.key != "date"]  # the logs may begin on either side of midnight
    elif start and len(start.days) == 1 and not half.timed.clock.counts_utc:
        facts.append(Fact("date", start.days[0].isoformat(), table.place(half.channels.get("time"))))
    return facts, [*warnings, *set_points.preamble_warnings(table, ignored, ())]


def _label_facts(table: Table, name: str, column: Column) -> list[Fact]:
    texts = sorted({text.strip() for text in column.cells.unique().drop_null().to_pylist()} - {""})
    if len(texts) > 1:
        raise InputError(
            f"{table.place(column)}: the {name} changes, between {listed(texts, most=3)}. Of a run's two files, only "
            "the quicker log may have that. Export a pair of files for each, or have the rig ignore this column.",
            kind="conflict",
        )
    return [Fact(name, with_unit(text, column.header.unit), table.place(column)) for text in texts]


def _coverage_warnings(half: _Half, other: _Half, min_hold_s: float) -> list[str]:
    """Warn if a file with the pressure or the flow is so slow, or misses so much of the other, as to lose a hold."""
    if not half.has_pressure_or_flow:
        return []
    warnings = []
    timed = other.seconds[np.isfinite(other.seconds)]
    missed = np.isnan(at_times(half.seconds, np.zeros(len(half.seconds)), timed))
    if missed.sum() * other.interval_s >= min_hold_s:
        warnings.append(
            f"It has no readings during {missed.sum() * other.interval_s:,.0f} s of {other.table.name}, first at "
            f"{timed[missed].min() - timed.min():,.0f} s of that file. Any hold there makes no point."
        )
    if half.interval_s * _READINGS_A_HOLD > min_hold_s and half.interval_s > other.interval_s:
        warnings.append(
            f"It has a reading only every {half.interval_s:,.3g} s, so a hold may be lost. Log every second, or hold "
            "each point for five readings."
        )
    return warnings


def _lag_warnings(first: _Half, second: _Half, clock_shift_s: float | None, min_hold_s: float) -> list[str]:
    """Warn if the pressure in one file and the flow in the other do not move together. Refuse two time zones."""
    values, others = _main_readings(first), _main_readings(second)
    if values is None or others is None:
        return []
    slowest_s = max(first.interval_s, second.interval_s)
    lag_s = apparent_lag_s(
        first.seconds, values, second.seconds, others, max(min_hold_s / _LAG_CELLS_A_HOLD, slowest_s)
    )
    if abs(lag_s) <= max(_TOLERATED_LAG * min_hold_s, slowest_s):
        return []
    if clock_shift_s is None:
        require_one_zone(first.timed, second.timed, lag_s)
    return [
        f"{second.table.name}: Its readings move about {abs(lag_s):,.0f} s {'after' if lag_s > 0 else 'before'} those "
        f"of {first.table.name}. If the clocks differ, a pressure may be paired with the flow of another hold, and "
        f'the points are wrong. The clock shift would then be "{(clock_shift_s or 0) - lag_s:.0f} s".'
    ]


def _main_readings(half: _Half) -> Floats | None:
    for name in ("tank_pressure", *_FLOW_CHANNELS):
        if name in half.channels:
            return half.table.numbers(_with_one_unit(half.table, half.channels[name])).values
    return None
