"""The coefficient of discharge of each point (Eq. 3), and the check that it is physically possible."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from analysis.core.checks import Check
from analysis.core.display import Display, counted
from analysis.core.errors import InputError, located
from analysis.core.nozzle import theoretical_flow
from analysis.core.point import Influence, Point
from analysis.rating.family import Family

COVERAGE_FACTOR = 2  # about 95 %
_STEP = 1e-3  # of a standard uncertainty, for a central difference


@dataclass(frozen=True)
class RatedPoint:
    """A point with its K. `left_out` says why it is not used; `k_fit` is set for the points of a fit.

    `budget` gives each independent input's share in the standard uncertainty of K, as a fraction of K.
    """

    point: Point
    theoretical_flow: float
    k: float
    left_out: str | None = None
    k_fit: float | None = None
    failed: bool = False
    budget: tuple[tuple[str, float], ...] = ()

    @property
    def uncertainty(self) -> float | None:
        """The expanded uncertainty of K, as a fraction of it. It is reported, and never widens the band."""
        return COVERAGE_FACTOR * math.hypot(*(share for _, share in self.budget)) if self.budget else None

    @property
    def used(self) -> bool:
        return self.left_out is None

    @property
    def deviation(self) -> float | None:
        return None if self.k_fit is None else self.k / self.k_fit - 1


def flow_area(family: Family, point: Point) -> float:
    """Return the area that a point flowed through, or refuse a point that does not belong to the family."""
    with located(point.place or "A point"):
        needed = {"serial": point.serial, "size": point.size}
        if family.kind != "open":
            needed["set pressure"] = "given" if point.set_pressure else None
        for name, value in needed.items():
            if not value:
                raise InputError(
                    f'there is no {name}, which a rating needs. Give it in a column, in a "{name}: ..." line '
                    "above the header, or in sheet.csv."
                )
        size = family.size(point.size or "")
        if point.service not in size.areas:
            raise InputError(
                f"this is a {point.service} point, and the family gives {size.name} no {point.service}_area. "
                "Correct the service, or describe that service in the family."
            )
        return size.areas[point.service]


def measure_k(family: Family, point: Point) -> RatedPoint:
    """Return the point with K = measured flow / theoretical flow, both as volumes of the test gas."""
    area = flow_area(family, point)

    def ideal(at: Point) -> float:
        return theoretical_flow(*at.absolute_pressures, area, at.temperature, family.gas, family.units)

    def moved(influence: Influence, step: float) -> float:
        at = replace(point, **{n: getattr(point, n) + step * getattr(influence, n) for n in Influence.QUANTITIES})
        return at.flow / ideal(at)

    k = point.flow / ideal(point)
    budget = tuple((i.source, abs(moved(i, _STEP) - moved(i, -_STEP)) / (2 * _STEP * k)) for i in point.influences)
    return RatedPoint(point, ideal(point), k, left_out=point.excluded, budget=budget)


def check_plausible(points: Sequence[RatedPoint], clause: str, display: Display) -> Check:
    """No K above 1: a wrong area or flow unit scales every K alike, which no other check can see."""
    if not points:
        return Check("plausible", "incomplete", clause, "There is no point to judge yet.")
    worst = max(points, key=lambda rated: rated.k)
    if worst.k <= 1:
        return Check("plausible", "pass", clause, f"The highest K is {worst.k:.4f}, and 1 is an ideal nozzle.")
    return Check(
        "plausible",
        "fail",
        clause,
        f"K is above 1, which no vent can reach, at {counted(sum(rated.k > 1 for rated in points), 'point')}; "
        f"the highest is {worst.k:.4f}, for {worst.point.describe(display)}. "
        "Check the flow area, the flow's unit and the meter's calibration.",
    )
