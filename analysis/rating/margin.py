"""How much of a rating's margin is left after what is known to be uncertain about its test."""

from collections.abc import Sequence
from dataclasses import dataclass

from analysis.core.display import listed
from analysis.core.nozzle import Service
from analysis.rating.coefficient import CoefficientRating
from analysis.rating.measured import RatedPoint
from analysis.rating.rating import Rating

_NOTHING = 1e-9  # a rounding residue is no margin


@dataclass(frozen=True)
class MarginLeft:
    """One tested size on one service. All are fractions of the measured flow, and None where they are not known.

    `margin` is all that the method and the family take off. `uncertainty` is the expanded one of its least certain
    point. `rig_bias` is how high its rig reads at these flows. `covered` says that passed rig checks vouch for every
    one of its points, and is None where the checks are not at hand.
    """

    service: Service
    size: str
    margin: float
    uncertainty: float | None
    rig_bias: float | None
    covered: bool | None

    @property
    def left(self) -> float:
        """Left = margin − uncertainty − bias. Policy: a low bias earns nothing, and an unknown counts as 0."""
        return self.margin - (self.uncertainty or 0) - max(self.rig_bias or 0, 0)

    @property
    def is_upper_bound(self) -> bool:
        """Whether something is unknown, so that less than `left` may be left."""
        return self.uncertainty is None or self.rig_bias is None or not self.covered

    @property
    def is_margin_only(self) -> bool:
        """Whether neither its uncertainty nor its rig's bias is known."""
        return self.uncertainty is None and self.rig_bias is None


def used_points(ratings: Sequence[Rating]) -> dict[tuple[Service, str], list[RatedPoint]]:
    """Return the points that the ratings use, for each service and size that has any."""
    by_size = {
        (rating.service, size.name): [rated for rated in rating.points if rated.used and rated.point.size == size.name]
        for rating in ratings
        for size in rating.sizes
    }
    return {key: points for key, points in by_size.items() if points}


def margins_of(ratings: Sequence[Rating]) -> tuple[MarginLeft, ...]:
    """Return the margin and the uncertainty of each tested size and service, as fractions.

    Margin = 1 − derating × (1 − the family's margin), where only the methods by coefficient have a derating (4.6.1.2).
    Policy: a size's uncertainty is its least certain point's, and is not known unless every point's is.
    """
    margins = []
    for rating in ratings:
        derating = rating.rules.derating if isinstance(rating, CoefficientRating) else 1.0
        margin = 1 - derating * (1 - rating.family.margin)
        for (service, size), points in used_points([rating]).items():
            known = [rated.uncertainty for rated in points if rated.uncertainty is not None]
            uncertainty = max(known) if len(known) == len(points) else None
            margins.append(MarginLeft(service, size, margin, uncertainty, rig_bias=None, covered=None))
    return tuple(margins)


def margin_warnings(margins: Sequence[MarginLeft]) -> list[str]:
    """Warn of the sizes whose known uncertainty and bias use up their margin. Policy: that turns no verdict."""
    used_up = [margin for margin in margins if not margin.is_margin_only and margin.left < _NOTHING]
    if not used_up:
        return []
    names = listed(f"{margin.size} on {margin.service}" for margin in used_up)
    shortfall = abs(min(margin.left for margin in used_up))
    return [
        f"No margin is left for {names}: what is known of the uncertainty and the rig's bias exceeds it by up to "
        f"{100 * shortfall:.1f} %, so a capacity may be above the true flow. Raise the family's margin, or test on a "
        "better rig."
    ]
