"""How much of a rating's margin is left after what is known to be uncertain about its test."""

from dataclasses import dataclass

from analysis.core.nozzle import Service


@dataclass(frozen=True)
class MarginLeft:
    """One tested size on one service. All are fractions of the measured flow, and None where they are not known.

    `margin` is all that the method and the family take off. `uncertainty` is the expanded one of its least certain
    point. `rig_bias` is how high its rig reads at these flows. `covered` says that passed rig checks vouch for every
    one of its points.
    """

    service: Service
    size: str
    margin: float
    uncertainty: float | None
    rig_bias: float | None
    covered: bool

    @property
    def left(self) -> float:
        """Left = margin − uncertainty − bias. Policy: a low bias earns nothing, and an unknown counts as 0."""
        return self.margin - (self.uncertainty or 0) - max(self.rig_bias or 0, 0)
