"""The rated curve: what every rating method, vendor's table and loss coefficient ends in."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from analysis.core.checks import within
from analysis.core.nozzle import Service

Kind = Literal["weight-loaded", "spring-loaded", "pilot", "open", "manhole"]
Origin = Literal["draft", "certified", "vendor"]
RatedBy = Literal["test", "similarity", "calculation", "extrapolation"]


def interpolate(x: float, xs: Sequence[float], ys: Sequence[float]) -> float:
    """Join rising `xs` by straight lines, and hold the end values beyond them.

    >>> interpolate(15, [10, 20], [1, 3]), interpolate(99, [10, 20], [1, 3])
    (2.0, 3)
    """
    above = bisect_left(xs, x)
    if above == 0:
        return ys[0]
    if above == len(xs):
        return ys[-1]
    below = above - 1
    return ys[below] + (ys[above] - ys[below]) * (x - xs[below]) / (xs[above] - xs[below])


@dataclass(frozen=True)
class RatedCurve:
    """Flow of air in Nm³/h against tank pressure in Pa, for one size and setting, joined by straight lines.

    `set_pressure` is None for an open vent, and for a curve that holds at any setting that is at full lift.
    """

    manufacturer: str
    model: str
    kind: Kind
    size: str
    inlet: float
    service: Service
    set_pressure: float | None
    pressures: Sequence[float]
    flows: Sequence[float]
    origin: Origin
    rated_by: RatedBy

    def flow_at(self, pressure: float) -> float | None:
        """Return the rated flow, or None outside the curve's range."""
        if not within(pressure, self.pressures[0], self.pressures[-1]):
            return None
        return interpolate(pressure, self.pressures, self.flows)
