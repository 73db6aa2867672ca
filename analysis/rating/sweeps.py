"""Which of a family's points were taken while the vent was closing."""

from collections.abc import Sequence

import numpy as np

from analysis.core.point import Point, Sweep
from analysis.core.sweep import sweeps
from analysis.rating.family import Family
from analysis.rating.rules import Rules


def family_sweeps(family: Family, rules: Rules, points: Sequence[Point]) -> list[Sweep]:
    """Return each point's sweep, by `sweeps`. Policy: an open vent has no closing points.

    Policy: where a log was not searched for zero flows, a point that seems closing may be of a second opening sweep.
    A flow curve keeps it if it lies below the opening points, so that leaving it out never raises a capacity.
    """
    if family.kind == "open" or rules.closing_drop is None:
        return ["opening"] * len(points)
    found = sweeps(points, rules.closing_drop)
    if family.method != "flow-curve":
        return found
    opening = [point for point, sweep in zip(points, found, strict=True) if sweep == "opening" and point.counts]
    return [
        "opening" if sweep == "closing" and point.lacks_history and _flows_less(point, opening) else sweep
        for point, sweep in zip(points, found, strict=True)
    ]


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
