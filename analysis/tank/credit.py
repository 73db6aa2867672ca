"""The flow that each curve of a catalog is credited with on one tank, after its limits, piping and altitude."""

import numpy as np

from analysis.core.checks import ROUNDING
from analysis.core.nozzle import Service
from analysis.core.units import ATMOSPHERE
from analysis.tank import piping
from analysis.tank.arrays import Floats, Ints, Mask
from analysis.tank.catalog import Catalog, Side
from analysis.tank.limits import design_limit, duty_limit, open_vent_objection
from analysis.tank.tank import SERVICE_OF, Duty, Tank

_STEPS_PER_CURVE = 32  # about this many at least, since piping bends the straight lines between a vendor's few points
_CHOKED_PRESSURE = 5e5  # Pa, beyond any tank's limit: it stands for the infinite loss of a choked pipe
_LOWEST_OUTLET = 1000.0  # Pa absolute, since a design vacuum may be more than the air's pressure at the site


class Credits:
    """A catalog on one tank. `flows` has, for each duty, the Nm³/h that each row of that duty's side is credited with.

    - The credit is the rated flow at the duty's limit, after the loss in the piping and the arrester.
    - It is 0 for a device that is set above the design limit, and for an open vent that the tank may not have.
    - A manhole counts only in a fire.
    - Policy: at a site below 101.325 kPa, the credit is times √(site pressure / 101.325 kPa).
    """

    def __init__(self, catalog: Catalog, tank: Tank) -> None:
        self.catalog = catalog
        self._thin_air = min(tank.site_pressure / ATMOSPHERE, 1) ** 0.5
        mounting = _Piped if piping.is_piped(tank) else _Direct
        self._mounted = {service: mounting(side, tank) for service, side in catalog.sides.items()}
        self.flows: dict[Duty, Floats] = {}
        at_limit: dict[tuple[Service, float], Floats] = {}  # outbreathing and fire mostly have the same limit
        for duty, service in SERVICE_OF.items():
            side, limit = catalog.sides[service], duty_limit(tank, duty)
            if (service, limit) not in at_limit:
                flows = self._mounted[service].flows_at(limit) * self._thin_air
                at_limit[service, limit] = np.where(_allowed(side, tank), flows, 0.0)
            flows = at_limit[service, limit]
            self.flows[duty] = flows if duty == "emergency" else np.where(side.is_manhole, 0.0, flows)

    def curve(self, service: Service, row: int) -> tuple[Floats, Floats]:
        """Return one device's curve on this tank: tank pressures in Pa, and flows in Nm³/h."""
        pressures, flows = self._mounted[service].curve(row)
        return pressures, flows * self._thin_air

    def lowest_pressures(self, service: Service) -> Floats:
        """Return the tank pressure, in Pa, at which each row reaches its first rated point."""
        return self._mounted[service].lowest_pressures()


def _allowed(side: Side, tank: Tank) -> Mask:
    allowed: Mask = side.setting * (1 - ROUNDING) <= design_limit(tank, side.service)
    if side.has_open_vents and open_vent_objection(tank):
        allowed &= ~side.is_open
    return allowed


class _Direct:
    """Devices that stand directly on the tank, so that their rated curves hold as they are."""

    def __init__(self, side: Side, tank: Tank) -> None:
        self._points = side.points

    def flows_at(self, tank_pressure: float) -> Floats:
        return self._points.flows_at(tank_pressure)

    def curve(self, row: int) -> tuple[Floats, Floats]:
        return self._points.of(row)

    def lowest_pressures(self) -> Floats:
        return self._points.lowest_pressure


class _Piped(_Direct):
    """Devices behind piping or an arrester: the tank pressure is the rated pressure plus the line's loss.

    Each rated curve is cut into steps, and straight lines join the steps' tank pressures.
    Policy: the whole line is taken at its lowest pressure, where a flow loses most. The loss is that of the flow before
    it is lessened for thin air, so that altitude can never earn a credit.
    """

    def __init__(self, side: Side, tank: Tank) -> None:
        super().__init__(side, tank)
        self._inlet = side.inlet
        self._resistance = piping.resistance(tank, side.inlet)
        outlet = min(tank.site_pressure, ATMOSPHERE)
        if side.service == "vacuum":
            outlet -= tank.design_vacuum
        self._outlet = max(outlet, _LOWEST_OUTLET)
        self._steps_per_point = np.maximum(_STEPS_PER_CURVE // side.points.counts, 1)
        self._last_step = (side.points.counts - 1) * self._steps_per_point
        self._curves: dict[int, tuple[Floats, Floats]] = {}

    def flows_at(self, tank_pressure: float) -> Floats:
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
        credited = np.zeros(len(self._inlet))
        credited[rows] = np.where(tank_pressure >= pressure_below * (1 - ROUNDING), between, 0.0)
        return credited

    def curve(self, row: int) -> tuple[Floats, Floats]:
        if row not in self._curves:
            steps = np.arange(self._last_step[row] + 1)
            self._curves[row] = self._on_tank(np.full(len(steps), row), steps)
        return self._curves[row]

    def lowest_pressures(self) -> Floats:
        rows = np.arange(len(self._inlet))
        pressures, _ = self._on_tank(rows, np.zeros_like(rows))
        return pressures

    def _rated(self, rows: Ints, steps: Ints) -> tuple[Floats, Floats]:
        return self._points.along(rows, steps / self._steps_per_point[rows])

    def _on_tank(self, rows: Ints, steps: Ints) -> tuple[Floats, Floats]:
        """Return the tank pressure and the flow at one step of each of `rows`."""
        pressures, flows = self._rated(rows, steps)
        loss = piping.pressure_loss(flows, self._inlet[rows], self._resistance[rows], self._outlet)
        return np.minimum(pressures + loss, _CHOKED_PRESSURE), flows

    def _last_step_within(self, rows: Ints, tank_pressure: float) -> Ints:
        """Return each row's last step that needs no more than `tank_pressure`, or else its first, by bisection."""
        inlet, resistance = self._inlet[rows], self._resistance[rows]
        low, high = np.zeros_like(rows), self._last_step[rows]
        while (low < high).any():
            middle = (low + high + 1) // 2
            pressures, flows = self._rated(rows, middle)
            is_within = piping.loses_at_most(tank_pressure - pressures, flows, inlet, resistance, self._outlet)
            low = np.where(is_within, middle, low)
            high = np.where(is_within, high, np.maximum(middle - 1, low))
        return low
