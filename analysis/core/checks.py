"""A check, and the verdict that a list of checks gives."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Status = Literal["pass", "incomplete", "fail"]

# Two values this close are the same value typed in different units, to six or seven figures.
ROUNDING = 2e-6


@dataclass(frozen=True)
class Check:
    """One requirement. The message gives the numbers and, unless it passed, what to do next."""

    id: str
    status: Status
    clause: str
    message: str


def verdict(statuses: Iterable[Status]) -> Status:
    """Return the worst status. Policy: fail outranks incomplete, and no check at all is incomplete.

    >>> verdict(["pass", "incomplete", "fail"]), verdict(["pass", "incomplete"])
    ('fail', 'incomplete')
    """
    distinct = set(statuses)
    if "fail" in distinct:
        return "fail"
    if distinct == {"pass"}:
        return "pass"
    return "incomplete"


def at_least(value: float, limit: float) -> bool:
    """Return whether `value` reaches a positive `limit`, both in one unit: value ≥ limit × (1 − ROUNDING).

    Policy: the rounding of a unit conversion never decides a check.
    """
    return value >= limit * (1 - ROUNDING)


def within(value: float, low: float, high: float) -> bool:
    """Return whether low ≤ value ≤ high, all positive and in one unit. Each end forgives what `at_least` does."""
    return at_least(value, low) and at_least(high, value)


def nominal_values(values: Iterable[float], tolerance: float) -> dict[float, float]:
    """Map each positive value to its nominal value, so that one setting typed in different units is one setting.

    Policy: from the lowest up, a value joins the last nominal value if it is above it by no more than the fraction
    `tolerance`. Otherwise it is the next nominal value.

    >>> nominal_values([1000, 498.2, 498], 0.001)
    {498: 498, 498.2: 498, 1000: 1000}
    """
    nominal = {}
    current = 0.0
    for value in sorted(set(values)):
        if value > current * (1 + tolerance):
            current = value
        nominal[value] = current
    return nominal
