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
    """Return the worst status: fail outranks incomplete.

    >>> verdict(["pass", "incomplete", "fail"]), verdict(["pass", "incomplete"])
    ('fail', 'incomplete')
    """
    found = set(statuses)
    return "fail" if "fail" in found else "pass" if found == {"pass"} else "incomplete"


def at_least(value: float, limit: float) -> bool:
    """Return whether `value` reaches a positive `limit`, but for the rounding of a unit conversion."""
    return value >= limit * (1 - ROUNDING)


def within(value: float, low: float, high: float) -> bool:
    return at_least(value, low) and at_least(high, value)


def nominal_values(values: Iterable[float], tolerance: float) -> dict[float, float]:
    """Return, for each value, the lowest of those that are one value typed in different units.

    >>> nominal_values([1000, 498.2, 498], 0.001)
    {498: 498, 498.2: 498, 1000: 1000}
    """
    nominal, current = {}, 0.0
    for value in sorted(set(values)):
        nominal[value] = current = current if value <= current * (1 + tolerance) else value
    return nominal
