"""Ratings that hold only at full lift, where the flow no longer depends on the setting."""

from abc import abstractmethod
from dataclasses import dataclass

from analysis.core.checks import at_least
from analysis.core.display import Display
from analysis.core.errors import RefusedError
from analysis.rating.family import Size
from analysis.rating.rating import Rating


@dataclass(frozen=True)
class FullLiftRating(Rating):
    @abstractmethod
    def pressure_range(self) -> tuple[float, float]:
        """Return the lowest and highest flowing pressure that is rated, in Pa."""

    def set_range(self) -> tuple[float, float]:
        low, high = self.pressure_range()
        return low / self.design.full_lift_multiple, high / self.design.full_lift_multiple

    def curve_pressures(self, size: Size, setting_pa: float | None, display: Display) -> list[float]:
        low, high = self.pressure_range()
        full_lift = self.design.full_lift(setting_pa or 0)
        if not at_least(high, full_lift):
            raise RefusedError(
                f"At that setting full lift is at {display.pressure(full_lift)}, above the rated range, which "
                f"ends at {display.pressure(high)}. Choose a lower setting.",
                kind="not-rated",
            )
        low = min(max(low, full_lift), high)
        steps = self.rules.curve_points - 1
        in_equal_ratios = {low * (high / low) ** (step / steps) for step in range(steps)}
        return sorted(in_equal_ratios | {high})
