"""The runs that a failed rig check puts in doubt. See `reference.POLICIES`."""

from collections.abc import Sequence
from dataclasses import dataclass

from analysis.core.nozzle import Service
from analysis.core.point import serial_key
from analysis.rig.reference import RigCheck, first_of_each, of_rig


@dataclass(frozen=True)
class Doubt:
    """A failed check, between the passed ones on either side of it. Either may be lacking."""

    failed: RigCheck
    before: RigCheck | None
    after: RigCheck | None

    def covers(self, rig: str | None, date: str | None, stored: str) -> bool:
        """Return whether a run is in doubt. `stored` is the ISO date on which it was stored.

        Policy: the days of both passed checks are in doubt. So is a run that names no rig, and one with no date
        unless it was stored before the doubt began.
        """
        if rig and serial_key(rig) != serial_key(self.failed.rig):
            return False
        if self.before and (date or stored) < self.before.date:
            return False
        return not (date and self.after and date > self.after.date)

    @property
    def period(self) -> str:
        start = self.before.date if self.before else "its first run"
        end = self.after.date if self.after else "now"
        return f"from {start} to {end}"


def doubts(checks: Sequence[RigCheck]) -> list[Doubt]:
    """Return a doubt for each failed check. It ends, on either side, where every service that failed has passed."""
    found = []
    for failed in checks:
        if failed.passed:
            continue
        services = [service for service in failed.deviations if failed.fails(service)]
        in_order = of_rig(checks, failed.rig)
        position = in_order.index(failed)
        earlier, later = in_order[:position], in_order[position + 1 :]
        found.append(Doubt(failed, _clearing(earlier[::-1], services), _clearing(later, services)))
    return found


def _clearing(nearest_first: Sequence[RigCheck], services: Sequence[Service]) -> RigCheck | None:
    """Return the check by which every one of the services has passed."""
    passes = first_of_each([check for check in nearest_first if check.passed], services)
    return list(passes.values())[-1] if len(passes) == len(services) else None
