"""Rating by a measured flow curve (4.6.1.2.2), the one method that covers part lift."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from analysis.core.checks import Check, at_least, nominal_values, within
from analysis.core.curve import RatedBy, interpolate
from analysis.core.display import Display, listed
from analysis.core.errors import RefusedError
from analysis.core.nozzle import Service
from analysis.rating.device_curve import DeviceCurve, best_device, missing_steps, required_steps
from analysis.rating.family import Family, Size
from analysis.rating.measured import RatedPoint, check_plausible
from analysis.rating.rating import Rating
from analysis.rating.rules import Rules, share


@dataclass(frozen=True)
class FlowCurveRating(Rating):
    devices: tuple[DeviceCurve, ...]

    def rated_by(self, size: Size) -> RatedBy:
        return "test"

    def tested_settings(self) -> list[float | None]:
        return [*self._settings()] or [None]

    def set_range(self) -> tuple[float, float]:
        return self._settings()[0], self._settings()[-1]

    def curve_pressures(self, size: Size, setting_pa: float | None, display: Display) -> list[float]:
        low, high = self.set_range()
        same = self.rules.same_setting
        if setting_pa is None or not within(setting_pa, low * (1 - same), high * (1 + same)):
            tested = display.pressure(low) if low == high else f"{display.pressure(low)} to {display.pressure(high)}"
            raise RefusedError(
                f"{size.name} is rated on {self.service} only for settings of {tested}. "
                "Choose such a setting, or test a device at this one.",
                kind="not-rated",
            )
        neighbors = self._neighbors(setting_pa)
        measured = {multiple for tested in neighbors for device in self._at(tested) for multiple in device.multiples}
        shared = [multiple for multiple in measured if all(self._covers(tested, multiple) for tested in neighbors)]
        if not shared:
            raise RefusedError(
                "The tested settings on either side share no overpressure, so nothing between them is rated. "
                "Test both at the same multiples of their setting.",
                kind="not-rated",
            )
        return sorted(setting_pa * multiple for multiple in shared)

    def flow(self, size: Size, setting_pa: float | None, pressure_pa: float) -> float:
        """Policy: the lowest device counts, and settings are joined linearly at equal overpressure."""
        assert setting_pa
        neighbors = self._neighbors(setting_pa)
        flows = [self._lowest_flow(tested, pressure_pa / setting_pa) for tested in neighbors]
        return interpolate(setting_pa, neighbors, flows)

    def _settings(self) -> list[float]:
        return sorted({device.setting for device in self.devices})

    def _at(self, tested: float) -> list[DeviceCurve]:
        return [device for device in self.devices if device.setting == tested]

    def _covers(self, tested: float, multiple: float) -> bool:
        return any(device.covers(multiple) for device in self._at(tested))

    def _neighbors(self, setting_pa: float) -> list[float]:
        """Return the tested setting that is the same as this one, or else the two on either side of it."""
        settings, same = self._settings(), self.rules.same_setting
        nearest = min(settings, key=lambda tested: abs(tested - setting_pa))
        if within(setting_pa / nearest, 1 - same, 1 + same):
            return [nearest]
        below = max(tested for tested in settings if tested < setting_pa)
        above = min(tested for tested in settings if tested > setting_pa)
        return [below, above]

    def _lowest_flow(self, tested: float, multiple: float) -> float:
        devices = self._at(tested)
        # Two devices never hit a step exactly alike, so one still counts just beyond its own end.
        counting = [device for device in devices if device.covers(multiple, self.rules.step_tolerance)]
        if not counting:
            counting = [device for device in devices if device.multiples[0] <= multiple]
        # A device that was first measured at a higher pressure passes no more here than it did there.
        counting += [device for device in devices if device.multiples[0] > multiple]
        return min(device.flow_at(multiple) for device in counting)


@dataclass(frozen=True)
class _Fall:
    """A point that flows less than `earlier`, one of the same device at a lower pressure, by a `fraction`."""

    rated: RatedPoint
    earlier: RatedPoint
    fraction: float


def rate_by_flow_curve(
    family: Family, rules: Rules, service: Service, size: Size, points: Sequence[RatedPoint], display: Display
) -> FlowCurveRating:
    """Rate one size by its measured flows (4.6.1.2.2).

    Policy: each flow is corrected to rating conditions by the ratio of theoretical flows at its gauge pressure,
    which is K × the theoretical flow at rating conditions.
    """
    plausible = check_plausible([rated for rated in points if rated.used], family.clause, rules, display)
    points = [_left_out_below_setting(rated) for rated in points]
    devices, falls = [], []
    for setting, series in _by_device([rated for rated in points if rated.used], rules):
        flows = [
            rated.k * rules.ideal_flow(service, rated.point.pressure, size.areas[service], family.units)
            for rated in series
        ]
        devices.append(_device_curve(setting, series, flows))
        falls += _falls(series, flows, rules)
    fallen = [fall.rated for fall in falls]
    points = [replace(rated, failed=rated.used and (rated.k > rules.highest_k or rated in fallen)) for rated in points]
    checks = (
        _check_coverage(family, rules, service, devices, display),
        _check_rising(family, rules, devices, falls, display),
        plausible,
    )
    return FlowCurveRating(family, rules, service, size.name, checks, tuple(points), tuple(devices))


def _left_out_below_setting(rated: RatedPoint) -> RatedPoint:
    if rated.used and not at_least(rated.point.pressure, rated.point.set_pressure or 0):
        return replace(rated, left_out="below the set pressure")
    return rated


def _by_device(points: Sequence[RatedPoint], rules: Rules) -> list[tuple[float, list[RatedPoint]]]:
    """Return each device's setting and its points there, by rising pressure and then rising flow."""
    nominal = nominal_values((rated.point.set_pressure or 0 for rated in points), rules.same_setting)
    groups: dict[tuple[float, str], list[RatedPoint]] = defaultdict(list)
    for rated in sorted(points, key=lambda rated: (rated.point.pressure, rated.k)):
        groups[nominal[rated.point.set_pressure or 0], rated.point.device].append(rated)
    return [(setting, groups[setting, device]) for setting, device in sorted(groups)]


def _device_curve(setting: float, series: Sequence[RatedPoint], flows: Sequence[float]) -> DeviceCurve:
    lowest: dict[float, float] = {}
    for rated, flow in zip(series, flows, strict=True):
        multiple = rated.point.pressure / setting
        lowest[multiple] = min(flow, lowest.get(multiple, flow))
    return DeviceCurve(series[0].point.serial or "", setting, tuple(lowest), tuple(lowest.values()))


def _falls(series: Sequence[RatedPoint], flows: Sequence[float], rules: Rules) -> list[_Fall]:
    falls = []
    highest, highest_flow = series[0], flows[0]
    for rated, flow in zip(series, flows, strict=True):
        if flow > highest_flow:
            highest, highest_flow = rated, flow
        elif not at_least(flow, (1 - rules.allowed_fall) * highest_flow):
            falls.append(_Fall(rated, highest, 1 - flow / highest_flow))
    return falls


def _check_coverage(
    family: Family, rules: Rules, service: Service, devices: Sequence[DeviceCurve], display: Display
) -> Check:
    design = family.designs[service]
    steps = required_steps(service, design, rules)
    lowest = f"the lowest setting, {display.pressure(design.low)}"
    device = best_device(devices, design.low, steps, rules)
    missing = missing_steps(device, steps, rules)
    if device and not missing:
        message = f"{device.serial}, at {lowest}, was measured at {listed(f'{step:g}' for step in steps)} × set."
        return Check("coverage", "pass", family.clause, message)
    setting = device.setting if device else design.low
    to_do = listed(f"{step:g} × set ({display.pressure(step * setting)})" for step in missing)
    subject = f"{device.serial}, at {lowest}, lacks points: test it" if device else f"Test a device at {lowest},"
    message = f"{subject} at {to_do}, each within {share(rules.step_tolerance)}."
    return Check("coverage", "incomplete", family.clause, message)


def _check_rising(
    family: Family, rules: Rules, devices: Sequence[DeviceCurve], falls: Sequence[_Fall], display: Display
) -> Check:
    allowed = share(rules.allowed_fall)
    if not devices:
        return Check("rising", "incomplete", family.clause, "There is no point to judge yet.")
    if not falls:
        return Check("rising", "pass", family.clause, f"The flow never falls by more than {allowed} as pressure rises.")
    findings = listed(
        f"{fall.rated.point.describe(display)} flows {100 * fall.fraction:.1f} % less than at "
        f"{display.pressure(fall.earlier.point.pressure)}"
        for fall in falls
    )
    remedy = "Look for flutter, a sticking pallet or a meter fault, and test again."
    return Check("rising", "fail", family.clause, f"{findings}, and {allowed} is allowed. {remedy}")
