"""A round robin's file: one row for each flow that a lab measured."""

from dataclasses import dataclass

from analysis.core.display import Display
from analysis.core.units import System, measure
from analysis.rig.comparison import Measurement
from lab.readers.descriptions.bench_file import read_service_cell
from lab.readers.source import Source
from lab.readers.tables.rows import Cells, RowFaults, list_rows, list_warnings
from lab.readers.tables.table import read_table

_TEXT_COLUMNS = ("lab", "size", "service")


@dataclass(frozen=True)
class RoundRobin:
    """`display` has the units that the file is written in."""

    measurements: list[Measurement]
    display: Display
    warnings: list[str]


def read_round_robin(source: Source) -> RoundRobin:
    """Read the rows that have a flow. An empty flow is a point that the lab did not measure."""
    table = read_table(source)
    rows = list_rows(table, (*_TEXT_COLUMNS, "nominal_pressure", "flow"), (), _TEXT_COLUMNS)
    measured_rows = [cells for cells in rows if cells.optional("flow")]
    faults = RowFaults(table)
    measurements = []
    for cells in measured_rows:
        with faults.at(cells.row):
            measurements.append(_measurement(cells))
    faults.raise_any()
    display = _units_of(measured_rows[0]) if measured_rows else Display("metric")
    return RoundRobin(measurements, display, list_warnings(table))


def _measurement(cells: Cells) -> Measurement:
    service = read_service_cell(cells)
    return Measurement(
        service=service,
        pressure=cells.positive("nominal_pressure", "pressure", either_sign=service == "vacuum"),
        lab=cells.text("lab"),
        size=cells.text("size"),
        flow=cells.positive("flow", "gas flow"),
    )


def _units_of(cells: Cells) -> Display:
    in_cubic_feet = "cf" in cells.text("flow").casefold()
    system: System = "us" if in_cubic_feet else "metric"
    _, pressure_unit = measure(cells.text("nominal_pressure"), "pressure")
    return Display(system, pressure_unit.symbol)
