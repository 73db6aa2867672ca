"""The steps, assumptions and warnings that lead from a tank to its requirement."""

from dataclasses import dataclass, field

from analysis.core.display import Display
from analysis.core.units import Dimension


@dataclass(frozen=True)
class Step:
    """One line of a calculation. `value` is in SI if it has a `dimension`, and otherwise in `unit`."""

    label: str
    clause: str
    value: float
    dimension: Dimension | None = None
    unit: str = ""

    def shown(self, display: Display) -> tuple[float, str]:
        """Return the value in a person's units, and that unit's symbol."""
        if self.dimension is None:
            return self.value, self.unit
        return display.value(self.value, self.dimension), display.symbol(self.dimension)


@dataclass
class Worksheet:
    """What a calculation writes down as it goes, so that an engineer can check it."""

    steps: list[Step] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def step(self, label: str, clause: str, value: float, dimension: Dimension | None = None, unit: str = "") -> float:
        """Write down a step, and return its value."""
        self.steps.append(Step(label, clause, value, dimension, unit))
        return value

    def flow(self, label: str, clause: str, nm3h: float) -> float:
        """Write down a flow of air, and return it."""
        return self.step(label, clause, nm3h, "gas flow")

    def assume(self, sentence: str) -> None:
        """Write down, once, what is assumed in place of a missing key."""
        if sentence not in self.assumptions:
            self.assumptions.append(sentence)

    def assume_in_favor(self, sentence: str, remedy: str) -> None:
        """Write down, once, an assumption that lowers a requirement, and warn of it."""
        if sentence not in self.assumptions:
            self.assumptions.append(sentence)
            self.warn(f"{sentence.removesuffix('.')}, by a default that lowers the requirement. {remedy}")

    def warn(self, sentence: str) -> None:
        """Write down something that the engineer should review."""
        self.warnings.append(sentence)
