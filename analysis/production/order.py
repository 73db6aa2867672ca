"""A customer's order, its lines and its devices."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from analysis.core.nozzle import Service
from analysis.rating.marking import Duty


@dataclass(frozen=True)
class OrderLine:
    """Devices that are all alike. Pressures and `required` capacities are as they were ordered: "6 inH2O".

    A line that is asked for needs no `number`, `maker` or `serials`. On record it has them all, with a serial number
    for each device, and its model and size are spelled as its family spells them.
    """

    tag: str
    model: str
    size: str
    duties: Mapping[Service, Duty]
    quantity: int = 1
    required: Mapping[Service, str] = field(default_factory=dict)
    serials: tuple[str, ...] = ()
    number: int = 0
    maker: str = ""


@dataclass(frozen=True)
class Order:
    """One revision of an order. The first is revision 0. `number` is the lab's own, and `lines` has no canceled one."""

    number: str
    customer: str
    purchase_order: str
    lines: tuple[OrderLine, ...]
    revision: int
    by: str
    at: str
    reason: str | None = None

    @property
    def devices(self) -> "list[OrderedDevice]":
        return [OrderedDevice(serial, line, self) for line in self.lines for serial in line.serials]


@dataclass(frozen=True)
class OrderedDevice:
    """One device of an order. Its line has its maker, model, size, settings and tag."""

    serial: str
    line: OrderLine
    order: Order
