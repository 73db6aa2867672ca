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
    """The checks that stand, the registered nozzles, and the certificates that wait for a decision.

    Those `in_doubt` have no flag: they date from when a passed check ended a doubt at every flow.
    """

    checks: list[RigCheck]
    nozzles: list[Nozzle]
    flagged: list[Flagged]
    in_doubt: list[Flagged]

    @property
    def rigs(self) -> list[str]:
        """Each rig's name, as its first check spells it."""
        return sorted({of_rig(self.checks, check.rig)[0].rig for check in self.checks})

    @property
    def warnings(self) -> list[str]:
        drift = [warning for rig in self.rigs for warning in drift_warnings(of_rig(self.checks, rig))]
        doubted = [
            f"{certificate.number} ({certificate.model}) rests on runs in doubt by today's rule. Withdraw or uphold it."
            for certificate in self.in_doubt
        ]
        return [*doubted, *drift]
