"""How each instrument's uncertainty moves a point, by the GUM's law of propagation (JCGM 100, 5.1).

The independent inputs are the instruments' readings. P1 and P2 share one barometer, and treating them as
independent would overstate the uncertainty of a small pressure a hundredfold.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from analysis.core.point import Influence, Point, Sensitivity, Stretch
from analysis.core.units import Unit
from analysis.rig.readings import Readings, needed_channels
from analysis.rig.reduction import temperature_channel

METER = "meter"  # a differential meter's discharge coefficient: the one input that is not a channel
_STEP = 1e-3  # of a standard uncertainty, for a central difference
_RELATIVE_STEP = 1e-5  # of a reading, where its uncertainty is not known yet


@dataclass(frozen=True)
class Accuracy:
    """An instrument's standard uncertainty: a fraction of the reading and a fixed part in SI, in quadrature."""

    fraction: float = 0.0
    fixed: float = 0.0

    def plus(self, coverage_factor: float, fraction: float = 0.0, fixed: float = 0.0) -> "Accuracy":
        """Add an expanded uncertainty U, as a calibration certificate states it: u = U / k (JCGM 100, 4.3.3)."""
        return Accuracy(
            fraction=math.hypot(self.fraction, fraction / coverage_factor),
            fixed=math.hypot(self.fixed, fixed / coverage_factor),
        )

    def at(self, reading: float) -> float:
        """Return the standard uncertainty of a reading, both in SI: u = √((fraction × reading)² + fixed²)."""
        return math.hypot(self.fraction * reading, self.fixed)


@dataclass(frozen=True)
class StatedUncertainty:
    """An expanded uncertainty in its certificate's own `terms`. `units` are those of its fixed parts."""

    terms: tuple[str, ...]
    coverage_factor: float
    accuracy: Accuracy
    units: tuple[Unit, ...]

    @property
    def text(self) -> str:
        return f"{' and '.join(self.terms)} (k = {self.coverage_factor:g})"


def instruments_behind(point: Point, readings: Readings) -> list[str]:
    """Return the independent inputs of a point: each channel that `reduce` used, and any meter's coefficient."""
    names = [
        "barometer",
        *needed_channels(readings.flow_basis),
        "tank_pressure",
        readings.flow_channel,
        temperature_channel(readings, point.service),
    ]
    if point.outlet_pressure:
        names.append("outlet_pressure")
    if readings.flow_channel == "meter_dp":
        names.append(METER)
    return names


def influences(
    readings: Readings, reduce: Callable[[Readings], Point], accuracies: Mapping[str, Accuracy]
) -> tuple[Influence, ...]:
    """Return, for each instrument, how far one standard uncertainty of it moves the point's quantities.

    The shift of a quantity y is (∂y/∂x) u(x), in the unit of y (JCGM 100, 5.1.3). `reduce` gives y from the readings
    x, and the derivative is a central difference.
    """
    return tuple(_influence(name, accuracy, readings, reduce) for name, accuracy in accuracies.items())


def _influence(name: str, accuracy: Accuracy, readings: Readings, reduce: Callable[[Readings], Point]) -> Influence:
    if name == METER:
        return Influence("meter coefficient", flow=accuracy.fraction * reduce(readings).flow)
    value = readings.values[name]
    step = _STEP * accuracy.at(value)
    above = reduce(replace(readings, values={**readings.values, name: value + step}))
    below = reduce(replace(readings, values={**readings.values, name: value - step}))
    shifts = {
        quantity: (getattr(above, quantity) - getattr(below, quantity)) / (2 * _STEP)
        for quantity in Influence.QUANTITIES
    }
    return Influence(name.replace("_", " "), **shifts)


def sensitivities(
    readings: Readings, reduce: Callable[[Readings], Point], names: Sequence[str]
) -> tuple[Sensitivity, ...]:
    """Return ∂y/∂x of the point's quantities y for each instrument's reading x, all in SI (JCGM 100, 5.1.3).

    With these, a point can take another uncertainty without its file.
    """
    found = []
    for name in names:
        reading = 1.0 if name == METER else readings.values[name]
        change = _RELATIVE_STEP / _STEP * (abs(reading) or 1.0)
        moved = _influence(
            name, Accuracy(fraction=change) if name == METER else Accuracy(fixed=change), readings, reduce
        )
        found.append(Sensitivity(name, reading, _scaled(moved, 1 / change), readings.flow_basis))
    return tuple(found)


def influence_of(sensitivity: Sensitivity, accuracy: Accuracy) -> Influence:
    """Return how far one standard uncertainty u(x) moves a point: (∂y/∂x) u(x), in the unit of y (JCGM 100, 5.1.3)."""
    return _scaled(sensitivity.per_unit, accuracy.at(sensitivity.reading))


def _scaled(influence: Influence, factor: float) -> Influence:
    shifts = {quantity: factor * getattr(influence, quantity) for quantity in Influence.QUANTITIES}
    return Influence(influence.source, **shifts)


def scatter_influences(point: Point, stretch: Stretch) -> tuple[Influence, ...]:
    """Return the standard errors of a stretch's means, in Pa and Nm³/h.

    u = s / √n, which takes the n samples as independent (type A: JCGM 100, 4.2.3).
    """
    root = math.sqrt(stretch.samples)
    return (
        Influence("scatter of pressure", pressure=point.pressure * stretch.pressure_scatter / root),
        Influence("scatter of flow", flow=point.flow * stretch.flow_scatter / root),
    )
