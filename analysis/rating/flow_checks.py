"""The checks of the flow-curve method: coverage, lift and rising."""

from collections.abc import Sequence
from dataclasses import dataclass

from analysis.core.checks import Check, at_least
from analysis.core.curve import interpolate
from analysis.core.display import Display, listed
from analysis.core.nozzle import Service
from analysis.rating.device_curve import DeviceCurve, best_device, missing_steps, required_steps
from analysis.rating.family import Family, Size
from analysis.rating.measured import RatedPoint
from analysis.rating.rules import Rules, share

_CAUSES_OF_A_FALL = (
    'If points were taken on the way down, give their "sweep" as closing. If a run is there twice, reject the wrong '
    "one. Otherwise look for flutter, a sticking pallet or a meter fault, and test again."
)


@dataclass(frozen=True)
class Series:
    """One device's opening points at one setting in Pa, by rising pressure, with their flows at rating conditions."""

    setting: float
    points: Sequence[RatedPoint]
    flows: Sequence[float]

    @property
    def multiples(self) -> list[float]:
        return [rated.point.pressure / self.setting for rated in self.points]

    def curve(self) -> DeviceCurve:
        """Return the device's curve. Of two points at one pressure, the lower flow counts."""
        lowest: dict[float, float] = {}
        for multiple, flow in zip(self.multiples, self.flows, strict=True):
            lowest[multiple] = min(flow, lowest.get(multiple, flow))
        return DeviceCurve(self.points[0].point.serial or "", self.setting, tuple(lowest), tuple(lowest.values()))


@dataclass(frozen=True)
class Fall:
    """A point that flows less than `earlier`, one of the same device at a lower pressure, by a `fraction`."""

    rated: RatedPoint
    earlier: RatedPoint
    fraction: float


def falls(series: Series, rules: Rules) -> list[Fall]:
    """Return the points at which the flow has fallen. Policy: see `Rules.allowed_fall`."""
    found = []
    highest, highest_flow = series.points[0], series.flows[0]
    for rated, flow in zip(series.points, series.flows, strict=True):
        if flow > highest_flow:
            highest, highest_flow = rated, flow
        elif not at_least(flow, (1 - rules.allowed_fall) * highest_flow):
            found.append(Fall(rated, highest, 1 - flow / highest_flow))
    return found


def check_coverage(
    family: Family,
    rules: Rules,
    service: Service,
    size: Size,
    devices: Sequence[DeviceCurve],
    has_closing_points: bool,
    display: Display,
) -> Check:
    """A device at the size's lowest setting was measured at each step of 4.6.1.2.2, while it opened."""
    steps = required_steps(service, family.designs[service], rules)
    lowest_setting, _ = family.set_range(service, size)
    lowest = f"the lowest setting, {display.pressure(lowest_setting)}"
    device = best_device(devices, lowest_setting, steps, rules)
    missing = missing_steps(device, steps, rules)
    if device and not missing:
        message = f"{device.serial}, at {lowest}, was measured at {listed(f'{step:g}' for step in steps)} × set."
        return Check("coverage", "pass", family.clause, message)
    setting = device.setting if device else lowest_setting
    to_do = listed(f"{step:g} × set ({display.pressure(step * setting)})" for step in missing)
    subject = f"{device.serial}, at {lowest}, lacks points: test it" if device else f"Test a device at {lowest},"
    message = f"{subject} at {to_do}, each within {share(rules.step_tolerance)}."
    if has_closing_points:
        message += " Points that were taken while the vent was closing do not count."
    return Check("coverage", "incomplete", family.clause, message)


def check_lift(
    family: Family, rules: Rules, service: Service, every_series: Sequence[Series], display: Display
) -> Check:
    """Policy: at the declared full lift, each device has nearly the highest K that it reaches while it opens."""
    design = family.designs[service]
    full_lift, declared = design.full_lift_multiple, f"{share(design.overpressure)} overpressure"
    low, high = full_lift * (1 - rules.step_tolerance), full_lift * (1 + rules.step_tolerance)
    reaching = [
        series for series in every_series if at_least(high, series.multiples[0]) and at_least(series.multiples[-1], low)
    ]
    if not reaching:
        return Check("lift", "incomplete", family.clause, f"No device was measured at full lift. Test at {declared}.")

    def highest(series: Series) -> RatedPoint:
        return max(series.points, key=lambda rated: rated.k)

    def share_of_highest(series: Series) -> float:
        return interpolate(full_lift, series.multiples, [rated.k for rated in series.points]) / highest(series).k

    worst = min(reaching, key=share_of_highest)
    finding = f"At the declared full lift, {declared}, K is"
    if at_least(share_of_highest(worst), rules.full_lift_share):
        farthest = max(series.multiples[-1] for series in reaching)
        message = (
            f"{finding} at least {share(rules.full_lift_share)} of the highest measured, up to {farthest:.3g} × set."
        )
        if farthest <= high and any(_still_lifts(series, rules) for series in reaching):
            message += " K still rises there, so full lift is only declared. A higher point would test it."
        return Check("lift", "pass", family.clause, message)
    lifted = next(rated for rated in worst.points if rated.k >= rules.full_lift_share * highest(worst).k)
    overpressure = lifted.point.pressure / worst.setting - 1
    remedy = f"K is higher before full lift than at it. {_CAUSES_OF_A_FALL}"
    if missing_steps(worst.curve(), [full_lift], rules):
        remedy = f"That vent has no point at full lift: test it at {display.pressure(full_lift * worst.setting)}."
    elif overpressure > design.overpressure:
        remedy = (
            f"That vent is open far enough at {100 * overpressure:.0f} % overpressure: declare that as its full lift."
        )
    message = (
        f"{finding} only {100 * share_of_highest(worst):.0f} % of that of {highest(worst).point.describe(display)}, "
        f"and {share(rules.full_lift_share)} is needed. {remedy}"
    )
    return Check("lift", "incomplete", family.clause, message)


def _still_lifts(series: Series, rules: Rules) -> bool:
    last_two = [rated.k for rated in series.points[-2:]]
    return last_two[0] < rules.full_lift_share * last_two[-1]


def check_rising(
    family: Family, rules: Rules, devices: Sequence[DeviceCurve], every_fall: Sequence[Fall], display: Display
) -> Check:
    """Policy: the flow does not fall as the pressure rises."""
    allowed = share(rules.allowed_fall)
    if not devices:
        return Check("rising", "incomplete", family.clause, "There is no point to judge yet.")
    if not every_fall:
        return Check("rising", "pass", family.clause, f"The flow never falls by more than {allowed} as pressure rises.")
    findings = listed(
        f"{fall.rated.point.describe(display)} flows {100 * fall.fraction:.1f} % less than at "
        f"{display.pressure(fall.earlier.point.pressure)}"
        for fall in every_fall
    )
    return Check("rising", "fail", family.clause, f"{findings}, and {allowed} is allowed. {_CAUSES_OF_A_FALL}")
