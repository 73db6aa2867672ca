"""A family of vents, as its maker describes it."""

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
    """One size: its inlet as marked and in m, and its minimum flow area in m² for each service."""

    name: str
    inlet_name: str
    inlet: float
    areas: dict[Service, float]


@dataclass(frozen=True)
class Family:
    """`pressure_unit` is the one that the maker wrote. `test` holds the facts of 4.6.1.6, by their keys in the file."""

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

    @property
    def clause(self) -> str:
        return CLAUSES[self.method]

    @property
    def display(self) -> Display:
        return Display(self.units, self.pressure_unit)

    def sizes_for(self, service: Service) -> list[Size]:
        """Return the sizes that have a flow area for a service."""
        return [size for size in self.sizes if service in size.areas]

    def size(self, name: str) -> Size:
        """Return the size that `name` spells, or refuse."""
        for size in self.sizes:
            if size.name == name or size_key(size.name) == size_key(name):
                return size
        names = listed((f'"{size.name}"' for size in self.sizes), most=20)
        raise InputError(
            f'{self.model} has no size "{name}". Its sizes are {names}: use one, or add it to the family.',
            kind="unknown",
        )
