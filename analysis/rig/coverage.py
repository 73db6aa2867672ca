"""Which points the passed checks of their rig vouch for, and how high it read there. See `reference.POLICIES`."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import takewhile

from analysis.core.display import Display, figures, listed, round_down, round_up
from analysis.core.nozzle import SERVICES, Service
from analysis.core.point import Point, serial_key
from analysis.rig.doubt import Doubt, doubts
from analysis.rig.reference import VOUCHING_DAYS, RigCheck, RigFlow, of_rig


@dataclass(frozen=True)
class DayFlows:
    """The flows in Nm³/h that one rig measured through one size on one day. A name or date that is lacking is None."""

    service: Service
    size: str
    rig: str | None
    date: str | None
    flows: tuple[float, ...]

    @property
    def measured(self) -> list[RigFlow]:
        return [RigFlow(self.rig, self.date, self.service, flow) for flow in self.flows]


def day_flows(points: Iterable[Point]) -> tuple[DayFlows, ...]:
    """Return all that coverage needs to know of some points."""
    flows: dict[tuple[Service, str, str | None, str | None], list[float]] = defaultdict(list)
    for point in points:
        flows[point.service, point.size or "", point.rig, point.date].append(point.flow)
    return tuple(DayFlows(*key, tuple(of_day)) for key, of_day in flows.items())


class Coverage:
    """What a lab's checks say about any point."""

    def __init__(self, checks: Sequence[RigCheck]) -> None:
        self._checks = checks
        self._doubts = doubts(checks)
        self._sides: dict[tuple[str, str], list[list[RigCheck]]] = {}

    def vouching(self, measured: RigFlow) -> list[RigCheck]:
        """Return the passed checks that cover a point: those of its day, and the nearest one on either side.

        Policy: a check covers its own rig and service, near its own flows, within `VOUCHING_DAYS` and with no failed
        check between. Nothing covers a point that is in doubt, or that lacks its rig or its date.
        """
        if not measured.rig or not measured.date or self._failed(measured):
            return []
        before, same_day, after = (
            [check for check in side if check.vouches and check.reaches(measured.service, measured.flow)]
            for side in self._passes_around(measured.rig, measured.date)
        )
        return [*before[:1], *same_day, *after[:1]]

    def covers(self, measured: Iterable[RigFlow]) -> bool:
        """Return whether passed checks vouch for every one of the points."""
        return all(map(self.vouching, measured))

    def bias(self, measured: Iterable[RigFlow]) -> float | None:
        """Return the highest bias that is known at any of the points, as a fraction, or None.

        Policy: it is known from the checks that cover a point, or from a failed one that tried such a flow and puts
        the point in doubt.
        """
        biases = [
            check.bias_at(one.service, one.flow)
            for one in measured
            for check in (*self.vouching(one), *self._failed(one))
            if check.reaches(one.service, one.flow)
        ]
        return max(biases, default=None)

    def _failed(self, measured: RigFlow) -> list[RigCheck]:
        """Return the checks that put a point in doubt, where it says its rig and its date."""
        if not measured.rig or not measured.date:
            return []
        return [doubt.failed for doubt in self._doubts if doubt.covers(measured, measured.date)]

    def _passes_around(self, rig: str, date: str) -> list[list[RigCheck]]:
        """Return the checks before, on and after a day, the nearest first, as far as they count for it."""
        key = (serial_key(rig), date)
        if key not in self._sides:
            day, reach = datetime.date.fromisoformat(date), datetime.timedelta(days=VOUCHING_DAYS)
            near = [
                check
                for check in of_rig(self._checks, rig)
                if abs(datetime.date.fromisoformat(check.date) - day) <= reach
            ]
            sides = (
                [check for check in reversed(near) if check.date < date],
                [check for check in near if check.date == date],
                [check for check in near if check.date > date],
            )
            self._sides[key] = [list(takewhile(lambda check: check.passed, side)) for side in sides]
        return self._sides[key]


def flows_to_check(measured: Sequence[RigFlow], display: Display) -> str:
    """Return the flows that a check must cover, for a sentence. Their ends are rounded outward.

    >>> flows_to_check([RigFlow("R", None, "vacuum", flow) for flow in (290.4, 941.1)], Display("metric"))
    '290 to 942 Nm³/h on vacuum'
    """
    parts = []
    for service in SERVICES:
        flows = [display.value(one.flow, "gas flow") for one in measured if one.service == service]
        if flows:
            low, high = figures(round_down(min(flows))), figures(round_up(max(flows)))
            ends = f"about {low}" if min(flows) == max(flows) else f"{low} to {high}"
            parts.append(f"{ends} {display.symbol('gas flow')} on {service}")
    return listed(parts)


def what_ends(doubt: Doubt) -> str:
    """Return which flows a new check must try, for a doubt that passed checks have not ended at its own flows."""
    failed = doubt.failed
    tried = [
        RigFlow(failed.rig, failed.date, service, flow)
        for service in failed.failed_services
        for flow in failed.flows.get(service, ())
    ]
    still_open = [one for one in tried if not any(check.reaches(one.service, one.flow) for check in doubt.later)]
    wanted = listed(failed.failed_services)
    if still_open:
        wanted = f"{flows_to_check(still_open, Display('metric'))} ({flows_to_check(still_open, Display('us'))})"
    return f"The doubt from {failed.rig}'s check {failed.id} has not ended. Pass a check that tries {wanted}."


def covered_flows(check: RigCheck, service: Service, display: Display) -> str:
    """Return the ends of the range that a check reaches on a service, rounded inward and without their unit."""
    low, high = (display.value(flow, "gas flow") for flow in check.ranges[service])
    return f"{figures(round_up(low))} to {figures(round_down(high))}"
