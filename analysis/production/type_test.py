"""The type test of a breather valve: SY/T 0511.1-2010. Flows are m³/h of its test air, at 1.2 kg/m³."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from analysis.core.air import TEST_AIR_DENSITY
from analysis.core.checks import Check, Status, at_least, verdict, within
from analysis.core.curve import interpolate
from analysis.core.display import Display, figures, listed
from analysis.core.errors import RefusedError
from analysis.core.nozzle import AIR, Service
from analysis.core.pipe_size import bore_area
from analysis.core.units import ICE_POINT
from analysis.production.bench import BenchTest, Rules, check_opening, judge
from analysis.production.traverse import Duct
from analysis.rating.marking import Marking

# Table 1: each class's opening pressure in Pa. Table 4 misprints class B as 655.
CLASSES = {"A": 355.0, "B": 665.0, "C": 980.0, "D": 1375.0, "E": 1765.0}
OPENING_VACUUM = 295.0
# Table 4: the rated outbreathing by DN. Inbreathing is half of it.
RATED_FLOWS = {50: 150, 80: 300, 100: 500, 150: 1000, 200: 1800, 250: 2800, 300: 4000, 350: 5400}
_RELIABLE_VELOCITY = 8.0  # m/s: below it ζ rises, and is poorly measured (A.3.1.1)
_COLD_SERIES = _CURVE_FLOWS = 3
_NARROWEST_DUCT = 0.9  # of the nominal bore's area, which leaves room for a thick-walled pipe (8.5.1.1)
_RULES, _PASCALS = Rules("sy0511"), Display("metric", "Pa")
POLICIES = (
    "The standard's plain mean of a round traverse overweights the fast center. It is reported beside the "
    "area-weighted mean, and the lower one is rated on.",
    "A flow is converted to 1.2 kg/m³ by the ratio of densities or by its square root, whichever gives less.",
    "The pressure drop is counted from the class's opening pressure. Straight lines join at least three flows, "
    "which must lie on both sides of Table 4's.",
    "The stated ζ is the highest that was measured at 8 m/s or more in the nominal bore, rounded up.",
)


@dataclass(frozen=True)
class Traverse:
    """One flow: the tank pressure as a magnitude, the duct's air, and the velocities in m/s by ring or cell."""

    tank_pressure: float
    barometer: float
    temperature: float
    velocities: tuple[tuple[float, ...], ...]


@dataclass(frozen=True)
class SideReadings:
    openings: tuple[float, ...]
    leaks: tuple[float, ...]
    cold_openings: tuple[tuple[float, ...], ...]
    traverses: tuple[Traverse, ...]


@dataclass(frozen=True)
class BodyTest:
    pressure: float
    seconds: float
    water_temperature: float
    intact: bool


@dataclass(frozen=True)
class Valve:
    """`cold_soak` is the chamber's temperature and the seconds held there."""

    manufacturer: str
    product: str
    model: str
    serial: str
    made: str
    mass: float
    dn: int
    opening_class: str
    all_weather: bool
    duct: Duct
    sides: dict[Service, SideReadings]
    body: BodyTest | None
    cold_soak: tuple[float, float] | None

    @property
    def bore_area(self) -> float:
        return bore_area(self.dn / 1000)

    def setting(self, service: Service) -> float:
        return CLASSES[self.opening_class] if service == "pressure" else OPENING_VACUUM

    def rated_flow(self, service: Service) -> float:
        return RATED_FLOWS[self.dn] / (1 if service == "pressure" else 2)


@dataclass(frozen=True)
class FlowPoint:
    """`drop` is the tank pressure less the opening pressure, and `velocity` is in the valve's own nominal bore."""

    drop: float
    plain_flow: float
    weighted_flow: float
    duct_velocity: float
    velocity: float
    zeta: float

    @property
    def flow(self) -> float:
        return min(self.plain_flow, self.weighted_flow)


@dataclass(frozen=True)
class SideResult:
    points: list[FlowPoint]
    zeta: float | None
    drop_at_rated_flow: float | None
    checks: list[Check]


@dataclass(frozen=True)
class TypeTest:
    valve: Valve
    sides: dict[Service, SideResult]
    checks: list[Check]

    @property
    def verdict(self) -> Status:
        return verdict(c.status for c in (*self.checks, *(c for side in self.sides.values() for c in side.checks)))


def type_test(valve: Valve) -> TypeTest:
    return TypeTest(
        valve, {service: _side(valve, service) for service in valve.sides}, [_body(valve.body), *_soak(valve)]
    )


def _flow_point(valve: Valve, service: Service, traverse: Traverse) -> FlowPoint:
    """Eq. 2 and 3. 8.2 does not say how to convert: the same mass goes with density, the same drop with its root."""
    absolute = traverse.barometer + traverse.tank_pressure * (1 if service == "pressure" else -1)
    ratio = AIR.density(absolute, traverse.temperature) / TEST_AIR_DENSITY
    means = valve.duct.mean_velocities(traverse.velocities)
    plain, weighted = (3600 * valve.duct.area * v * min(ratio, math.sqrt(ratio)) for v in means)
    drop = traverse.tank_pressure - valve.setting(service)
    velocity = min(plain, weighted) / 3600 / valve.bore_area
    return FlowPoint(drop, plain, weighted, min(means), velocity, 2 * drop / (TEST_AIR_DENSITY * velocity**2))


def _side(valve: Valve, service: Service) -> SideResult:
    readings, setting, rated = valve.sides[service], valve.setting(service), valve.rated_flow(service)
    bench = BenchTest(
        valve.serial, f"DN{valve.dn}", valve.dn / 1000, service, setting, readings.openings, readings.leaks
    )
    checks = list(judge(bench, _RULES).checks)
    if valve.all_weather:
        series = [*readings.cold_openings, *[()] * (_COLD_SERIES - len(readings.cold_openings))]
        checks += [
            replace(check_opening(f"cold opening {n}", own, setting, _RULES, _PASCALS), clause="6.3, 8.7")
            for n, own in enumerate(series, 1)
        ]
    points = sorted((_flow_point(valve, service, traverse) for traverse in readings.traverses), key=lambda p: p.flow)
    if fault := _flow_fault(valve, service, points):
        return SideResult(points, None, None, [*checks, fault])
    drop = interpolate(rated, [point.flow for point in points], [point.drop for point in points])
    checks.append(
        Check("flow", "pass", "6.5, 8.8", f"Table 4's {rated:,g} m³/h flows at a pressure drop of {figures(drop)} Pa.")
    )
    reliable = [point.zeta for point in points if point.velocity >= _RELIABLE_VELOCITY]
    return SideResult(points, max(reliable, default=None), drop, checks)


def _flow_fault(valve: Valve, service: Service, points: Sequence[FlowPoint]) -> Check | None:
    """Return what keeps these points, in the order of their flows, from being a curve to rate on."""
    setting, rated, flows = valve.setting(service), valve.rated_flow(service), [point.flow for point in points]
    if fast := [p for p in points if TEST_AIR_DENSITY * p.velocity**2 / 2 > p.drop + setting]:
        found = f"{figures(fast[0].flow)} m³/h is more than {figures(fast[0].drop + setting)} Pa drives through"
        return Check("flow", "fail", "8.8.1", f"{found} a bare DN{valve.dn} pipe. Check the duct's size and the units.")
    if valve.duct.area < _NARROWEST_DUCT * valve.bore_area:
        return Check("flow", "incomplete", "8.5.1.1", "The duct is narrower than the valve. Measure in a wider one.")
    if short := [
        f"at {figures(traverse.tank_pressure)} Pa {shortfall}"
        for traverse in valve.sides[service].traverses
        if (shortfall := valve.duct.shortfall(traverse.velocities))
    ]:
        return Check("flow", "incomplete", "8.5.3", f"A traverse does not count: {listed(short)}. Measure again.")
    if falls := [b for a, b in pairwise(points) if b.drop <= a.drop]:
        found = f"{figures(falls[0].flow)} m³/h takes no more pressure than a lower flow"
        return Check("flow", "incomplete", "8.8.1", f"{found}. Check the records, and measure again.")
    if len(points) < _CURVE_FLOWS or not within(rated, flows[0], flows[-1]):
        found = f"{listed(map(figures, flows))} m³/h" if flows else "no flow"
        wanted = f"three flows, on both sides of Table 4's {rated:,g} m³/h"
        return Check("flow", "incomplete", "6.5, 8.8", f"The curve has {found}. Measure at least {wanted}.")
    return None


def _body(body: BodyTest | None) -> Check:
    wanted = "0.2 MPa for 10 min, with water at 5 to 35 °C"
    if body is None:
        return Check("body", "incomplete", "6.2, 8.4", f"The body was not tested. Hold {wanted}.")
    found = (
        f"{body.pressure / 1e6:g} MPa for {body.seconds / 60:g} min, with water at "
        f"{body.water_temperature - ICE_POINT:.3g} °C"
    )
    if not body.intact:
        return Check("body", "fail", "6.2, 8.4", f"The body leaked or deformed under {found}. Find the cause.")
    if (
        at_least(body.pressure, 2e5)
        and at_least(body.seconds, 600)
        and within(body.water_temperature, ICE_POINT + 5, ICE_POINT + 35)
    ):
        return Check("body", "pass", "6.2, 8.4", f"No leak or deformation under {found}.")
    return Check("body", "incomplete", "6.2, 8.4", f"It held {found}. Test it at {wanted}.")


def _soak(valve: Valve) -> Iterator[Check]:
    if valve.all_weather:
        temperature, seconds = valve.cold_soak or (math.inf, 0)
        held = (
            f"It was held at {temperature - ICE_POINT:.3g} °C for {seconds / 3600:g} h."
            if seconds
            else "It was not cooled."
        )
        if at_least(ICE_POINT - 30, temperature) and at_least(seconds, 24 * 3600):
            yield Check("cold", "pass", "8.7", held)
        else:
            yield Check("cold", "incomplete", "8.7", f"{held} Frost it, and hold it at −30 °C for 24 h.")


def marking(test: TypeTest) -> Marking:
    """Return the plate of 9.1, which only a valve that passed may carry."""
    valve = test.valve
    if test.verdict != "pass":
        raise RefusedError(
            f"No plate: the type test of {valve.model} {'failed' if test.verdict == 'fail' else 'is incomplete'}."
        )
    rows = [
        ("Product", valve.product),
        (
            "Opening pressure",
            f"+{valve.setting('pressure'):g} Pa, −{OPENING_VACUUM:g} Pa (class {valve.opening_class})",
        ),
    ]
    rows += [
        (
            f"Capacity, {service}",
            f"{valve.rated_flow(service):,g} m³/h at "
            f"{math.ceil(valve.setting(service) + (side.drop_at_rated_flow or 0)):,} Pa",
        )
        for service, side in test.sides.items()
    ]
    rows += [("Mass", f"{valve.mass:g} kg"), ("Made", valve.made)]
    size = f"DN{valve.dn}"
    return Marking(
        valve.manufacturer, valve.model, size, size, {}, "Air at 1.2 kg/m³. SY/T 0511.1-2010", (), tuple(rows)
    )
