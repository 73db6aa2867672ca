"""One device's measured flow curve, and the steps at which 4.6.1.2.2 wants it measured."""

from collections.abc import Sequence
from dataclasses import dataclass

from analysis.core.checks import at_least, within
from analysis.core.curve import interpolate
from analysis.core.nozzle import Service
from analysis.rating.family import Design
from analysis.rating.rules import Rules


@dataclass(frozen=True)
class DeviceCurve:
    """One device at one setting in Pa: flows in Nm³/h at rating conditions, against rising multiples of the setting."""

    serial: str
    setting: float
    multiples: tuple[float, ...]
    flows: tuple[float, ...]

    def covers(self, multiple: float, reach: float = 0.0) -> bool:
        """Return whether a multiple lies between the first point and the last, or within a fraction `reach` of them."""
        return within(multiple, self.multiples[0] * (1 - reach), self.multiples[-1] * (1 + reach))

    def flow_at(self, multiple: float) -> float:
        """Return the flow on straight lines between the points, and beyond them the nearest point's."""
        return interpolate(multiple, self.multiples, self.flows)


@dataclass(frozen=True)
class OtherSize:
    """Another size's devices at a size's own highest setting, and at a higher one."""

    size: str
    lower: tuple[DeviceCurve, ...]
    higher: tuple[DeviceCurve, ...]


@dataclass(frozen=True)
class Extrapolation:
    """A setting in Pa above a size's tested ones, and the other sizes that show how K changes up to it."""

    setting: float
    others: tuple[OtherSize, ...]


def is_near(first_pa: float, second_pa: float, rules: Rules) -> bool:
    """Return whether two settings count as one. Policy: see `Rules.setting_tolerance`."""
    return at_least(min(first_pa, second_pa), (1 - rules.setting_tolerance) * max(first_pa, second_pa))


def required_steps(service: Service, design: Design, rules: Rules) -> list[float]:
    """Return the multiples of the set pressure that must be measured, full lift among them (4.6.1.2.2)."""
    steps = rules.pressure_steps if service == "pressure" else rules.vacuum_steps
    return sorted({*steps, round(design.full_lift_multiple, 9)})


def missing_steps(device: DeviceCurve | None, steps: Sequence[float], rules: Rules) -> list[float]:
    """Return the steps at which a device has no point. Policy: see `Rules.step_tolerance`."""
    measured = device.multiples if device else ()
    low, high = 1 - rules.step_tolerance, 1 + rules.step_tolerance
    return [step for step in steps if not any(within(multiple / step, low, high) for multiple in measured)]


def best_device(
    devices: Sequence[DeviceCurve], setting_pa: float, steps: Sequence[float], rules: Rules
) -> DeviceCurve | None:
    """Return the device at a setting that lacks the fewest steps. Policy: see `Rules.setting_tolerance`."""
    low, high = 1 - rules.setting_tolerance, 1 + rules.setting_tolerance
    at_setting = [device for device in devices if within(device.setting / setting_pa, low, high)]
    return min(at_setting, key=lambda device: len(missing_steps(device, steps, rules)), default=None)
