"""Ratings that hold only at full lift, where the flow no longer depends on the setting."""

from abc import abstractmethod
from dataclasses import dataclass

from analysis.core.checks import at_least
from analysis.core.display import Display
from analysis.core.errors import RefusedError
from analysis.rating.family import Family, Size
from analysis.rating.rating import Rating

_KNOTS = 33  # in equal ratios, so that straight lines stay within 0.1 % of the equation


@dataclass(frozen=True)
class FullLiftRating(Rating):
    @abstractmethod
    def pressure_range(self, family: Family) -> tuple[float, float]:
        """Return the lowest and highest flowing pressure that is rated."""

    def set_range(self, family: Family) -> tuple[float, float]:
        low, high = self.pressure_range(family)
        factor = family.designs[self.service].full_lift(1)
        return low / factor, high / factor

    def knots(self, family: Family, size: Size, setting: float | None, display: Display) -> list[float]:
        low, high = self.pressure_range(family)
        full_lift = family.designs[self.service].full_lift(setting or 0)
        if not at_least(high, full_lift):
            raise RefusedError(
                f"At that setting full lift is at {display.pressure(full_lift)}, above the rated range, which "
                f"ends at {display.pressure(high)}. Choose a lower setting."
            )
        low = min(max(low, full_lift), high)
        return sorted({high, *(low * (high / low) ** (i / (_KNOTS - 1)) for i in range(_KNOTS - 1))})
