"""A step of `points.py`: a table in which each row is a test point."""

from dataclasses import replace

from analysis.core.errors import InputError
from analysis.core.point import Point
from analysis.rig.readings import Readings
from analysis.rig.reduction import is_shut
from lab.readers.descriptions.rig import LABELS
from lab.readers.runs.measurements import Measurements
from lab.readers.tables import dates
from lab.workflows.point_reduction import FileWarnings, PointReduction


def listed_points(measurements: Measurements, warnings: FileWarnings) -> list[Point]:
    table = measurements.table
    table.require_intact()
    warnings.add(*measurements.mark_warnings())
    readings_by_row = _usable_rows(measurements, warnings)
    reduction = PointReduction(measurements, list(readings_by_row.values()), warnings)
    label_columns = {name: measurements.columns[name].texts() for name in LABELS if name in measurements.columns}
    stamps = _dated_stamps(measurements)
    points = []
    for row, readings in readings_by_row.items():
        cells = {name: texts[row] for name, texts in label_columns.items()}
        point = reduction.point(readings, cells, table.place(row=row))
        points.append(replace(point, line=int(table.lines[row]), date=point.date or stamps.get(row)))
    return points


def _usable_rows(measurements: Measurements, warnings: FileWarnings) -> dict[int, Readings]:
    """Return the readings of each row that makes a point, and warn of the others."""
    table = measurements.table
    usable, any_shut = {}, False
    for row in range(len(table)):
        readings = _row_readings(measurements, row)
        if readings is None:
            warnings.add(f"Line {table.lines[row]} has a no-data mark, and makes no point.")
        elif is_shut(readings):
            any_shut = True
            warnings.add(f"Line {table.lines[row]} has no flow below its set pressure, and makes no point.")
        else:
            usable[row] = readings
    if usable:
        return usable
    if any_shut:
        cause = "no row has a flow, as the vent stayed shut. Test above the set pressure."
    else:
        cause = "every row has a no-data mark where a reading is needed. Test again."
    raise InputError(f"{table.name}: {cause}", kind="missing")


def _row_readings(measurements: Measurements, row: int) -> Readings | None:
    """Return a row's readings, or None if it has a no-data mark where one is needed."""
    table = measurements.table
    values = {name: float(series.values[row]) for name, series in measurements.series.items()}
    readings = measurements.readings(values, table.place(row=row))
    lacking = [name for name in measurements.required if name not in readings.values]
    for name in lacking:
        if not measurements.series[name].marked[row]:
            place = table.place(measurements.columns[name], row)
            raise InputError(f"{place}: the cell is empty. Fill it in, or remove the row.", kind="missing")
    return None if lacking else readings


def _dated_stamps(measurements: Measurements) -> dict[int, str]:
    """Return each row's timestamp, if all of them have a date."""
    column = measurements.columns.get("time")
    if column is None or column.kind != "time":
        return {}
    stamps = column.texts()
    return dict(enumerate(stamps)) if dates.readings(stamps) else {}
