"""Telling the points of an opening vent from those of a closing one.

A pallet that is open stays open down to a lower pressure, and can flow 30 % more there than on the way up.
"""

from collections.abc import Sequence

from analysis.core.checks import at_least
from analysis.core.point import Point, Sweep

_SETTING_FIGURES = 4  # rows of one file give one setting in the same digits


def sweeps(points: Sequence[Point], drop: float) -> list[Sweep]:
    """Return each point's sweep. The points of each file must be in the order in which they were taken.

    A point is closing where its file says so. Policy: where it does not say, a point is closing if an earlier one of
    the same file, device and setting was more than the fraction `drop` higher, with no zero flow between.
    A point's `peak_before` stands for the earlier ones, and takes in the pressures that made no point.
    """
    highest: dict[str, dict[tuple[object, ...], float]] = {}  # by file, since its flow was last zero
    found: list[Sweep] = []
    for point in points:
        if point.follows_zero_flow or not point.file:
            highest.pop(point.file, None)
        so_far = highest.setdefault(point.file, {})
        device = series_of(point)
        peak = so_far.get(device, 0) if point.peak_before is None else point.peak_before
        has_come_down = not at_least(point.pressure * (1 + drop), peak)
        found.append(point.sweep or ("closing" if has_come_down else "opening"))
        so_far[device] = max(point.pressure, so_far.get(device, 0))
    return found


def series_of(point: Point) -> tuple[object, ...]:
    """Return what the points of one device, on one service and at one setting, have in common."""
    return point.device, point.outdated, point.service, f"{point.set_pressure or 0:.{_SETTING_FIGURES}g}"
