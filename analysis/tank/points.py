"""The points of many rated curves in flat arrays, so that one numpy call serves them all."""

from array import array
from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np

from analysis.core.checks import ROUNDING
from analysis.core.curve import RatedCurve
from analysis.tank.arrays import Floats, Ints

_SPACING = 1e6  # Pa, far above any tank pressure: it lays all curves end to end on one axis
_PRESSURES_KEPT = 128  # every tank of a farm asks for the flows at the same few settings of the manholes


def curve_points(curve: RatedCurve) -> tuple[Floats, Floats]:
    """Return one curve's pressures and flows, as `Points` holds them."""
    return np.array(curve.pressures, float), np.minimum.accumulate(np.array(curve.flows, float)[::-1])[::-1]


class Points:
    """Every curve's points, one curve after another, in Pa and Nm³/h.

    A curve is known by its row, which is its place in `curves`. `first` and `last` index each row's end points.
    Policy: where a curve sags, no pressure before the sag is credited with more than the sag.
    """

    def __init__(self, curves: Sequence[RatedCurve]) -> None:
        pressures, flows = array("d"), array("d")
        ends = []
        for curve in curves:
            pressures.extend(curve.pressures)
            flows.extend(curve.flows)
            ends.append(len(flows))
        self.pressures: Floats = np.asarray(pressures)
        self.flows: Floats = np.asarray(flows)
        self.last: Ints = np.array(ends, np.intp) - 1
        self.counts: Ints = np.diff(self.last, prepend=-1).astype(np.intp)
        self.first: Ints = self.last - self.counts + 1
        self.lowest_pressure: Floats = self.pressures[self.first]
        self._highest_pressure: Floats = self.pressures[self.last]
        self._offset: Floats = np.arange(len(curves), dtype=np.float64) * _SPACING
        self._level_sags()
        self.flows_at = lru_cache(_PRESSURES_KEPT)(self._flows_at)

    def _level_sags(self) -> None:
        """Lower each flow to the least that follows it on its curve. Each round carries the sags back by one point."""
        has_next = np.ones(len(self.flows), bool)
        has_next[self.last] = False
        too_high = np.flatnonzero(has_next[:-1] & (self.flows[:-1] > self.flows[1:]))
        while len(too_high):
            self.flows[too_high] = self.flows[too_high + 1]
            before = too_high - 1
            too_high = before[has_next[before] & (self.flows[before] > self.flows[too_high])]

    @cached_property
    def _axis(self) -> Floats:
        axis = np.repeat(self._offset, self.counts)
        axis += self.pressures
        return axis

    def _flows_at(self, pressure: float) -> Floats:
        """Return each curve's flow at a pressure: nothing below its first point, and its last flow above its last."""
        if not len(self.flows):
            return self.flows
        on_axis = self._offset + np.minimum(np.maximum(pressure, self.lowest_pressure), self._highest_pressure)
        is_rated = pressure >= self.lowest_pressure * (1 - ROUNDING)
        return np.where(is_rated, np.interp(on_axis, self._axis, self.flows), 0.0)

    def along(self, rows: Ints, positions: Floats) -> tuple[Floats, Floats]:
        """Return a pressure and a flow on each of `rows`. Position 0.5 is halfway between its first two points."""
        whole_points = positions.astype(np.intp)
        share = positions - whole_points
        below = self.first[rows] + whole_points
        above = np.minimum(below + 1, self.last[rows])
        pressures, flows = self.pressures[below], self.flows[below]
        return pressures + share * (self.pressures[above] - pressures), flows + share * (self.flows[above] - flows)
