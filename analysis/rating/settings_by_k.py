"""A flow curve at any setting, from the K of the tested settings on either side of it. All of this is policy.

Flow goes as the root of the setting, so K, and not the flow, is what carries over from one setting to another.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from analysis.core.checks import at_least, nominal_values
from analysis.rating.device_curve import DeviceCurve, Extrapolation, is_near
from analysis.rating.rules import Rules

IdealFlow = Callable[[float], float]  # a size's theoretical flow in Nm³/h, at a tank pressure in Pa
_JUST_OPEN = 1.001  # times the set pressure: a curve starts no lower, since a plate cannot state a flow of nothing
_SAME_CORNER = 1e-9  # one multiple, worked out from two settings


class KCurve(Protocol):
    """K against multiples of the set pressure."""

    def measured(self) -> list[float]:
        """Return the multiples at which it was measured."""

    def corners(self) -> list[float]:
        """Return those, and the multiples at which a device's reach begins or ends."""

    def span(self) -> tuple[float, float]:
        """Return the lowest and highest multiple at which it holds."""

    def k(self, multiple: float) -> float: ...


@dataclass(frozen=True)
class TestedK:
    """The devices that were tested at one setting. The lowest counts. `full_lift` is a multiple of the setting."""

    devices: Sequence[DeviceCurve]
    full_lift: float
    ideal_flow: IdealFlow
    rules: Rules

    def measured(self) -> list[float]:
        return sorted({multiple for device in self.devices for multiple in device.multiples})

    def corners(self) -> list[float]:
        return [*self.measured(), *(end for device in self.devices for end in self._span_of(device))]

    def span(self) -> tuple[float, float]:
        spans = [self._span_of(device) for device in self.devices]
        return min(low for low, _ in spans), max(high for _, high in spans)

    def k(self, multiple: float) -> float:
        held_at = self._held_at(multiple)
        ks = []
        for device in self.devices:
            if multiple < device.multiples[0]:
                flow = self._flow_below_first(device, multiple)
            elif at_least(self._span_of(device)[1], held_at):
                flow = device.flow_at(multiple)
            elif at_least(device.multiples[-1], self.full_lift * (1 - self.rules.step_tolerance)):
                flow = self._flow_at_last_k(device, held_at)
            else:
                continue  # it was measured only at part lift, which says nothing of its flow here
            ks.append(flow / self.ideal_flow(device.setting * multiple))
        return min(ks)

    def _span_of(self, device: DeviceCurve) -> tuple[float, float]:
        """Nobody hits a target pressure exactly, so a device counts a little beyond its first and last point."""
        first, last, share = device.multiples[0], device.multiples[-1], 1 - self.rules.end_reach
        return min(first, max(first * share, _JUST_OPEN)), last / share

    def _held_at(self, multiple: float) -> float:
        """Return the multiple itself or, above every device or in a gap between two, the last measured below it."""
        for device in self.devices:
            has_begun = not at_least(self._span_of(device)[0], multiple)
            if has_begun and multiple <= device.multiples[-1]:
                return multiple
        return max(
            (device.multiples[-1] for device in self.devices if device.multiples[-1] < multiple), default=multiple
        )

    def _flow_below_first(self, device: DeviceCurve, multiple: float) -> float:
        """Follow the straight line to no flow at the set pressure, as far as the device reaches.

        Further down it passes no more than it does there, which limits a stronger device that was measured lower.
        """
        first = device.multiples[0]
        if first <= _JUST_OPEN:
            return device.flows[0]
        return device.flows[0] * (max(multiple, self._span_of(device)[0]) - 1) / (first - 1)

    def _flow_at_last_k(self, device: DeviceCurve, multiple: float) -> float:
        """A fully open device keeps its K, so it still limits a stronger one that was measured further."""
        last_k = device.flows[-1] / self.ideal_flow(device.setting * device.multiples[-1])
        return last_k * self.ideal_flow(device.setting * multiple)


@dataclass(frozen=True)
class ExtrapolatedK:
    """A size's K at its own highest setting, times the lowest ratio that other sizes showed from there upward."""

    own: TestedK
    others: Sequence[tuple[TestedK, TestedK]]  # each at the lower setting, and at the higher

    def _parts(self) -> list[TestedK]:
        return [self.own, *(curve for pair in self.others for curve in pair)]

    def measured(self) -> list[float]:
        return sorted({multiple for part in self._parts() for multiple in part.measured()})

    def corners(self) -> list[float]:
        return [multiple for part in self._parts() for multiple in part.corners()]

    def span(self) -> tuple[float, float]:
        return shared_span(self._parts())

    def k(self, multiple: float) -> float:
        ratios = [higher.k(multiple) / lower.k(multiple) for lower, higher in self.others]
        return self.own.k(multiple) * min(1, *ratios)


def shared_span(curves: Sequence[KCurve]) -> tuple[float, float]:
    """Return the multiples between which all the curves hold. The first is the higher where they share none."""
    spans = [curve.span() for curve in curves]
    return max(low for low, _ in spans), min(high for _, high in spans)


@dataclass(frozen=True)
class SettingsByK:
    """One size's tested and extrapolated settings, in Pa. `full_lift` is a multiple of the setting."""

    devices: Sequence[DeviceCurve]
    extrapolations: Sequence[Extrapolation]
    declared: tuple[float, float]
    full_lift: float
    ideal_flow: IdealFlow
    rules: Rules

    def tested(self) -> list[float]:
        return sorted({device.setting for device in self.devices})

    def set_range(self) -> tuple[float, float]:
        """A setting near a tested one takes that one's K, but only inside the range that the maker declares."""
        low, high, share = self.tested()[0], self.tested()[-1], 1 - self.rules.setting_tolerance
        top = max([high, *(extrapolation.setting for extrapolation in self.extrapolations)])
        return min(low, max(low * share, self.declared[0])), max(high, min(top / share, self.declared[1]))

    def is_extrapolated(self, setting_pa: float) -> bool:
        return any(isinstance(curve, ExtrapolatedK) for curve in self._curves(setting_pa))

    def multiples(self, setting_pa: float) -> list[float]:
        """Return the corners of the curve at a setting, with its two ends, or none where it has no range."""
        curves = self._curves(setting_pa)
        low, high = shared_span(curves)
        if low > high:
            return []
        corners = (multiple for curve in curves for multiple in curve.corners() if low < multiple < high)
        return sorted(set(nominal_values([low, high, *corners], _SAME_CORNER).values()))

    def measured(self, setting_pa: float) -> list[float]:
        """Return the multiples at which the devices that a setting rests on were measured."""
        return sorted({multiple for curve in self._curves(setting_pa) for multiple in curve.measured()})

    def flow(self, setting_pa: float, pressure_pa: float) -> float:
        """Flow = the lower K of the neighboring settings, at the same multiple of set, × the theoretical flow."""
        lowest_k = min(curve.k(pressure_pa / setting_pa) for curve in self._curves(setting_pa))
        return lowest_k * self.ideal_flow(pressure_pa)

    def k_at(self, setting_pa: float) -> TestedK:
        """Return the K of the devices that count as tested at a setting."""
        return self._of([device for device in self.devices if is_near(device.setting, setting_pa, self.rules)])

    def _of(self, devices: Sequence[DeviceCurve]) -> TestedK:
        return TestedK(devices, self.full_lift, self.ideal_flow, self.rules)

    def _curves(self, setting_pa: float) -> list[KCurve]:
        """Return the curve that a setting takes, or else those of its two neighbors."""
        low, high = self.set_range()
        setting_pa = min(max(setting_pa, low), high)  # an end that is typed in another unit is still that end
        if self.k_at(setting_pa).devices:
            return [self.k_at(setting_pa)]
        by_setting: dict[float, KCurve] = {tested: self.k_at(tested) for tested in self.tested()}
        for extrapolation in self.extrapolations:
            # Another size's area cancels in its ratio of K, so this size's theoretical flow serves for it too.
            others = [(self._of(other.lower), self._of(other.higher)) for other in extrapolation.others]
            by_setting[extrapolation.setting] = ExtrapolatedK(self.k_at(self.tested()[-1]), others)
        near = [known for known in by_setting if is_near(known, setting_pa, self.rules)]
        if near:
            return [by_setting[known] for known in near]
        below = max(known for known in by_setting if known < setting_pa)
        above = min(known for known in by_setting if known > setting_pa)
        return [by_setting[below], by_setting[above]]
