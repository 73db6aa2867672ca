"""Many rated curves as arrays, and what each is credited with on a tank."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from analysis.core.checks import ROUNDING, at_least
from analysis.core.curve import RatedCurve
from analysis.core.nozzle import SERVICES, Service
from analysis.core.pipe_size import size_key
from analysis.core.units import ATMOSPHERE, BARREL
from analysis.tank.geometry import geometry
from analysis.tank.normal import is_volatile
from analysis.tank.piping import Floats, pressure_loss, resistance
from analysis.tank.tank import Duty, Tank, Working

Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]

SERVICE_OF: dict[Duty, Service] = {"outbreathing": "pressure", "inbreathing": "vacuum", "emergency": "pressure"}
_API_620: dict[Duty, float] = {"outbreathing": 1.1, "inbreathing": 1.0, "emergency": 1.2}  # 4.5.1.1.3
_SPACING = 1e6  # Pa, far above any tank pressure: it lays all curves end to end on one axis
_FEWEST_KNOTS = 32  # piping bends the straight lines between a vendor's few points


def design_limit(tank: Tank, service: Service) -> float:
    return tank.design_vacuum if service == "vacuum" else tank.design_pressure


def duty_limit(tank: Tank, duty: Duty) -> float:
    """Return the tank pressure or vacuum at which a duty must be met."""
    return design_limit(tank, SERVICE_OF[duty]) * (_API_620[duty] if tank.design_code == "api620" else 1)


def open_vent_objection(tank: Tank) -> str | None:
    """Return why this tank may not have an open vent (4.4.1.3, 4.4.1.4, 5.4.1), if it may not."""
    if tank.refrigerated:
        return "A refrigerated tank takes no open vent (5.4.1)."
    shape = None if tank.capacity else geometry(tank, Working())
    barrels = (tank.capacity or (shape.volume if shape else np.inf)) / BARREL
    if tank.arrester_loss_coefficient or barrels < 59.5 or (tank.crude_oil and barrels < 3000):
        return None
    heated = tank.flash_point and tank.storage_temperature and at_least(tank.storage_temperature, tank.flash_point)
    if tank.flash_point is None or heated or is_volatile(tank, Working()):
        return (
            "An open vent needs a flame arrester here, as the liquid may be above its flash point (4.4.1.3). "
            "Give arrester_loss_coefficient."
        )
    return None


@dataclass(frozen=True)
class Knots:
    """Every curve's points, one curve after another. `first` and `last` index each curve's ends."""

    pressures: Floats
    flows: Floats
    owner: Ints
    first: Ints
    last: Ints

    @cached_property
    def _axis(self) -> Floats:
        return self.owner * _SPACING + self.pressures

    def at(self, pressure: float) -> Floats:
        """Return each curve's flow: nothing below its first point, and its last flow above its last."""
        first = self.pressures[self.first]
        if not len(first):
            return first
        wanted = self.owner[self.first] * _SPACING + np.clip(pressure, first, self.pressures[self.last])
        flows: Floats = np.interp(wanted, self._axis, self.flows) * (pressure >= first * (1 - ROUNDING))
        return flows

    def of(self, index: int) -> tuple[Floats, Floats]:
        span = slice(self.first[index], self.last[index] + 1)
        return self.pressures[span], self.flows[span]


def _knots(curves: Sequence[RatedCurve], fewest: int) -> Knots:
    pressures, flows = [], []
    for curve in curves:
        count = len(curve.pressures)
        at = np.linspace(0, count - 1, (count - 1) * max(fewest // count, 1) + 1)
        pressures.append(np.interp(at, range(count), curve.pressures))
        # Where a curve sags, no pressure before the sag is credited with more than it.
        flows.append(np.interp(at, range(count), np.minimum.accumulate(curve.flows[::-1])[::-1]))
    counts = np.array([len(part) for part in pressures], np.intp)
    last = np.cumsum(counts) - 1
    owner = np.repeat(np.arange(len(curves)), counts)
    return Knots(np.concatenate([[], *pressures]), np.concatenate([[], *flows]), owner, last - counts + 1, last)


class Side:
    """The curves of one service, sorted by device and then by rising setting."""

    def __init__(self, service: Service, curves: Sequence[RatedCurve], devices: dict[tuple[str, ...], int]) -> None:
        self.service = service
        own = (curve for curve in curves if curve.service == service)
        self.curves = sorted(own, key=lambda curve: (devices[device_key(curve)], curve.set_pressure or 0))
        self.device = np.array([devices[device_key(curve)] for curve in self.curves], np.intp)
        self.setting = np.array([curve.set_pressure or 0.0 for curve in self.curves])
        self.inlet = np.array([curve.inlet for curve in self.curves])
        self.is_manhole = np.array([curve.kind == "manhole" for curve in self.curves], bool)
        self.is_open = np.array([curve.kind == "open" for curve in self.curves], bool)
        self.rated = _knots(self.curves, 1)

    @cached_property
    def _fine(self) -> Knots:
        return _knots(self.curves, _FEWEST_KNOTS)

    @cached_property
    def rows_by_name(self) -> dict[tuple[str, str], list[int]]:
        """The rows of each model and size, however those are spelled."""
        rows: dict[tuple[str, str], list[int]] = {}
        for row, curve in enumerate(self.curves):
            rows.setdefault((curve.model.casefold(), size_key(curve.size)), []).append(row)
        return rows

    def allowed(self, tank: Tank) -> Mask:
        """No device is set above the design pressure or vacuum, and an open vent only goes where it may."""
        low_enough: Mask = self.setting * (1 - ROUNDING) <= design_limit(tank, self.service)
        return low_enough & ~self.is_open if self.is_open.any() and open_vent_objection(tank) else low_enough

    def installed(self, tank: Tank) -> Knots:
        """Return the curves against the tank's own pressure: less the thinner air, and behind piping and arrester."""
        thin_air = min(tank.site_pressure / ATMOSPHERE, 1) ** 0.5
        losses = resistance(tank, self.inlet) if is_piped(tank) else None
        knots = self.rated if losses is None else self._fine
        if losses is None and thin_air == 1:
            return knots
        flows, pressures = knots.flows * thin_air, knots.pressures
        if losses is not None:
            # Policy: the whole line is taken at its lowest pressure, where a flow loses most. The flow is not
            # lessened for thin air here, so that altitude can never earn a credit.
            outlet = max(min(tank.site_pressure, ATMOSPHERE) - tank.design_vacuum * (self.service == "vacuum"), 1000)
            pressures = pressures + pressure_loss(knots.flows, self.inlet[knots.owner], losses[knots.owner], outlet)
        return Knots(np.minimum(pressures, _SPACING / 2), flows, knots.owner, knots.first, knots.last)


def is_piped(tank: Tank) -> bool:
    piping = (tank.inlet_pipe_length, tank.inlet_fittings, tank.outlet_pipe_length, tank.outlet_fittings)
    return any((*piping, tank.arrester_loss_coefficient))


def device_key(curve: RatedCurve) -> tuple[str, ...]:
    """A model and size with a curve for both services is one device that serves both."""
    return curve.origin, curve.manufacturer, curve.model, curve.size


class Catalog:
    def __init__(self, curves: Sequence[RatedCurve]) -> None:
        devices = {key: number for number, key in enumerate(dict.fromkeys(map(device_key, curves)))}
        self.count = len(devices)
        self.sides = {service: Side(service, curves, devices) for service in SERVICES}


@dataclass(frozen=True)
class Credits:
    """A catalog on one tank: each side's installed curves, and each curve's flow at each duty's limit."""

    knots: dict[Service, Knots]
    flows: dict[Duty, Floats]


def credits(catalog: Catalog, tank: Tank) -> Credits:
    knots = {service: side.installed(tank) for service, side in catalog.sides.items()}
    allowed = {service: side.allowed(tank) for service, side in catalog.sides.items()}
    flows = {}
    for duty, service in SERVICE_OF.items():
        side = catalog.sides[service]
        counts = allowed[service] if duty == "emergency" else allowed[service] & ~side.is_manhole
        flows[duty] = knots[service].at(duty_limit(tank, duty)) * counts
    return Credits(knots, flows)
