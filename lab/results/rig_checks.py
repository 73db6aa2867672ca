"""What storing and listing rig checks give."""

from dataclasses import dataclass

from analysis.rig.reference import Nozzle, RigCheck, drift_warnings, of_rig


@dataclass(frozen=True)
class Flagged:
    """A certificate that rests on runs in doubt, with the serial numbers of its plates."""

    number: str
    model: str
    serials: list[str]


@dataclass(frozen=True)
class CheckOutcome:
    check: RigCheck
    is_new: bool
    models_in_doubt: list[str]
    flagged: list[Flagged]
    warnings: list[str]


@dataclass(frozen=True)
class RigOverview:
    """The checks that stand, the registered nozzles, and the certificates that wait for a decision."""

    checks: list[RigCheck]
    nozzles: list[Nozzle]
    flagged: list[Flagged]

    @property
    def rigs(self) -> list[str]:
        """Each rig's name, as its first check spells it."""
        return sorted({of_rig(self.checks, check.rig)[0].rig for check in self.checks})

    @property
    def warnings(self) -> list[str]:
        return [warning for rig in self.rigs for warning in drift_warnings(of_rig(self.checks, rig))]
