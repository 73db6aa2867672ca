"""An upset as the engineer describes it, and the keys that each kind takes."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from analysis.core.nozzle import Service
from analysis.tank.causes import Cause

UpsetKind = Literal["gas-inflow", "tube-rupture", "heat", "hot-feed", "barometer", "condensation", "stated"]


class KindOfUpset(NamedTuple):
    """A kind's title, the keys that it needs and may have, and its cause where only one is possible."""

    title: str
    needed: tuple[str, ...]
    optional: tuple[str, ...] = ()
    cause: Cause | None = None


KINDS: dict[UpsetKind, KindOfUpset] = {
    "gas-inflow": KindOfUpset(
        "Gas flows in: a failed regulator, or blow-through",
        ("supply_pressure",),
        ("cv", "kv", "bore", "xt", "molar_mass", "heat_capacity_ratio", "temperature"),
    ),
    "tube-rupture": KindOfUpset(
        "A steam or gas coil breaks",
        ("supply_pressure", "bore", "temperature"),
        ("molar_mass", "heat_capacity_ratio"),
        "coil-failure",
    ),
    "heat": KindOfUpset("Heat boils the liquid: a runaway heater, or lost cooling", ("heat",)),
    "hot-feed": KindOfUpset("A hot feed flashes", ("feed", "heat_capacity", "temperature"), (), "feed-temperature"),
    "barometer": KindOfUpset("The barometer rises or falls", ("rate",), (), "barometer"),
    "condensation": KindOfUpset("Steam condenses after a steam-out", ("heat_flux",), ("area",), "steam-out"),
    "stated": KindOfUpset("A flow that you state", ("flow",), ("service", "molar_mass", "temperature")),
}


class StatedFlow(NamedTuple):
    """A flow in kg/h if it `is_mass`, and otherwise in Nm³/h of air."""

    value: float
    is_mass: bool


@dataclass(frozen=True)
class Upset:
    """Quantities are in SI (Pa, m, m², K, W, W/m², J/kg·K), with `feed` in kg/h and `rate` in Pa/h.

    `supply_pressure` is gauge. The upsets of one `group` happen together.
    """

    name: str
    kind: UpsetKind
    cause: Cause | None = None
    group: str | None = None
    supply_pressure: float | None = None
    cv: float | None = None
    kv: float | None = None
    bore: float | None = None
    xt: float | None = None
    molar_mass: float | None = None
    heat_capacity_ratio: float | None = None
    temperature: float | None = None
    heat: float | None = None
    feed: float | None = None
    heat_capacity: float | None = None
    rate: float | None = None
    heat_flux: float | None = None
    area: float | None = None
    flow: StatedFlow | None = None
    service: Service | None = None

    @property
    def known_cause(self) -> Cause | None:
        """The cause that it names, or else the only one that its kind can have."""
        return self.cause or KINDS[self.kind].cause
