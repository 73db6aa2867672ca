"""A family of vents, as its maker describes it."""

import math
from dataclasses import dataclass, field
from typing import Literal

from analysis.core.curve import Kind
from analysis.core.display import Display, listed
from analysis.core.errors import InputError
from analysis.core.nozzle import AIR, Gas, Service
from analysis.core.pipe_size import size_key
from analysis.core.units import System

Method = Literal["family", "individual", "flow-curve", "manhole"]

EDITION = "API 2000, 5th edition"
CLAUSES: dict[Method, str] = {
    "family": "4.6.1.2",
    "individual": "4.6.1.2.1",
    "flow-curve": "4.6.1.2.2",
    "manhole": "4.6.1.2.3",
}
# What the standard requires of a test, and only the lab can know: by its key in the family file, with its clause.
DECLARATIONS = {
    "ptc_25": ("4.6.1.1", "The facilities, methods, procedures and supervisor meet ASME PTC 25, where it applies"),
    "no_jets": ("4.6.1.3.1", "The test tank is built so that no fast jet strikes the vent"),
    "damped_supply": ("4.6.1.3.2", "Pulsations in the supply are damped"),
    "flat_top": ("4.6.1.4.1", "The vent is near the center of a flat tank top, at least 5 of its diameters across"),
    "square_nipple": (
        "4.6.1.4.2",
        "The vent is on a straight nipple of its own size, 1.5 diameters long, square and flush with the inside of the "
        "tank, with an edge radius of at most 0.031 in (0.80 mm)",
    ),
    "ptc_19_5": ("4.6.1.5.2", "The flow is measured by ASME PTC 19.5"),
}
USUAL_MARGIN = 0.05  # policy: for a new `flow-curve` family, since that method takes nothing off by itself
SAME_DIMENSION = 0.001  # one area or inlet, typed in two units


@dataclass(frozen=True)
class Design:
    """One service of a family. `low` and `high` are flowing pressures in Pa, or settings for `flow-curve`.

    `overpressure` is the fraction above the setting at which the vent is at full lift.
    """

    low: float
    high: float
    overpressure: float = 0.0
    evidence: str | None = None

    @property
    def full_lift_multiple(self) -> float:
        return 1 + self.overpressure

    def full_lift(self, setting_pa: float) -> float:
        """Return the tank pressure in Pa at which a vent with this setting is at full lift."""
        return setting_pa * self.full_lift_multiple


@dataclass(frozen=True)
class Size:
    """One size: its inlet as marked and in m, and its minimum flow area in m² for each service.

    `revision` names its drawing. `set_ranges` are its own lowest and highest settings in Pa, where it has any.
    """

    name: str
    inlet_name: str
    inlet: float
    areas: dict[Service, float]
    revision: str | None = None
    set_ranges: dict[Service, tuple[float, float]] = field(default_factory=dict)


@dataclass(frozen=True)
class Family:
    """`pressure_unit` is the one that the maker wrote. `test` holds the facts of 4.6.1.6, by their keys in the file.

    `declared` says which of the `DECLARATIONS` the lab makes. `margin` is the fraction taken off every capacity.
    """

    manufacturer: str
    model: str
    kind: Kind
    method: Method
    units: System
    designs: dict[Service, Design]
    sizes: tuple[Size, ...]
    fit_degree: int
    pressure_unit: str
    gas: Gas = AIR
    test: dict[str, str] = field(default_factory=dict)
    declared: dict[str, bool] = field(default_factory=dict)
    margin: float = 0.0
    extrapolate: bool = False
    require_rig_checks: bool = False

    @property
    def clause(self) -> str:
        return CLAUSES[self.method]

    @property
    def display(self) -> Display:
        return Display(self.units, self.pressure_unit)

    @property
    def undeclared(self) -> list[str]:
        """The keys of the `DECLARATIONS` that the lab does not make. A calculation needs none."""
        if self.method == "manhole":
            return []
        return [key for key in DECLARATIONS if not self.declared.get(key)]

    def sizes_for(self, service: Service) -> list[Size]:
        """Return the sizes that have a flow area for a service."""
        return [size for size in self.sizes if service in size.areas]

    def set_range(self, service: Service, size: Size) -> tuple[float, float]:
        """Return the lowest and highest setting in Pa that a size of a `flow-curve` family is made for."""
        design = self.designs[service]
        return size.set_ranges.get(service, (design.low, design.high))

    def find_size(self, name: str) -> Size | None:
        """Return the size that `name` spells, if there is one."""
        return next((size for size in self.sizes if size.name == name or size_key(size.name) == size_key(name)), None)

    def size(self, name: str) -> Size:
        """Return the size that `name` spells, or refuse."""
        found = self.find_size(name)
        if found:
            return found
        names = listed((f'"{size.name}"' for size in self.sizes), most=20)
        raise InputError(
            f'{self.model} has no size "{name}". Its sizes are {names}: use one, or add it to the family.',
            kind="unknown",
        )


def design_change(before: Family, after: Family, size_name: str, service: Service) -> str | None:
    """Return what makes a size another design on a service, such as "flow area", or None where it is the same.

    Policy: that is a change of its area, its inlet or its revision, or of the family's kind.
    """
    old, new = before.find_size(size_name), after.find_size(size_name)
    if old is None or new is None or service not in old.areas or service not in new.areas:
        return "flow area"
    if before.kind != after.kind:
        return "kind"
    if not math.isclose(old.areas[service], new.areas[service], rel_tol=SAME_DIMENSION):
        return "flow area"
    if not math.isclose(old.inlet, new.inlet, rel_tol=SAME_DIMENSION):
        return "inlet"
    if (old.revision or "").casefold() != (new.revision or "").casefold():
        return "revision"
    return None
