"""What the papers that ship with an order are made of."""

from collections.abc import Sequence
from dataclasses import dataclass

from analysis.rating.plate import Plate
from lab.results.certificates import CustomerCopy
from lab.results.orders import Order, OrderedDevice
from lab.results.production import DeviceTests


@dataclass(frozen=True)
class PackedDevice:
    """A device with its certified plate, and the tests that back that plate."""

    device: OrderedDevice
    plate: Plate
    tests: DeviceTests


@dataclass(frozen=True)
class Pack:
    """`certificates` has each one that a plate names, from `workflows.customer_copies.customer_copy`.

    They bring their makers' letterheads. `by` and `at` say who made the pack, and when.
    """

    order: Order
    devices: Sequence[PackedDevice]
    certificates: Sequence[CustomerCopy]
    by: str
    at: str
