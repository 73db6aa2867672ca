"""Rating by a measured flow curve (4.6.1.2.2), the one method that covers part lift."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from analysis.core.checks import Check, at_least, nominal_values, within
from analysis.core.curve import RatedBy, interpolate
from analysis.core.display import Display, listed
from analysis.core.errors import RefusedError
from analysis.core.nozzle import Service, rating_flow
from analysis.rating.family import Design, Family, Size
from analysis.rating.measured import RatedPoint, check_plausible
from analysis.rating.rating import Rating

STEPS: dict[Service, tuple[float, ...]] = {"pressure": (1.1, 1.2, 1.5, 2.0), "vacuum": (1.5, 2.0)}
STEP_TOLERANCE = 0.025
LOWEST_SETTING_TOLERANCE = 0.05
ALLOWED_FALL = 0.02
SAME_SETTING = 0.001  # one nominal setting, typed in two units


@dataclass(frozen=True)
class DeviceCurve:
    """One device at one setting: flows at rating conditions against multiples of the set pressure."""

    serial: str
    setting: float
    multiples: tuple[float, ...]
    flows: tuple[float, ...]

    def covers(self, multiple: float, margin: float = 0.0) -> bool:
        return within(multiple, self.multiples[0] * (1 - margin), self.multiples[-1] * (1 + margin))

    def missing(self, steps: Sequence[float]) -> list[float]:
        return [
            step
            for step in steps
            if not any(within(m / step, 1 - STEP_TOLERANCE, 1 + STEP_TOLERANCE) for m in self.multiples)
        ]


@dataclass(frozen=True)
class FlowCurveRating(Rating):
    devices: tuple[DeviceCurve, ...]

    def rated_by(self, size: Size) -> RatedBy:
        return "test"

    def tested_settings(self) -> list[float | None]:
        return [*self._settings()] or [None]

    def set_range(self, family: Family) -> tuple[float, float]:
        return self._settings()[0], self._settings()[-1]

    def knots(self, family: Family, size: Size, setting: float | None, display: Display) -> list[float]:
        low, high = self.set_range(family)
        if setting is None or not within(setting, low * (1 - SAME_SETTING), high * (1 + SAME_SETTING)):
            tested = display.pressure(low) + ("" if low == high else f" to {display.pressure(high)}")
            raise RefusedError(
                f"{size.name} is rated on {self.service} only for settings of {tested}. "
                "Choose such a setting, or test a device at this one."
            )
        sides = [self._at(side) for side in self._bracket(setting)]
        multiples = {m for side in sides for device in side for m in device.multiples}
        shared = [m for m in multiples if all(any(d.covers(m) for d in side) for side in sides)]
        if not shared:
            raise RefusedError(
                "The tested settings on either side share no overpressure, so nothing between them is rated. "
                "Test both at the same multiples of their setting."
            )
        return sorted(setting * multiple for multiple in shared)

    def flow(self, family: Family, size: Size, setting: float | None, pressure: float) -> float:
        """Policy: the lowest device counts, and settings are joined linearly at equal overpressure."""
        assert setting
        sides = self._bracket(setting)
        return interpolate(setting, sides, [self._lowest(side, pressure / setting) for side in sides])

    def _settings(self) -> list[float]:
        return sorted({device.setting for device in self.devices})

    def _at(self, setting: float) -> list[DeviceCurve]:
        return [device for device in self.devices if device.setting == setting]

    def _bracket(self, setting: float) -> list[float]:
        settings = self._settings()
        nearest = min(settings, key=lambda tested: abs(tested - setting))
        if within(setting / nearest, 1 - SAME_SETTING, 1 + SAME_SETTING):
            return [nearest]
        return [max(s for s in settings if s < setting), min(s for s in settings if s > setting)]

    def _lowest(self, setting: float, multiple: float) -> float:
        # Two devices never hit a step exactly alike, so one still counts just beyond its own end.
        near = [device for device in self._at(setting) if device.covers(multiple, STEP_TOLERANCE)]
        below = [device for device in self._at(setting) if device.multiples[0] <= multiple]
        # A device that was first measured at a higher pressure passes no more here than it did there.
        above = [device for device in self._at(setting) if device.multiples[0] > multiple]
        return min(interpolate(multiple, device.multiples, device.flows) for device in (near or below) + above)


def required_steps(service: Service, design: Design) -> list[float]:
    """Return the multiples of the set pressure that must be measured, full lift among them."""
    return sorted({*STEPS[service], round(design.full_lift(1), 9)})


def at_setting(devices: Sequence[DeviceCurve], setting: float) -> list[DeviceCurve]:
    """Return the devices that count as tested at a setting."""
    margin = LOWEST_SETTING_TOLERANCE
    return [device for device in devices if within(device.setting / setting, 1 - margin, 1 + margin)]


def rate_by_flow_curve(
    family: Family, service: Service, size: Size, points: Sequence[RatedPoint], display: Display
) -> FlowCurveRating:
    plausible = check_plausible([p for p in points if p.used], family.clause, display)
    points = [
        replace(p, left_out="below the set pressure")
        if p.used and not at_least(p.point.pressure, p.point.set_pressure or 0)
        else p
        for p in points
    ]

    def corrected(rated: RatedPoint) -> float:
        """The flow times the ratio of theoretical flows, rating over test, at the same gauge pressure."""
        return rated.k * rating_flow(service, rated.point.pressure, size.areas[service], family.units)

    devices, falls = [], []
    for setting, series in _series([p for p in points if p.used]):
        flows: dict[float, float] = {}
        best = series[0]
        for rated in series:
            multiple = rated.point.pressure / setting
            flows[multiple] = min(corrected(rated), flows.get(multiple, float("inf")))
            if corrected(rated) > corrected(best):
                best = rated
            elif not at_least(corrected(rated), (1 - ALLOWED_FALL) * corrected(best)):
                falls.append((rated, best, 1 - corrected(rated) / corrected(best)))
        devices.append(DeviceCurve(series[0].point.serial or "", setting, tuple(flows), tuple(flows.values())))
    fallen = [rated for rated, _, _ in falls]
    points = [replace(p, failed=p.used and (p.k > 1 or p in fallen)) for p in points]
    checks = (
        _check_coverage(family, service, devices, display),
        _check_rising(family, bool(devices), falls, display),
        plausible,
    )
    return FlowCurveRating(service, size.name, checks, tuple(points), tuple(devices))


def _series(points: Sequence[RatedPoint]) -> list[tuple[float, list[RatedPoint]]]:
    """Group the points by setting and device, each group by rising pressure and then rising flow."""
    nominal = nominal_values((p.point.set_pressure or 0 for p in points), SAME_SETTING)

    def device(rated: RatedPoint) -> tuple[float, str]:
        return nominal[rated.point.set_pressure or 0], rated.point.device

    ordered = sorted(points, key=lambda p: (device(p), p.point.pressure, p.k))
    return [(key[0], list(group)) for key, group in groupby(ordered, device)]


def _check_coverage(family: Family, service: Service, devices: Sequence[DeviceCurve], display: Display) -> Check:
    design = family.designs[service]
    steps = required_steps(service, design)
    lowest = f"the lowest setting, {display.pressure(design.low)}"
    best = min(at_setting(devices, design.low), key=lambda device: len(device.missing(steps)), default=None)
    missing = best.missing(steps) if best else steps
    if best and not missing:
        message = f"{best.serial}, at {lowest}, was measured at {listed(f'{s:g}' for s in steps)} × set."
        return Check("coverage", "pass", family.clause, message)
    setting = best.setting if best else design.low
    to_do = listed(f"{step:g} × set ({display.pressure(step * setting)})" for step in missing)
    subject = f"{best.serial}, at {lowest}, lacks points: test it" if best else f"Test a device at {lowest},"
    return Check("coverage", "incomplete", family.clause, f"{subject} at {to_do}, each within 2.5 %.")


def _check_rising(
    family: Family, tested: bool, falls: Sequence[tuple[RatedPoint, RatedPoint, float]], display: Display
) -> Check:
    if not tested:
        return Check("rising", "incomplete", family.clause, "There is no point to judge yet.")
    if not falls:
        return Check("rising", "pass", family.clause, "The flow never falls by more than 2 % as pressure rises.")
    found = listed(
        f"{rated.point.describe(display)} flows {100 * fall:.1f} % less than at {display.pressure(best.point.pressure)}"
        for rated, best, fall in falls
    )
    message = f"{found}, and 2 % is allowed. Look for flutter, a sticking pallet or a meter fault, and test again."
    return Check("rising", "fail", family.clause, message)
