"""What the self-test gives."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Reproduction:
    """`tolerance` is a fraction of the published value: it allows for the rounding in the source."""

    quantity: str
    source: str
    published: float
    computed: float
    tolerance: float

    @property
    def passed(self) -> bool:
        return math.isclose(self.computed, self.published, rel_tol=self.tolerance)


@dataclass(frozen=True)
class SelfTest:
    """`software` names the versions and the platform that were tested."""

    software: str
    values: list[Reproduction]

    @property
    def passed(self) -> bool:
        return all(value.passed for value in self.values)
