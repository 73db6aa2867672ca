"""A run file, whether a table of points or a log, as test points."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow.compute as pc

from analysis.core.display import counted, listed
from analysis.core.errors import InputError
from analysis.core.point import Point
from analysis.rig.reduction import is_shut
from analysis.rig.steady import dwells
from lab.readers.descriptions.rig import LABELS, Rig
from lab.readers.runs.clock import Clock, read_clock
from lab.readers.runs.facts import given_fact, struck_rows
from lab.readers.runs.inspection import Inspection, inspect_table
from lab.readers.runs.log import Log
from lab.readers.runs.measurements import Context, Measurements
from lab.readers.source import Source, load
from lab.readers.tables import dates
from lab.readers.tables.names import label
from lab.readers.tables.table import Table, read_table
from lab.results.runs import Run

_TROUBLE = re.compile(r"lost|time.?out|fail|fault|invalid|overload|disconnect|(?<!no )error|\bbad\b", re.I)
_ROWS_A_DEVICE = 30  # more than any table of points has for one serial number, on average


def inspect_file(path: Path, rig: Path | None = None) -> Inspection:
    described = load_rig(rig)
    return inspect_table(read_table(load(path), described.hints), described)


def load_rig(path: Path | None) -> Rig:
    if path is None:
        return Rig()
    from lab.readers.descriptions.rig_file import read_rig

    return read_rig(load(path))


def read_alone(source: Source, rig: Path | None = None, facts: Sequence[str] = ()) -> Run:
    """Return the points of a file on its own, with air as the test gas."""
    return read_run(source, Context(load_rig(rig), tuple(map(given_fact, facts)), alone=True))


def read_run(source: Source, context: Context, table: Table | None = None) -> Run:
    """Return a file's points. `table` saves reading the file again."""
    measurements, log = _open(source, context, table)
    points = log.points() if log else _listed_points(measurements)
    _warn_of_comments(measurements)
    table = measurements.table
    warnings = (*table.warnings, *table.damage_warnings())
    points = _with_dates(measurements, points)
    _warn_of_calibrations(measurements, points)
    return Run(source, context, tuple(points), (*warnings, *measurements.warnings), measurements.display)


def read_log(source: Source, context: Context, table: Table | None = None) -> Log:
    """Return a log's samples, to draw them or to average a stretch that a person chose."""
    _, log = _open(source, context, table)
    if log is None:
        raise InputError(f"{source.name} is a table of points, with no stretches. Exclude the point instead.")
    return log


def _open(source: Source, context: Context, table: Table | None) -> tuple[Measurements, Log | None]:
    rig = context.rig
    table = table or read_table(source, rig.hints)
    measurements = Measurements(table, context)
    unit = rig.channels["time"].unit if "time" in rig.channels else None
    serials = measurements.columns.get("serial")
    try:
        clock = read_clock(table, measurements.columns.get("time"), unit, rig.date_order)
    except InputError:
        if not serials or len(table) >= _ROWS_A_DEVICE:
            raise
        clock = None  # a short list of devices needs no clock
    if clock is None and _lacks_a_clock(measurements):
        raise InputError(
            f"{table.name}: its {len(table):,} rows look like the samples of a log, but no clock was found. Export it "
            'with a column such as "time [s]", or name the clock under [channels.time] in a rig file. If each row is '
            "already a point, give it a serial column."
        )
    is_log = clock and (not serials or _is_sampled(measurements, clock))
    return measurements, Log(measurements, clock) if clock and is_log else None


def _dwells(measurements: Measurements, rows: int) -> bool:
    pressure, flow = (measurements.series[name].values for name in ("tank_pressure", measurements.flow_channel))
    return dwells(pressure, flow, rows)


def _lacks_a_clock(measurements: Measurements) -> bool:
    serials = measurements.columns.get("serial")
    devices = max(pc.count_distinct(serials.cells).as_py(), 1) if serials else 1
    return len(measurements.table) >= _ROWS_A_DEVICE * devices and _dwells(measurements, 10)


def _is_sampled(measurements: Measurements, clock: Clock) -> bool:
    """Whether rows with a serial number each are samples of a log, and not a point each."""
    rows = len(measurements.table)
    steps = np.abs(np.diff(clock.seconds))
    steps = steps[steps > 0]
    devices = max(pc.count_distinct(measurements.columns["serial"].cells).as_py(), 1)
    quick = len(steps) and np.median(steps) < measurements.context.rig.min_hold / 2 and rows >= 10 * devices
    if quick or (len(steps) and rows >= _ROWS_A_DEVICE * devices):
        return True
    # A logger keeps time, and a person does not.
    regular = len(steps) == rows - 1 > 0 and np.mean(np.abs(steps / np.median(steps) - 1) < 0.05) >= 0.9
    return bool(regular and rows >= 10 * devices and _dwells(measurements, 5))


def _listed_points(measurements: Measurements) -> list[Point]:
    table = measurements.table
    table.require_whole()
    measurements.warn_of_marks()
    texts = {name: measurements.columns[name].texts() for name in LABELS if name in measurements.columns}
    rows, shut = {}, False
    for row in range(len(table)):
        values = {name: float(series.values[row]) for name, series in measurements.series.items()}
        readings = measurements.readings(values, table.place(row=row))
        lacking = [name for name in measurements.required if name not in readings.values]
        for name in lacking:
            if not measurements.series[name].marked[row]:
                place = table.place(measurements.columns[name], row)
                raise InputError(f"{place}: the cell is empty. Fill it in, or remove the row.")
        if lacking:
            measurements.warn(f"Line {table.lines[row]} has a no-data mark, and makes no point.")
        elif is_shut(readings):
            shut = True
            measurements.warn(f"Line {table.lines[row]} has no flow below its set pressure, and makes no point.")
        else:
            rows[row] = readings
    if shut and not rows:
        raise InputError(f"{table.name}: no row has a flow, as the vent stayed shut. Test above the set pressure.")
    if not rows:
        raise InputError(f"{table.name}: every row has a no-data mark where a reading is needed. Test again.")
    measurements.imply_service_by_sign(list(rows.values()))
    return [
        replace(
            measurements.point(readings, {name: cells[row] for name, cells in texts.items()}, table.place(row=row)),
            line=int(table.lines[row]),
        )
        for row, readings in rows.items()
    ]


def _with_dates(measurements: Measurements, points: list[Point]) -> list[Point]:
    """Return the points with ISO dates, or with none where the file leaves them open."""
    clock = measurements.columns.get("time")
    if clock and clock.kind == "time" and not points[0].stretch:
        stamps = dict(zip(measurements.table.lines, clock.texts(), strict=True))
        if dates.readings(list(stamps.values())):
            points = [replace(point, date=point.date or stamps[point.line]) for point in points]
    texts = sorted({point.date for point in points if point.date})
    options = dates.readings(texts, measurements.context.rig.date_order)
    if len(options) == 1:
        days = {text: day.isoformat() for text, day in zip(texts, options[0], strict=True)}
        return [replace(point, date=days.get(point.date or "")) for point in points]
    cause = "may be day first or month first" if options else "is not a date"
    measurements.warn(
        f'The date "{texts[0]}" {cause}, so the points have none. Give it as in 2025-03-14, or set date_order in '
        "a rig file."
    )
    return [replace(point, date=None) for point in points]


def _warn_of_calibrations(measurements: Measurements, points: Sequence[Point]) -> None:
    tested = max((point.date for point in points if point.date), default=None)
    for name, instrument in measurements.context.rig.instruments.items():
        if instrument.due and not tested:
            measurements.warn("It has no certain date, so the calibrations were not checked. Give its date as a fact.")
        elif instrument.due and tested and tested > instrument.due:
            measurements.warn(
                f"It was run on {tested}, after the calibration of the {label(name)} fell due on {instrument.due}."
            )


def _warn_of_comments(measurements: Measurements) -> None:
    table = measurements.table
    for warning in struck_rows(table, (c for c in table.columns if c not in measurements.columns.values())):
        measurements.warn(warning)
    for column in table.columns:
        if column.kind in ("text", "empty") and column not in measurements.columns.values():
            found = pc.value_counts(column.cells).to_pylist() if pc.count_distinct(column.cells).as_py() < 1e4 else []
            flags = {item["values"]: item["counts"] for item in found if _TROUBLE.search(item["values"] or "")}
            if flags:
                said = listed((f'"{flag[:40]}"' for flag in flags), most=3)
                measurements.warn(
                    f'Column "{column.header.text}" flags {counted(sum(flags.values()), "row")} as {said}. '
                    "Their readings were used: check them."
                )
