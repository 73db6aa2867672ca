"""What a tank needs, as a list of cases. A set of devices protects the tank if it meets every one of them."""

from collections.abc import Iterable
from dataclasses import dataclass

from analysis.core.nozzle import Service
from analysis.tank.limits import duty_limit
from analysis.tank.tank import SERVICE_OF, Duty, Tank


@dataclass(frozen=True)
class Case:
    """A `flow` in Nm³/h of air that the devices must pass at a tank pressure or vacuum of `limit` Pa.

    An unknown flow is None. `duty` is the one whose limit holds: for an upset, the normal duty of its service.
    `upsets` names the upsets that are in the flow, on top of that duty's normal venting.
    """

    name: str
    duty: Duty
    flow: float | None
    limit: float
    manholes_count: bool
    upsets: tuple[str, ...] = ()

    @property
    def service(self) -> Service:
        """Whether the case is one of pressure or of vacuum."""
        return SERVICE_OF[self.duty]


def duty_case(tank: Tank, duty: Duty, flow: float | None) -> Case:
    """Return the case of normal outbreathing, of normal inbreathing or of a fire. Only in a fire do manholes count."""
    return Case(duty, duty, flow, duty_limit(tank, duty), manholes_count=duty == "emergency")


def governing_cases(cases: Iterable[Case]) -> list[Case]:
    """Return the largest case of each kind: of one service, at one limit, and with the same devices counting.

    A set that meets these meets all. A case of unknown flow is left out.
    """
    largest: dict[tuple[Duty, bool], Case] = {}
    for case in cases:
        kind = (case.duty, case.manholes_count)
        if case.flow is not None and (kind not in largest or case.flow > (largest[kind].flow or 0)):
            largest[kind] = case
    return list(largest.values())


def governs(case: Case, cases: Iterable[Case]) -> bool:
    """Return whether a case decides a size: no other needs more at as low a limit, from the same or fewer devices."""
    if not case.flow:
        return False
    for other in cases:
        is_as_hard = other.limit <= case.limit and (case.manholes_count or not other.manholes_count)
        if other.service == case.service and is_as_hard and (other.flow or 0) > case.flow:
            return False
    return True
