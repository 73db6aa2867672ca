"""The runs that a failed rig check puts in doubt. See `reference.POLICIES`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from analysis.core.nozzle import Service
from analysis.core.point import serial_key
from analysis.rig.dates import credible_date
from analysis.rig.reference import RigCheck, RigFlow, first_of_each, of_rig


@dataclass(frozen=True)
class Period:
    """The time between two passed checks, with the days of both. It is open on a side that has none."""

    before: RigCheck | None
    after: RigCheck | None

    def holds(self, date: str | None, stored: str) -> bool:
        """Return whether a run may lie in it. Policy: one with no credible date does, unless stored before."""
        date = credible_date(date, stored)
        if self.before and (date or stored) < self.before.date:
            return False
        return not (date and self.after and date > self.after.date)

    def __str__(self) -> str:
        start = self.before.date if self.before else "its first run"
        end = self.after.date if self.after else "now"
        return f"from {start} to {end}"


@dataclass(frozen=True)
class Doubt:
    """A failed check, with its rig's passed ones on either side, the nearest first."""

    failed: RigCheck
    earlier: tuple[RigCheck, ...]
    later: tuple[RigCheck, ...]

    @cached_property
    def shortest_period(self) -> Period:
        """When every run is in doubt, whatever its flow: until each service that failed has passed."""
        services = self.failed.failed_services
        return Period(_all_passed(self.earlier, services), _all_passed(self.later, services))

    @property
    def period(self) -> Period:
        """When runs are in doubt at the flows of the services that failed."""
        flows = self.failed.flows
        return self.period_at(
            [(service, flow) for service in self.failed.failed_services for flow in flows.get(service, ())]
        )

    def period_at(self, flows_nm3h: Sequence[tuple[Service, float]]) -> Period:
        """Return when a run with these flows is in doubt. Policy: on either side, until a pass has covered each."""
        before, after = self.shortest_period.before, self.shortest_period.after
        for service, flow in flows_nm3h:
            before = _farther(before, _first_covering(self.earlier, service, flow), is_earlier=True)
            after = _farther(after, _first_covering(self.later, service, flow), is_earlier=False)
        return Period(before, after)

    def is_of(self, rig: str | None) -> bool:
        """Return whether a run may be of the rig that failed. Policy: one that names no rig may."""
        return not rig or serial_key(rig) == serial_key(self.failed.rig)

    def covers(self, measured: RigFlow, stored: str) -> bool:
        """Return whether a point is in doubt. `stored` is the ISO date on which it was stored."""
        if not self.is_of(measured.rig):
            return False
        return self.period_at([(measured.service, measured.flow)]).holds(measured.date, stored)

    def not_cleared(self, measured: Iterable[RigFlow]) -> list[RigFlow]:
        """Return the points whose flows would be in doubt again if they were measured today."""
        return [one for one in measured if self.period_at([(one.service, one.flow)]).after is None]


def doubts(checks: Sequence[RigCheck]) -> list[Doubt]:
    """Return a doubt for each failed check."""
    found = []
    for failed in checks:
        if failed.passed:
            continue
        in_order = of_rig(checks, failed.rig)
        position = in_order.index(failed)
        earlier = tuple(check for check in reversed(in_order[:position]) if check.vouches)
        later = tuple(check for check in in_order[position + 1 :] if check.vouches)
        found.append(Doubt(failed, earlier, later))
    return found


def _all_passed(nearest_first: Sequence[RigCheck], services: Sequence[Service]) -> RigCheck | None:
    """Return the check by which every one of the services has passed."""
    passes = first_of_each(nearest_first, services)
    return list(passes.values())[-1] if len(passes) == len(services) else None


def _first_covering(nearest_first: Sequence[RigCheck], service: Service, flow_nm3h: float) -> RigCheck | None:
    return next((check for check in nearest_first if check.reaches(service, flow_nm3h)), None)


def _farther(one: RigCheck | None, other: RigCheck | None, is_earlier: bool) -> RigCheck | None:
    """Return the one that is farther from the failed check. None is farther than any."""
    if one is None or other is None:
        return None
    first, last = (one, other) if one.date <= other.date else (other, one)
    return first if is_earlier else last
