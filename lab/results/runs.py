"""What reading a run file gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from analysis.core.display import Display
from analysis.core.point import Point
from analysis.core.units import Unit
from lab.readers.runs.fact_origins import FactOrigin
from lab.readers.runs.inspection import Inspection
from lab.readers.runs.measurements import Context
from lab.readers.source import Source
from lab.readers.tables.numbers import Floats
from lab.readers.tables.table import Table


@dataclass(frozen=True)
class InspectedTable:
    """A file's table, kept so that it need not be read again, and what it holds."""

    table: Table
    inspection: Inspection


@dataclass(frozen=True)
class Run:
    """A file's points. `source` and `context` are all that is needed to make them again.

    `ambiguities` are the warnings that put every point in doubt. A run that has one is not rated or stored.
    """

    source: Source
    context: Context
    points: tuple[Point, ...]
    warnings: tuple[str, ...]
    display: Display
    origins: tuple[FactOrigin, ...] = ()
    ambiguities: tuple[str, ...] = ()

    @property
    def sources(self) -> list[Source]:
        """Its file, and any second one."""
        return [self.source, self.context.second.source] if self.context.second else [self.source]

    @property
    def name(self) -> str:
        return " and ".join(source.name for source in self.sources)


@dataclass(frozen=True, eq=False)
class Log:
    """A log's traces in SI, against `seconds` that rise from zero. The tank pressure is gauge.

    `flow` is the channel that `flow_channel` names, "flow" or "meter_dp", and was logged in `flow_unit`.
    `points_between` returns a point for each (start, end) in seconds, ends included.
    """

    seconds: Floats
    tank_pressure: Floats
    flow: Floats
    flow_channel: str
    flow_unit: Unit
    points_between: Callable[[Sequence[tuple[float, float]]], list[Point]]
