"""A flow curve at any setting, by rules 1.0: a straight line between the tested settings.

New ratings use `settings_by_k.py`. This stays as it is, because certificates under rules 1.0 give their plates by it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from analysis.core.checks import within
from analysis.core.curve import interpolate
from analysis.rating.device_curve import DeviceCurve
from analysis.rating.rules import Rules


@dataclass(frozen=True)
class SettingsByLine:
    """One size's tested settings, in Pa."""

    devices: Sequence[DeviceCurve]
    rules: Rules

    def tested(self) -> list[float]:
        return sorted({device.setting for device in self.devices})

    def set_range(self) -> tuple[float, float]:
        return self.tested()[0], self.tested()[-1]

    def is_extrapolated(self, setting_pa: float) -> bool:
        return False

    def multiples(self, setting_pa: float) -> list[float]:
        """Return the measured multiples of the set pressure that the neighboring settings share."""
        neighbors = self._neighbors(setting_pa)
        measured = {multiple for tested in neighbors for device in self._at(tested) for multiple in device.multiples}
        return sorted(multiple for multiple in measured if all(self._covers(tested, multiple) for tested in neighbors))

    def flow(self, setting_pa: float, pressure_pa: float) -> float:
        """The lowest device counts, and settings are joined linearly at equal overpressure."""
        neighbors = self._neighbors(setting_pa)
        flows = [self._lowest_flow(tested, pressure_pa / setting_pa) for tested in neighbors]
        return interpolate(setting_pa, neighbors, flows)

    def _at(self, tested: float) -> list[DeviceCurve]:
        return [device for device in self.devices if device.setting == tested]

    def _covers(self, tested: float, multiple: float) -> bool:
        return any(device.covers(multiple) for device in self._at(tested))

    def _neighbors(self, setting_pa: float) -> list[float]:
        """Return the tested setting that is the same as this one, or else the two on either side of it."""
        settings, same = self.tested(), self.rules.same_setting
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
