"""What reading a run file gives."""

from dataclasses import dataclass

from analysis.core.display import Display
from analysis.core.point import Point
from lab.readers.runs.log import Log
from lab.readers.runs.measurements import Context
from lab.readers.source import Source

__all__ = ["Log", "Run"]


@dataclass(frozen=True)
class Run:
    source: Source
    context: Context
    points: tuple[Point, ...]
    warnings: tuple[str, ...]
    display: Display
