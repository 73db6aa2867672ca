"""Rating a manhole cover by calculation (4.6.1.2.3)."""

from dataclasses import dataclass

from analysis.core.checks import Check, at_least
from analysis.core.curve import RatedBy
from analysis.core.nozzle import Service, rating_flow
from analysis.core.pipe_size import bore_area
from analysis.rating.family import Family, Size
from analysis.rating.full_lift import FullLiftRating

MANHOLE_K = 0.5
USUAL_OVERPRESSURE = 0.70  # Appendix C.2: full lift usually takes 70 to 100 %


@dataclass(frozen=True)
class ManholeRating(FullLiftRating):
    def rated_by(self, size: Size) -> RatedBy:
        return "calculation"

    def pressure_range(self, family: Family) -> tuple[float, float]:
        design = family.designs[self.service]
        return design.low, design.high

    def flow(self, family: Family, size: Size, setting: float | None, pressure: float) -> float:
        """Rated capacity = 0.5 × theoretical flow, with no further 5 %."""
        return MANHOLE_K * rating_flow(self.service, pressure, size.areas[self.service], family.units)


def largest_area(inlet: float) -> float:
    """A calculated rating has no test to catch a wrong area. No bore is 10 % above its nominal size."""
    return bore_area(1.1 * inlet)


def rate_manhole(family: Family, service: Service, size: Size) -> ManholeRating:
    design = family.designs[service]
    declared = f"Full lift is declared at {100 * design.overpressure:g} % overpressure"
    if at_least(design.overpressure, USUAL_OVERPRESSURE):
        check = Check("lift", "pass", family.clause, f"{declared}; Appendix C.2 gives 70 to 100 % as usual.")
    elif design.evidence:
        check = Check("lift", "pass", family.clause, f"{declared}, on this evidence: {design.evidence}")
    else:
        message = (
            f"{declared}, and Appendix C.2 gives 70 to 100 % as usual. Name the measurement in "
            "full_lift_evidence, or declare at least 70 %."
        )
        check = Check("lift", "incomplete", family.clause, message)
    return ManholeRating(service, size.name, (check,), ())
