"""How far each cause of 4.2.5 or 5.2.5 has been considered for a tank."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from analysis.tank.causes import CAUSES, Cause, causes_to_consider, clause_of
from analysis.tank.tank import Tank

CauseStatus = Literal["calculated", "ruled-out", "not-considered"]
NOT_COVERED = ("liquid overfill", "chemical reactions", "two-phase flow", "a broken coil that holds a liquid")


@dataclass(frozen=True)
class ReviewedCause:
    """A cause with the names of the `upsets` that stand for it, or the engineer's `reason` to rule it out."""

    cause: Cause
    title: str
    clause: str
    upsets: tuple[str, ...]
    reason: str | None

    @property
    def status(self) -> CauseStatus:
        if self.upsets:
            return "calculated"
        return "ruled-out" if self.reason else "not-considered"


def review_causes(tank: Tank) -> list[ReviewedCause]:
    """Return each cause that the standard lists for this type of tank, and any other that the engineer names."""
    listed, reasons = causes_to_consider(tank.refrigerated), dict(tank.ruled_out)
    review = []
    for cause, text in CAUSES.items():
        upsets = tuple(upset.name for upset in tank.upsets if upset.known_cause == cause)
        if cause in listed or upsets or cause in reasons:
            clause = clause_of(cause, tank.refrigerated)
            review.append(ReviewedCause(cause, text.title, clause, upsets, reasons.get(cause)))
    return review


def outside_the_study(tanks: Iterable[Tank]) -> list[str]:
    """Return the causes that are `not_considered`, and then what ventlab has no method for."""
    return [*not_considered(tanks), *NOT_COVERED]


def not_considered(tanks: Iterable[Tank]) -> list[str]:
    """Return, with its clause, each cause that one of the tanks has neither an upset for nor ruled out."""
    # The tanks of a farm mostly have the same review, so each different one is made once.
    different = {(tank.refrigerated, tank.upsets, tank.ruled_out): tank for tank in tanks}
    causes = [cause for tank in different.values() for cause in review_causes(tank) if cause.status == "not-considered"]
    return list(dict.fromkeys(f"{cause.title} ({cause.clause})" for cause in causes))
