"""Rating by coefficient of discharge: the `family` (4.6.1.2) and `individual` (4.6.1.2.1) methods."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from analysis.core.checks import Check, at_least, within
from analysis.core.curve import RatedBy
from analysis.core.display import Display, listed
from analysis.core.errors import RefusedError
from analysis.core.nozzle import Service, absolute_pressures, rating_flow
from analysis.rating.family import Family, Size
from analysis.rating.fit import Fit, fit_curve
from analysis.rating.full_lift import FullLiftRating
from analysis.rating.matrix import Matrix
from analysis.rating.measured import RatedPoint, check_plausible

BAND = 0.05
DERATING = 0.95
FULL_LIFT_TOLERANCE = 0.005
SIMILARITY = 0.10


@dataclass(frozen=True)
class CoefficientRating(FullLiftRating):
    fit: Fit | None

    def rated_by(self, size: Size) -> RatedBy:
        return "test" if any(p.used and p.point.size == size.name for p in self.points) else "similarity"

    def pressure_range(self, family: Family) -> tuple[float, float]:
        assert self.fit
        return self.fit.pressures

    def knots(self, family: Family, size: Size, setting: float | None, display: Display) -> list[float]:
        self._require_similar(family, size)
        return super().knots(family, size, setting, display)

    def rated_k(self, pressure: float) -> float:
        assert self.fit
        p1, p2 = absolute_pressures(self.service, pressure)
        return self.fit.rated_k(p2 / p1)

    def flow(self, family: Family, size: Size, setting: float | None, pressure: float) -> float:
        """Rated capacity = 0.95 × K × theoretical flow."""
        ideal = rating_flow(self.service, pressure, size.areas[self.service], family.units)
        return DERATING * self.rated_k(pressure) * ideal

    def _require_similar(self, family: Family, size: Size) -> None:
        def proportion(other: Size) -> float:
            return other.areas[self.service] / other.inlet**2

        tested = [proportion(s) for s in family.sizes_for(self.service) if self.rated_by(s) == "test"]
        if not within(proportion(size), (1 - SIMILARITY) * min(tested), (1 + SIMILARITY) * max(tested)):
            raise RefusedError(
                f"{size.name} was not tested, and its {self.service} area / inlet size² is "
                f"{proportion(size):.3f}, more than {100 * SIMILARITY:g} % outside the tested sizes' "
                f"{min(tested):.3f} to {max(tested):.3f}. Correct its area, or test it."
            )


def rate_by_coefficient(
    family: Family, service: Service, size: Size | None, points: Sequence[RatedPoint], display: Display
) -> CoefficientRating:
    """Fit and check one curve: of one size, or of them all."""
    plausible = check_plausible([p for p in points if p.used], family.clause, display)
    points = [replace(p, left_out=p.left_out or _part_lift(family, p, display)) for p in points]
    used = [p for p in points if p.used]
    fit = None
    if used:
        ratios, pressures = [p.point.pressure_ratio for p in used], [p.point.pressure for p in used]
        fit = fit_curve(ratios, [p.k for p in used], pressures, family.fit_degree)
        points = [replace(p, k_fit=fit.k(p.point.pressure_ratio)) if p.used else p for p in points]
        points = [replace(p, failed=p.used and (p.k > 1 or _outside_band(p))) for p in points]
    sizes = [size] if size else family.sizes_for(service)
    matrix = Matrix(family, service, sizes, [p.point for p in used], display)
    checks = (*matrix.checks(), _check_band(points, family.clause, display), plausible)
    return CoefficientRating(service, size.name if size else None, checks, tuple(points), fit)


def _part_lift(family: Family, rated: RatedPoint, display: Display) -> str | None:
    point = rated.point
    if family.kind == "open" or point.set_pressure is None:
        return None
    full_lift = family.designs[point.service].full_lift(point.set_pressure)
    if at_least(point.pressure, full_lift * (1 - FULL_LIFT_TOLERANCE)):
        return None
    return f"below full lift, which is at {display.pressure(full_lift)}"


def _outside_band(point: RatedPoint) -> bool:
    return point.deviation is not None and abs(point.deviation) > BAND


def _check_band(points: Sequence[RatedPoint], clause: str, display: Display) -> Check:
    fitted = sorted((p for p in points if p.used), key=lambda p: -abs(p.deviation or 0))
    if not fitted:
        return Check("band", "incomplete", clause, "There is no point at full lift to fit.")

    def offset(p: RatedPoint) -> str:
        deviation = 100 * (p.deviation or 0)
        decimals = 4 if abs(abs(deviation) - 100 * BAND) < 0.01 else 2
        return f"{p.point.describe(display)}, {deviation:+.{decimals}f} %"

    if outside := [p for p in fitted if _outside_band(p)]:
        return Check(
            "band",
            "fail",
            clause,
            f"Outside ±5 % of the curve: {listed(map(offset, outside), most=5)}. Inspect the device and the run, "
            "and test again. Only a person may exclude a point, with a reason.",
        )
    return Check("band", "pass", clause, f"Every K is within ±5 % of the curve. Farthest: {offset(fitted[0])}.")
