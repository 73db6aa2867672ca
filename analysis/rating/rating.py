"""The result of a rating method, and what every method must be able to say about capacity."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field

from analysis.core.checks import Check, Status, verdict
from analysis.core.curve import RatedBy
from analysis.core.display import Display
from analysis.core.nozzle import Service
from analysis.rating.family import Design, Family, Size
from analysis.rating.measured import RatedPoint
from analysis.rating.rules import Rules


@dataclass(frozen=True)
class Rating(ABC):
    """One service of one size, or of every size where `size` is None. Pressures are gauge, in Pa.

    The methods that give capacities assume that the rating passed; `FamilyRating` sees to that.
    """

    family: Family
    rules: Rules
    service: Service
    size: str | None
    checks: tuple[Check, ...]
    points: tuple[RatedPoint, ...]
    held_back: frozenset[str] = field(default=frozenset(), kw_only=True)  # sizes that it no longer speaks for

    @property
    def verdict(self) -> Status:
        return verdict(check.status for check in self.checks)

    @property
    def title(self) -> str:
        return f"{self.service.capitalize()}, {self.size or 'all sizes'}"

    @property
    def design(self) -> Design:
        return self.family.designs[self.service]

    @property
    def sizes(self) -> list[Size]:
        """The sizes that this rating speaks for."""
        sizes = [size for size in self.family.sizes_for(self.service) if size.name not in self.held_back]
        return [size for size in sizes if self.size in (None, size.name)]

    def ideal_flow(self, size: Size, pressure_pa: float) -> float:
        """Return a size's theoretical flow at rating conditions in Nm³/h, by Eq. 4A or 4B."""
        return self.rules.ideal_flow(self.service, pressure_pa, size.areas[self.service], self.family.units)

    def listed_settings(self) -> list[float | None]:
        """Return the settings that have a curve of their own; None stands for any setting."""
        return [None]

    def table_pressures(self, setting_pa: float | None, curve_pressures: Sequence[float]) -> Sequence[float]:
        """Return the pressures of a curve from which a table of capacities takes its rows."""
        return curve_pressures

    def flow(self, size: Size, setting_pa: float | None, pressure_pa: float) -> float:
        """Return the rated flow in Nm³/h: the method's, less the family's margin."""
        return self.flow_before_margin(size, setting_pa, pressure_pa) * (1 - self.family.margin)

    @abstractmethod
    def rated_by(self, size: Size, setting_pa: float | None = None) -> RatedBy:
        """Return whether a size's capacity rests on its own test, on other sizes or on a calculation."""

    @abstractmethod
    def set_range(self) -> tuple[float, float]:
        """Return the lowest and highest setting that the rating speaks for."""

    @abstractmethod
    def curve_pressures(self, size: Size, setting_pa: float | None, display: Display) -> list[float]:
        """Return rising pressures that span the rated range, or raise RefusedError if there is none."""

    @abstractmethod
    def flow_before_margin(self, size: Size, setting_pa: float | None, pressure_pa: float) -> float:
        """Return the method's flow in Nm³/h, at a pressure inside the span of `curve_pressures`."""
