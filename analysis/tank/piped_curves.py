"""Rated curves behind piping or an arrester: the tank pressure is the rated pressure plus the line's loss."""

from functools import lru_cache

import numpy as np

from analysis.core.checks import ROUNDING
from analysis.core.nozzle import Service
from analysis.core.units import ATMOSPHERE
from analysis.tank.arrays import Floats, Ints
from analysis.tank.piping import Lines
from analysis.tank.points import Points
from analysis.tank.positions import Piping
from analysis.tank.tank import Tank

_STEPS_PER_CURVE = 32  # about this many at least, since piping bends the straight lines between a vendor's few points
_PRESSURES_KEPT = 64  # the tanks of a farm ask for the flows at the same few settings of the manholes
_CHOKED_PRESSURE = 5e5  # Pa, beyond any tank's limit: it stands for the infinite loss of a choked pipe
_LOWEST_OUTLET = 1000.0  # Pa absolute, since a design vacuum may be more than the air's pressure at the site


def lowest_line_pressure(tank: Tank, service: Service) -> float:
    """Return the Pa absolute at which a line on a tank is taken.

    Policy: that is its lowest pressure, where a flow loses most. Back pressure does not raise it, and so earns nothing.
    """
    outlet = min(tank.site_pressure, ATMOSPHERE)
    if service == "vacuum":
        outlet -= tank.design_vacuum
    return max(outlet, _LOWEST_OUTLET)


class PipedCurves:
    """The curves in `points`, of devices with nominal `inlets` in m, each behind the same piping.

    Each rated curve is cut into steps, and straight lines join the steps' tank pressures.
    `outlet` is the line's lowest pressure, in Pa absolute. Policy: the loss is that of the flow before it is lessened
    for thin air, so that altitude can never earn a credit.
    """

    def __init__(self, points: Points, inlets: Floats, piping: Piping, outlet: float) -> None:
        self._points = points
        self._most_flow = piping.arrester_curve.flows[-1] if piping.arrester_curve else np.inf
        self._lines = Lines(piping, inlets, outlet)
        self._steps_per_point = np.maximum(_STEPS_PER_CURVE // points.counts, 1)
        self._last_step = (points.counts - 1) * self._steps_per_point
        self.flows_at = lru_cache(_PRESSURES_KEPT)(self._flows_at)

    def _flows_at(self, tank_pressure: float) -> Floats:
        """Return each curve's Nm³/h at a tank pressure in Pa."""
        # The loss is solved for only at the two steps around the pressure, and only on curves that start below it.
        rows = np.flatnonzero(self._points.lowest_pressure * (1 - ROUNDING) <= tank_pressure)
        below = self._last_step_within(rows, tank_pressure)
        above = np.minimum(below + 1, self._last_step[rows])
        pressures, flows = self._on_tank(np.concatenate([rows, rows]), np.concatenate([below, above]))
        pressure_below, pressure_above = pressures.reshape(2, -1)
        flow_below, flow_above = flows.reshape(2, -1)
        rise = pressure_above - pressure_below
        share = np.divide(tank_pressure - pressure_below, rise, out=np.zeros(len(rows)), where=rise > 0)
        between = flow_below + np.clip(share, 0, 1) * (flow_above - flow_below)
        credited = np.zeros(len(self._last_step))
        credited[rows] = np.where(tank_pressure >= pressure_below * (1 - ROUNDING), between, 0.0)
        return credited

    def curve(self, row: int) -> tuple[Floats, Floats]:
        """Return one curve's tank pressures and flows."""
        steps = np.arange(self._last_step[row] + 1)
        return self._on_tank(np.full(len(steps), row), steps)

    def lowest_pressures(self) -> Floats:
        """Return the tank pressure at which each curve reaches its first rated point."""
        rows = np.arange(len(self._last_step))
        pressures, _ = self._on_tank(rows, np.zeros_like(rows))
        return pressures

    def _rated(self, rows: Ints, steps: Ints) -> tuple[Floats, Floats]:
        return self._points.along(rows, steps / self._steps_per_point[rows])

    def _on_tank(self, rows: Ints, steps: Ints) -> tuple[Floats, Floats]:
        """Return the tank pressure and the flow at one step of each of `rows`."""
        pressures, flows = self._rated(rows, steps)
        loss = self._lines.loss(rows, flows)
        return np.minimum(pressures + loss, _CHOKED_PRESSURE), np.minimum(flows, self._most_flow)

    def _last_step_within(self, rows: Ints, tank_pressure: float) -> Ints:
        """Return each row's last step that needs no more than `tank_pressure`, or else its first, by bisection."""
        low, high = np.zeros_like(rows), self._last_step[rows]
        while (low < high).any():
            middle = (low + high + 1) // 2
            pressures, flows = self._rated(rows, middle)
            is_within = self._lines.lose_at_most(tank_pressure - pressures, rows, flows)
            low = np.where(is_within, middle, low)
            high = np.where(is_within, high, np.maximum(middle - 1, low))
        return low
