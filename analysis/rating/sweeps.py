"""Which of a family's points were taken while the vent was closing."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from analysis.core.checks import at_least
from analysis.core.point import Point, Sweep
from analysis.core.sweep import series_of, sweeps
from analysis.rating.family import Family
from analysis.rating.rules import Rules


def family_sweeps(family: Family, rules: Rules, points: Sequence[Point]) -> list[Sweep]:
    """Return each point's sweep, by `sweeps`. Policy: an open vent has no closing points.

    Policy: where a log was not searched for zero flows, a point that seems closing may be of a second opening sweep.
    A flow curve keeps it if it lies below the opening points, so that leaving it out never raises a capacity.
    """
    if family.kind == "open" or rules.closing_drop is None:
        return ["opening"] * len(points)
    found = _with_closing_files(points, sweeps(points, rules.closing_drop), rules.closing_drop)
    if family.method != "flow-curve":
        return found
    opening = [point for point, sweep in zip(points, found, strict=True) if sweep == "opening" and point.counts]
    return [
        "opening" if sweep == "closing" and point.lacks_history and _flows_less(point, opening) else sweep
        for point, sweep in zip(points, found, strict=True)
    ]


def _with_closing_files(points: Sequence[Point], found: Sequence[Sweep], drop: float) -> list[Sweep]:
    """Policy: a file that only goes down is closing from its first point, if another file took that device higher.

    That is the way down of a run that was saved in two parts. A zero flow before the point shows that it is not.
    """
    rows_of: dict[tuple[object, ...], list[int]] = defaultdict(list)
    highest: dict[tuple[object, ...], float] = defaultdict(float)
    for row, point in enumerate(points):
        rows_of[point.file, series_of(point)].append(row)
        highest[series_of(point)] = max(highest[series_of(point)], point.pressure)
    judged = list(found)
    for first, *later in rows_of.values():
        point = points[first]
        only_goes_down = later and all(found[row] == "closing" for row in later)
        was_higher = not at_least(point.pressure * (1 + drop), highest[series_of(point)])
        if only_goes_down and was_higher and not (point.sweep or point.follows_zero_flow):
            judged[first] = "closing"
    return judged


def _flows_less(point: Point, opening: Sequence[Point]) -> bool:
    """Return whether a point is below the straight lines from the set pressure through its device's opening points."""
    device = (point.device, point.service, point.set_pressure)
    curve = sorted(
        (other.pressure, other.flow) for other in opening if (other.device, other.service, other.set_pressure) == device
    )
    if not curve:
        return False
    pressures, flows = zip((min(point.set_pressure or 0, curve[0][0]), 0.0), *curve, strict=True)
    return bool(point.flow < np.interp(point.pressure, pressures, flows))
