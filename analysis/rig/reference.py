"""Checking a rig against a reference nozzle. A rig that reads high moves every K alike, so ±5 % cannot see it.

API 2000 has no such check, so every rule here is a policy.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from analysis.core.air import with_water
from analysis.core.nozzle import AIR, SERVICES, Service, theoretical_flow
from analysis.core.point import Point, serial_key

USUAL_LIMIT = 0.02  # on a rig's bias
_POINT_LIMIT = 2  # times the limit: errors at the two ends of a range can cancel in the mean
_TREND_CHECKS = 4  # in a row
_TREND_SIZE = 0.25  # of the limit
_WARNING_LINE = 0.75  # of the limit
POLICIES = (
    "A rig's bias is its mean K over the nozzle's known K, less 1. A check fails when that is beyond the limit, or "
    f"when one point is beyond {_POINT_LIMIT} × the limit. No measurement is corrected for a bias.",
    "A failed check puts all the rig's runs in doubt, from the day of the last passed check before it to the day of "
    "the first one after it, both included. Only checks of the services that failed count. A run that names no rig "
    "or no date is in doubt too.",
    f"A rig drifts when {_TREND_CHECKS} checks move one way by more than {_TREND_SIZE:g} × the limit, and is near its "
    f"limit beyond {_WARNING_LINE:g} × it.",
)


@dataclass(frozen=True)
class Nozzle:
    """`area` is in m². `uncertainty` is the expanded one of K, and `limit` the bias that a rig may have: fractions."""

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
        return {service: fmean(values) for service, values in self.deviations.items()}

    @property
    def points(self) -> int:
        return sum(map(len, self.deviations.values()))

    @property
    def worst(self) -> float:
        return max((deviation for values in self.deviations.values() for deviation in values), key=abs)

    def fails(self, service: Service) -> bool:
        """Return whether the bias on a service is beyond the limit, or one point is far beyond it."""
        values, limit = self.deviations[service], self.nozzle.limit
        return abs(fmean(values)) > limit or max(map(abs, values)) > _POINT_LIMIT * limit

    @property
    def passed(self) -> bool:
        return not any(map(self.fails, self.deviations))

    @property
    def summary(self) -> str:
        biases = " and ".join(f"{100 * bias:+.2f} % on {service}" for service, bias in self.biases.items())
        finding = f"{biases}, against ±{100 * self.nozzle.limit:g} %"
        if not self.passed and max(map(abs, self.biases.values())) <= self.nozzle.limit:
            finding += f", but {100 * self.worst:+.2f} % at one point"
        return f"check {self.id} of {self.date} ({'passed' if self.passed else 'failed'}: {finding})"


@dataclass(frozen=True)
class RigUse:
    """When a rig made some points, as ISO dates. A name or a first date that a run lacks is empty."""

    rig: str
    first_date: str
    last_date: str
    services: tuple[Service, ...]


def rig_uses(points: Iterable[Point]) -> tuple[RigUse, ...]:
    """Return how each rig was used for the points that are not excluded."""
    by_rig: dict[str, list[Point]] = {}
    for point in points:
        if not point.excluded:
            by_rig.setdefault(point.rig or "", []).append(point)
    uses = []
    for rig, of_rig in sorted(by_rig.items()):
        dates = [point.date or "" for point in of_rig]
        services = tuple(service for service in SERVICES if any(point.service == service for point in of_rig))
        uses.append(RigUse(rig, min(dates), max(dates), services))
    return tuple(uses)


def deviations(nozzle: Nozzle, points: Sequence[Point]) -> dict[Service, tuple[float, ...]]:
    """Return each point's K by Eq. 4A over the known one, less 1, for each service that was run with air."""
    by_service: dict[Service, tuple[float, ...]] = {}
    for service in SERVICES:
        ks = [_k(nozzle, point) for point in points if point.service == service]
        if ks:
            by_service[service] = tuple(k / nozzle.k[service] - 1 for k in ks)
    return by_service


def _k(nozzle: Nozzle, point: Point) -> float:
    air = with_water(AIR, point.water_fraction)
    return point.flow / theoretical_flow(*point.absolute_pressures, nozzle.area, point.temperature, air, "us")


def of_rig(checks: Iterable[RigCheck], rig: str) -> list[RigCheck]:
    """Return one rig's checks in order of time, however its name is spaced or capitalized."""
    matching = [check for check in checks if serial_key(check.rig) == serial_key(rig)]
    return sorted(matching, key=lambda check: (check.date, check.id))


def first_of_each(checks: Iterable[RigCheck], services: Sequence[Service]) -> dict[Service, RigCheck]:
    """Return the first check that tried each of the services, in the order of the checks."""
    first: dict[Service, RigCheck] = {}
    for check in checks:
        for service in services:
            if service in check.deviations:
                first.setdefault(service, check)
    return first


def drift_warnings(checks: Sequence[RigCheck]) -> list[str]:
    """Warn where one rig's last checks move one way, or the last one is near the limit. See `POLICIES`."""
    warnings = []
    for service in SERVICES:
        tried = [check for check in checks if service in check.biases]
        if not tried or tried[-1].fails(service):
            continue
        last, biases = tried[-1], [check.biases[service] for check in tried[-_TREND_CHECKS:]]
        steps = [later - earlier for earlier, later in pairwise(biases)]
        one_way = len(biases) == _TREND_CHECKS and (min(steps) > 0 or max(steps) < 0)
        if one_way and abs(biases[-1] - biases[0]) > _TREND_SIZE * last.nozzle.limit:
            warnings.append(
                f"{last.rig} drifts on {service}: its last {_TREND_CHECKS} checks move one way, from "
                f"{100 * biases[0]:+.2f} to {100 * biases[-1]:+.2f} %. Find the cause before a check fails."
            )
        elif abs(biases[-1]) > _WARNING_LINE * last.nozzle.limit:
            warnings.append(
                f"{last.rig} is near its limit on {service}, at {100 * biases[-1]:+.2f} %. Check it again soon."
            )
    return warnings
