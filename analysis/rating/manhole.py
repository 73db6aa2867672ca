"""Rating a manhole cover by calculation (4.6.1.2.3)."""

from dataclasses import dataclass

from analysis.core.checks import Check, at_least
from analysis.core.curve import RatedBy
from analysis.core.nozzle import Service
from analysis.core.pipe_size import bore_area
from analysis.rating.family import Family, Size
from analysis.rating.full_lift import FullLiftRating
from analysis.rating.rules import Rules, share

_WIDEST_BORE = 1.1  # times the nominal size: no pipe's bore is wider


@dataclass(frozen=True)
class ManholeRating(FullLiftRating):
    def rated_by(self, size: Size, setting_pa: float | None = None) -> RatedBy:
        return "calculation"

    def pressure_range(self) -> tuple[float, float]:
        return self.design.low, self.design.high

    def flow_before_margin(self, size: Size, setting_pa: float | None, pressure_pa: float) -> float:
        """Rated capacity = the manhole's K × theoretical flow, with nothing further taken off (4.6.1.2.3)."""
        return self.rules.manhole_k * self.ideal_flow(size, pressure_pa)


def largest_area(inlet_m: float) -> float:
    """Return the most flow area in m² that an inlet can have. A calculated rating has no test to catch a wrong one."""
    return bore_area(_WIDEST_BORE * inlet_m)


def rate_manhole(family: Family, rules: Rules, service: Service, size: Size) -> ManholeRating:
    """Rate one size. Policy: a full lift at less overpressure than Appendix C.2 gives as usual needs evidence."""
    design = family.designs[service]
    declared = f"Full lift is declared at {share(design.overpressure)} overpressure"
    usual = "Appendix C.2 gives 70 to 100 % as usual"
    if at_least(design.overpressure, rules.manhole_overpressure):
        check = Check("lift", "pass", family.clause, f"{declared}; {usual}.")
    elif design.evidence:
        check = Check("lift", "pass", family.clause, f"{declared}, on this evidence: {design.evidence}")
    else:
        remedy = f"Name the measurement in full_lift_evidence, or declare at least {share(rules.manhole_overpressure)}."
        check = Check("lift", "incomplete", family.clause, f"{declared}, and {usual}. {remedy}")
    return ManholeRating(family, rules, service, size.name, checks=(check,), points=())
