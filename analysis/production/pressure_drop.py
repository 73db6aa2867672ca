"""A breather valve's curve of flow against pressure drop: SY/T 0511.1 8.8. Flows are in m³/h of its test air."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from analysis.core.air import TEST_AIR_DENSITY
from analysis.core.checks import Check, within
from analysis.core.curve import interpolate
from analysis.core.display import figures, listed
from analysis.core.nozzle import AIR, Service
from analysis.production.valve import Traverse, Valve

RELIABLE_VELOCITY_M_S = 8.0  # below this, ζ rises and is poorly measured (A.3.1.1)
_FEWEST_FLOWS = 3  # Policy: two points cannot show that the curve bends
_NARROWEST_DUCT = 0.9  # Policy: this share of the nominal bore's area leaves room for a thick-walled pipe (8.5.1.1)
_SECONDS_PER_HOUR = 3600
POLICIES = (
    "The standard's plain mean of a round traverse overweights the fast center. It is reported beside the "
    "area-weighted mean, and the rating uses the lower one.",
    f"A flow is converted to {TEST_AIR_DENSITY:g} kg/m³ by the ratio of densities or by its square root, whichever "
    "gives less.",
    "The pressure drop is counted from the class's opening pressure. Straight lines join at least "
    f"{_FEWEST_FLOWS} flows, which must lie on both sides of Table 4's.",
    f"The stated ζ is the highest that was measured at {RELIABLE_VELOCITY_M_S:g} m/s or more in the nominal bore, "
    "rounded up.",
)


@dataclass(frozen=True)
class FlowPoint:
    """`drop` is the tank pressure less the opening pressure, in Pa. `velocity` is in the nominal bore, in m/s."""

    drop: float
    plain_flow: float
    weighted_flow: float
    duct_velocity: float
    velocity: float
    zeta: float

    @property
    def flow(self) -> float:
        """The flow that counts: the lower of the two."""
        return min(self.plain_flow, self.weighted_flow)


def flow_point(valve: Valve, service: Service, traverse: Traverse) -> FlowPoint:
    """Return the flow and the loss coefficient of one traverse, by Eq. 2 and 3 of SY/T 0511.1.

        flow = 3600 × duct area × mean velocity × min(r, √r), where r = ρ in the duct / 1.2 kg/m³
        ζ = 2 × drop / (1.2 kg/m³ × velocity²)

    Policy: 8.2 does not say how to convert to test air. The same mass goes with r, and the same drop with √r.
    """
    gauge_pressure = traverse.tank_pressure if service == "pressure" else -traverse.tank_pressure
    density_ratio = AIR.density(traverse.barometer + gauge_pressure, traverse.temperature) / TEST_AIR_DENSITY
    to_test_air = min(density_ratio, math.sqrt(density_ratio))
    plain_mean, weighted_mean = valve.duct.mean_velocities(traverse.velocities)
    plain_flow = _SECONDS_PER_HOUR * valve.duct.area * plain_mean * to_test_air
    weighted_flow = _SECONDS_PER_HOUR * valve.duct.area * weighted_mean * to_test_air
    drop = traverse.tank_pressure - valve.setting(service)
    velocity = min(plain_flow, weighted_flow) / _SECONDS_PER_HOUR / valve.bore_area
    return FlowPoint(
        drop=drop,
        plain_flow=plain_flow,
        weighted_flow=weighted_flow,
        duct_velocity=min(plain_mean, weighted_mean),
        velocity=velocity,
        zeta=2 * drop / (TEST_AIR_DENSITY * velocity**2),
    )


def drop_at(flow_m3h: float, points: Sequence[FlowPoint]) -> float:
    """Return the drop in Pa at a flow. Policy: straight lines join the points, which are in the order of flow."""
    return interpolate(flow_m3h, [point.flow for point in points], [point.drop for point in points])


def stated_zeta(points: Sequence[FlowPoint]) -> float | None:
    """Return the loss coefficient to state, if any. Policy: the highest one at 8 m/s or more (A.3.1.1)."""
    return max((point.zeta for point in points if point.velocity >= RELIABLE_VELOCITY_M_S), default=None)


def check_curve(valve: Valve, service: Service, points: Sequence[FlowPoint]) -> Check:
    """Check that the points, in the order of flow, make a curve that gives the drop at Table 4's flow (6.5, 8.8).

    Policy: a flow fails if its ρ v² / 2 is above the tank pressure, since not even a bare pipe could pass it.
    The curve is incomplete if the duct is too narrow, a traverse does not count, the drop does not rise with the flow,
    or there are not three flows that reach both sides of Table 4's.
    """
    for point in points:
        tank_pressure = point.drop + valve.setting(service)
        if TEST_AIR_DENSITY * point.velocity**2 / 2 > tank_pressure:
            message = (
                f"{figures(point.flow)} m³/h is more than {figures(tank_pressure)} Pa drives through a bare "
                f"DN{valve.dn} pipe. Check the duct's size and the units."
            )
            return Check("flow", "fail", "8.8.1", message)

    if valve.duct.area < _NARROWEST_DUCT * valve.bore_area:
        return Check("flow", "incomplete", "8.5.1.1", "The duct is narrower than the valve. Measure in a wider one.")

    shortfalls = []
    for traverse in valve.sides[service].traverses:
        if shortfall := valve.duct.shortfall(traverse.velocities):
            shortfalls.append(f"at {figures(traverse.tank_pressure)} Pa {shortfall}")
    if shortfalls:
        return Check("flow", "incomplete", "8.5.3", f"A traverse does not count: {listed(shortfalls)}. Measure again.")

    for lower, higher in pairwise(points):
        if higher.drop <= lower.drop:
            finding = f"{figures(higher.flow)} m³/h takes no more pressure than a lower flow."
            return Check("flow", "incomplete", "8.8.1", f"{finding} Check the records, and measure again.")

    rated = valve.rated_flow(service)
    flows = [point.flow for point in points]
    if len(flows) < _FEWEST_FLOWS or not within(rated, flows[0], flows[-1]):
        measured = f"{listed(map(figures, flows))} m³/h" if flows else "no flow"
        remedy = f"Measure at least three flows, on both sides of Table 4's {rated:,g} m³/h."
        return Check("flow", "incomplete", "6.5, 8.8", f"The curve has {measured}. {remedy}")

    finding = f"Table 4's {rated:,g} m³/h flows at a pressure drop of {figures(drop_at(rated, points))} Pa."
    return Check("flow", "pass", "6.5, 8.8", finding)
