"""How each instrument's uncertainty moves a point, by the GUM's law of propagation (JCGM 100, 5.1).

The independent inputs are the instruments' readings. P1 and P2 share one barometer, and treating them as
independent would overstate the uncertainty of a small pressure a hundredfold.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from analysis.core.point import Influence, Point, Stretch
from analysis.rig.reduction import Readings

METER = "meter"
_STEP = 1e-3  # of a standard uncertainty, for a central difference


@dataclass(frozen=True)
class Accuracy:
    """An instrument's standard uncertainty: a fraction of the reading and a fixed part in SI, in quadrature."""

    fraction: float = 0.0
    fixed: float = 0.0

    def plus(self, coverage_factor: float, fraction: float = 0.0, fixed: float = 0.0) -> "Accuracy":
        """Add an expanded uncertainty, as a calibration certificate states it."""
        return Accuracy(
            math.hypot(self.fraction, fraction / coverage_factor), math.hypot(self.fixed, fixed / coverage_factor)
        )

    def at(self, reading: float) -> float:
        return math.hypot(self.fraction * reading, self.fixed)


def influences(
    readings: Readings, reduce: Callable[[Readings], Point], accuracies: Mapping[str, Accuracy]
) -> tuple[Influence, ...]:
    """Return, for each instrument, how far one standard uncertainty of it moves the point's quantities."""
    found = []
    for channel, accuracy in accuracies.items():
        if channel == METER:
            found.append(Influence("meter coefficient", flow=accuracy.fraction * reduce(readings).flow))
            continue
        value = readings.values[channel]
        step = _STEP * accuracy.at(value)
        up, down = (reduce(Readings({**readings.values, channel: value + d}, readings.bases)) for d in (step, -step))
        shifts = {name: (getattr(up, name) - getattr(down, name)) / (2 * _STEP) for name in Influence.QUANTITIES}
        found.append(Influence(channel.replace("_", " "), **shifts))
    return tuple(found)


def scatter_influences(point: Point, stretch: Stretch) -> tuple[Influence, ...]:
    """Return the standard errors of a stretch's means, taking its samples as independent (type A)."""
    root = math.sqrt(stretch.samples)
    return (
        Influence("scatter of pressure", pressure=point.pressure * stretch.pressure_scatter / root),
        Influence("scatter of flow", flow=point.flow * stretch.flow_scatter / root),
    )
