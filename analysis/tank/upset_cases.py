"""A tank's upsets as cases: each on top of normal venting, and together with the others of its group."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from analysis.core.nozzle import Service
from analysis.tank.cases import Case
from analysis.tank.geometry import Geometry
from analysis.tank.limits import duty_limit
from analysis.tank.tank import Duty, Tank
from analysis.tank.upset import Upset
from analysis.tank.upset_flows import upset_flows
from analysis.tank.worksheet import Worksheet

UPSET_POLICIES = (
    "API 2000 gives no method for an upset, so each flow is by a method of ventlab's own.",
    "An upset is added to the normal venting of its service, and to the other upsets of its group. No other "
    "combination was considered, and none with a fire.",
    "An upset must be met at the limit of normal venting. Manholes count toward a pressure upset, but not toward a "
    "change in the barometer.",
)
_NORMAL_DUTY: dict[Service, Duty] = {"pressure": "outbreathing", "vacuum": "inbreathing"}


@dataclass(frozen=True)
class UpsetLoad:
    """What an upset needs on one service, in Nm³/h of air: alone, and in `total` with normal venting and its group."""

    upset: Upset
    service: Service
    flow: float
    total: float


def upset_loads(
    tank: Tank, normal: Mapping[Service, float], volume: float, shape: Geometry | None, sheet: Worksheet
) -> tuple[UpsetLoad, ...]:
    """Return each upset's load on a tank of `volume` m³, whose `normal` venting is in Nm³/h."""
    alone = [
        (upset, service, flow)
        for upset in tank.upsets
        for service, flow in upset_flows(upset, tank, volume, shape, sheet).items()
    ]
    loads = []
    for upset, service, flow in alone:
        together = [added for other, side, added in alone if side == service and _happen_together(upset, other)]
        loads.append(UpsetLoad(upset, service, flow, normal[service] + sum(together)))
    for upset in tank.upsets:
        if upset.group and sum(_happen_together(upset, other) for other in tank.upsets) == 1:
            sheet.warn(f'{upset.name}: no other upset is in its group "{upset.group}". Check the spelling.')
    return tuple(loads)


def upset_cases(tank: Tank, normal: Mapping[Service, float], loads: Sequence[UpsetLoad]) -> tuple[Case, ...]:
    """Return a case for each upset or group, on each service.

    Manholes count toward a group as soon as one of its upsets may open them. The weather alone must still not, so a
    barometer in such a group also has a case of its own.
    """
    cases = []
    for load in loads:
        members = [
            other for other in loads if other.service == load.service and _happen_together(load.upset, other.upset)
        ]
        duty = _NORMAL_DUTY[load.service]
        limit = duty_limit(tank, duty)
        manholes_count = any(_may_open_a_manhole(member) for member in members)
        if load is members[0]:
            names = tuple(member.upset.name for member in members)
            cases.append(Case(" + ".join(names), duty, load.total, limit, manholes_count, names))
        if manholes_count and not _may_open_a_manhole(load):
            name = load.upset.name
            cases.append(Case(name, duty, normal[load.service] + load.flow, limit, False, (name,)))
    return tuple(cases)


def _happen_together(first: Upset, second: Upset) -> bool:
    if first.group and second.group:
        return first.group.casefold() == second.group.casefold()
    return first is second


def _may_open_a_manhole(load: UpsetLoad) -> bool:
    return load.service == "pressure" and load.upset.kind != "barometer"
