"""The coefficient of discharge of each point (Eq. 3), and the check that it is physically possible."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from analysis.core.air import with_water
from analysis.core.checks import Check
from analysis.core.copying import changed
from analysis.core.display import Display, counted
from analysis.core.errors import InputError, located
from analysis.core.nozzle import theoretical_flow
from analysis.core.point import Influence, Point, Sweep
from analysis.core.remedies import Remedy
from analysis.rating.family import Family
from analysis.rating.rules import Rules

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
    sweep: Sweep = "opening"

    @property
    def uncertainty(self) -> float | None:
        """The expanded uncertainty of K, as a fraction of it. It is reported, and never widens the band."""
        if not self.budget:
            return None
        return COVERAGE_FACTOR * math.hypot(*(share for _, share in self.budget))

    @property
    def used(self) -> bool:
        return self.left_out is None

    @property
    def as_swept(self) -> Point:
        """The point, with the sweep that the rating found for it."""
        return replace(self.point, sweep=self.sweep)

    @property
    def deviation(self) -> float | None:
        return None if self.k_fit is None else self.k / self.k_fit - 1


def flow_area(family: Family, point: Point) -> float:
    """Return the area in m² that a point flowed through, or refuse a point that does not belong to the family."""
    with located(point.place or "A point"):
        needed: dict[str, object] = {"serial": point.serial, "size": point.size}
        if family.kind != "open":
            needed["set pressure"] = point.set_pressure
        for name, value in needed.items():
            if not value:
                raise InputError(
                    f'there is no {name}, which a rating needs. Give it in a column, in a "{name}: ..." line '
                    f"{Remedy.GIVE_FACT_IN_SHEET}",
                    kind="missing",
                )
        size = family.size(point.size or "")
        if point.service not in size.areas:
            raise InputError(
                f"this is a {point.service} point, and the family gives {size.name} no {point.service}_area. "
                "Correct the service, or describe that service in the family.",
                kind="conflict",
            )
        return size.areas[point.service]


def measure_k(family: Family, point: Point) -> RatedPoint:
    """Return the point with K = measured flow / theoretical flow (Eq. 3), both in Nm³/h of the test gas.

    Each input's share in the uncertainty of K is its sensitivity, by a central difference (JCGM 100, 5.1).
    """
    area, gas = flow_area(family, point), with_water(family.gas, point.water_fraction)

    def ideal_flow(at: Point) -> float:
        return theoretical_flow(*at.absolute_pressures, area, at.temperature, gas, family.units)

    def k_if_moved(influence: Influence, step: float) -> float:
        moved = point.moved(influence, step)
        return moved.flow / ideal_flow(moved)

    k = point.flow / ideal_flow(point)
    budget = []
    for influence in point.influences:
        change = k_if_moved(influence, _STEP) - k_if_moved(influence, -_STEP)
        budget.append((influence.source, abs(change) / (2 * _STEP * k)))
    as_the_family_spells_it = changed(point, size=family.size(point.size or "").name)
    return RatedPoint(
        as_the_family_spells_it, ideal_flow(point), k, left_out=point.excluded or point.outdated, budget=tuple(budget)
    )


def check_plausible(points: Sequence[RatedPoint], clause: str, rules: Rules, display: Display) -> Check:
    """No K is above an ideal nozzle's. A wrong area or flow unit scales every K alike, which no other check sees."""
    if not points:
        return Check("plausible", "incomplete", clause, "There is no point to judge yet.")
    highest = max(points, key=lambda rated: rated.k)
    if highest.k <= rules.highest_k:
        return Check("plausible", "pass", clause, f"The highest K is {highest.k:.4f}, and 1 is an ideal nozzle.")
    count = sum(rated.k > rules.highest_k for rated in points)
    message = (
        f"K is above {rules.highest_k:g}, which no vent can reach, at {counted(count, 'point')}; "
        f"the highest is {highest.k:.4f}, for {highest.point.describe(display)}. "
        "Check the flow area, the flow's unit and the meter's calibration."
    )
    return Check("plausible", "fail", clause, message)
