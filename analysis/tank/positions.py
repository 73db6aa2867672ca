"""The vents that a buyer has chosen for a tank, each at a position with its own piping."""

from dataclasses import dataclass, field

from analysis.core.nozzle import Service


@dataclass(frozen=True)
class ArresterCurve:
    """A vendor's curve of a flame arrester: rising `flows` in Nm³/h of air, and the pressure `drops` in Pa."""

    flows: tuple[float, ...]
    drops: tuple[float, ...]


@dataclass(frozen=True)
class PositionPiping:
    """What stands in line with one device on one service. Lengths are in m, and fittings are the sum of their K.

    `bore` is the pipe's inside diameter. Without it, the pipe has the size of the device's inlet.
    """

    bore: float | None = None
    inlet_pipe_length: float = 0.0
    inlet_fittings: float = 0.0
    outlet_pipe_length: float = 0.0
    outlet_fittings: float = 0.0
    arrester_loss_coefficient: float = 0.0
    arrester_curve: ArresterCurve | None = None


@dataclass(frozen=True)
class Position:
    """`count` devices of one model and size, named and not rated, so that they are judged by the curves of the day.

    `settings` are in Pa. On a service that is not in `piping`, the tank's own piping keys hold.
    """

    model: str
    size: str
    manufacturer: str | None = None
    tag: str | None = None
    count: int = 1
    settings: dict[Service, float] = field(default_factory=dict)
    piping: dict[Service, PositionPiping] = field(default_factory=dict)
