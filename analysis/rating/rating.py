"""The result of a rating method, and what every method must be able to say about capacity."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from analysis.core.checks import Check, Status, verdict
from analysis.core.curve import RatedBy
from analysis.core.display import Display
from analysis.core.nozzle import Service
from analysis.rating.family import Family, Size
from analysis.rating.measured import RatedPoint


@dataclass(frozen=True)
class Rating(ABC):
    """One service of one size, or of every size where `size` is None.

    The methods that give capacities assume that the rating passed; `FamilyRating` sees to that.
    """

    service: Service
    size: str | None
    checks: tuple[Check, ...]
    points: tuple[RatedPoint, ...]

    @property
    def verdict(self) -> Status:
        return verdict(check.status for check in self.checks)

    @property
    def title(self) -> str:
        return f"{self.service.capitalize()}, {self.size or 'all sizes'}"

    def tested_settings(self) -> list[float | None]:
        """Return the settings that have a curve of their own; None stands for any setting."""
        return [None]

    @abstractmethod
    def rated_by(self, size: Size) -> RatedBy: ...

    @abstractmethod
    def set_range(self, family: Family) -> tuple[float, float]:
        """Return the lowest and highest setting that the rating speaks for."""

    @abstractmethod
    def knots(self, family: Family, size: Size, setting: float | None, display: Display) -> list[float]:
        """Return rising pressures that span the rated range, or raise RefusedError if there is none."""

    @abstractmethod
    def flow(self, family: Family, size: Size, setting: float | None, pressure: float) -> float:
        """Return the rated flow at a pressure inside the span of `knots`."""
