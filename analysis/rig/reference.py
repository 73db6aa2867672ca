"""Checking a rig against a reference nozzle. A rig that reads high moves every K alike, so ±5 % cannot see it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from analysis.core.nozzle import AIR, SERVICES, Service, theoretical_flow
from analysis.core.point import Point, serial_key

USUAL_LIMIT = 0.02  # policy
_POINT_LIMIT = 2  # times the limit: errors at the two ends of a range can cancel in the mean
_TREND = 4  # checks in a row
_WARNING_LINE = 0.75  # of the limit
POLICIES = (
    "A rig's bias is its mean K over the nozzle's known K, less 1. A check fails when that is beyond the limit, or "
    "when one point is beyond twice the limit. No measurement is corrected for a bias.",
    "A failed check puts all the rig's runs in doubt, from the day of the last passed check before it to the day of "
    "the first one after it, both included. Only checks of the services that failed count. A run that names no rig "
    "or no date is in doubt too.",
    "A rig drifts when four checks move one way by more than a quarter of the limit, and is near its limit beyond "
    "three quarters of it.",
)


@dataclass(frozen=True)
class Nozzle:
    """`uncertainty` is the expanded one of its K, and `limit` the bias that the lab allows a rig, both as fractions."""

    name: str
    area: float
    k: dict[Service, float]
    uncertainty: float
    source: str
    limit: float


@dataclass(frozen=True)
class RigCheck:
    """A run on an ISO date. `deviations` holds each point's K over the known one, less 1."""

    rig: str
    date: str
    nozzle: Nozzle
    deviations: dict[Service, tuple[float, ...]]
    id: int = 0

    @property
    def biases(self) -> dict[Service, float]:
        return {service: fmean(own) for service, own in self.deviations.items()}

    @property
    def points(self) -> int:
        return sum(map(len, self.deviations.values()))

    @property
    def worst(self) -> float:
        return max((deviation for own in self.deviations.values() for deviation in own), key=abs)

    def fails(self, service: Service) -> bool:
        own, limit = self.deviations[service], self.nozzle.limit
        return abs(fmean(own)) > limit or max(map(abs, own)) > _POINT_LIMIT * limit

    @property
    def passed(self) -> bool:
        return not any(map(self.fails, self.deviations))

    @property
    def summary(self) -> str:
        biases = " and ".join(f"{100 * bias:+.2f} % on {service}" for service, bias in self.biases.items())
        found = f"{biases}, against ±{100 * self.nozzle.limit:g} %"
        if not self.passed and max(map(abs, self.biases.values())) <= self.nozzle.limit:
            found += f", but {100 * self.worst:+.2f} % at one point"
        return f"check {self.id} of {self.date} ({'passed' if self.passed else 'failed'}: {found})"


def deviations(nozzle: Nozzle, points: Sequence[Point]) -> dict[Service, tuple[float, ...]]:
    """Return each point's K by Eq. 4A over the known one, less 1, for each service that was run with air."""

    def k(point: Point) -> float:
        return point.flow / theoretical_flow(*point.absolute_pressures, nozzle.area, point.temperature, AIR, "us")

    ks = {service: [k(point) for point in points if point.service == service] for service in SERVICES}
    return {service: tuple(k / nozzle.k[service] - 1 for k in own) for service, own in ks.items() if own}


def of_rig(checks: Sequence[RigCheck], rig: str) -> list[RigCheck]:
    return sorted((c for c in checks if serial_key(c.rig) == serial_key(rig)), key=lambda c: (c.date, c.id))


@dataclass(frozen=True)
class Doubt:
    """A failed check, between the passed ones on either side of it. Either may be lacking."""

    failed: RigCheck
    before: RigCheck | None
    after: RigCheck | None

    def covers(self, rig: str | None, date: str | None, stored: str) -> bool:
        """Whether a run is in doubt. `stored` is the date on which it was stored.

        Policy: the days of both passed checks are in doubt. So is a run that names no rig, and one with no date
        unless it was stored before the doubt began.
        """
        if rig and serial_key(rig) != serial_key(self.failed.rig):
            return False
        if self.before and (date or stored) < self.before.date:
            return False
        return not (date and self.after and date > self.after.date)

    @property
    def period(self) -> str:
        return (
            f"from {self.before.date if self.before else 'its first run'} to {self.after.date if self.after else 'now'}"
        )


def _nearest(checks: Sequence[RigCheck], services: Sequence[Service]) -> dict[Service, RigCheck]:
    """Return the first check of each service that has one, in the order of the checks."""
    found: dict[Service, RigCheck] = {}
    for check in checks:
        found |= {service: check for service in services if service in check.deviations and service not in found}
    return found


def doubts(checks: Sequence[RigCheck]) -> Iterator[Doubt]:
    """Yield a doubt for each failed check. It ends, on either side, where every service that failed has passed."""
    for failed in (check for check in checks if not check.passed):
        services = [service for service in failed.deviations if failed.fails(service)]
        own = of_rig(checks, failed.rig)
        at = own.index(failed)
        sides = (_nearest([c for c in side if c.passed], services) for side in (own[:at][::-1], own[at + 1 :]))
        yield Doubt(failed, *(list(side.values())[-1] if len(side) == len(services) else None for side in sides))


def drift_warnings(checks: Sequence[RigCheck]) -> Iterator[str]:
    """Policy: one rig drifts when four checks move one way by a quarter of the limit, or the last is near it."""
    for service in SERVICES:
        own = [check for check in checks if service in check.biases]
        if not own or own[-1].fails(service):
            continue
        last, values = own[-1], [check.biases[service] for check in own[-_TREND:]]
        steps = [b - a for a, b in pairwise(values)]
        one_way = len(values) == _TREND and (min(steps) > 0 or max(steps) < 0)
        if one_way and abs(values[-1] - values[0]) > last.nozzle.limit / 4:
            yield (
                f"{last.rig} drifts on {service}: its last {_TREND} checks move one way, from "
                f"{100 * values[0]:+.2f} to "
                f"{100 * values[-1]:+.2f} %. Find the cause before a check fails."
            )
        elif abs(values[-1]) > _WARNING_LINE * last.nozzle.limit:
            yield f"{last.rig} is near its limit on {service}, at {100 * values[-1]:+.2f} %. Check it again soon."


def statements(checks: Sequence[RigCheck], points: Sequence[Point]) -> Iterator[str]:
    """Yield, for a certificate, the checks on either side of each rig's runs, or that there were none."""
    for rig in sorted({point.rig or "" for point in points}):
        own, dates = of_rig(checks, rig), sorted(p.date or "" for p in points if (p.rig or "") == rig)
        if not own:
            yield f"{rig or 'The rig, which the runs do not name,'} was not checked against a reference nozzle."
            continue
        nozzles = {f"{c.nozzle.name}, K ±{100 * c.nozzle.uncertainty:g} % by {c.nozzle.source}" for c in own}
        if not dates[0]:
            yield (
                f"{rig} has runs without a date, so no check can be placed beside them. Its latest is "
                f"{own[-1].summary}."
            )
            continue
        services = [s for s in SERVICES if any(p.service == s and p.rig == rig for p in points)]
        before = _side([c for c in reversed(own) if c.date < dates[0]], services)
        during = ", ".join(c.summary for c in own if dates[0] <= c.date <= dates[-1])
        after = _side([c for c in own if c.date > dates[-1]], services)
        yield (
            f"{rig}, with runs from {dates[0]} to {dates[-1]}. Before: {before}. {during and f'During: {during}. '}"
            f"After: {after}. Reference: {'; '.join(sorted(nozzles))}."
        )


def _side(checks: Sequence[RigCheck], services: Sequence[Service]) -> str:
    near = _nearest(checks, services)
    lacking = [f"not checked on {service}" for service in services if service not in near]
    return ", ".join([*dict.fromkeys(check.summary for check in near.values()), *lacking]) if near else "not checked"
