"""Rating a whole family by its method, and reading capacities and rated curves from the result."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from analysis.core.checks import Status, at_least, verdict, within
from analysis.core.curve import Origin, RatedBy, RatedCurve
from analysis.core.display import Display, counted, listed, round_down, round_up
from analysis.core.errors import RefusedError
from analysis.core.nozzle import Service
from analysis.core.point import Point
from analysis.core.units import INCH
from analysis.rating.coefficient import CoefficientRating, rate_by_coefficient
from analysis.rating.family import Family, Size
from analysis.rating.flow_curve import FlowCurveRating, rate_by_flow_curve
from analysis.rating.manhole import ManholeRating, rate_manhole
from analysis.rating.matrix import RANGE_REACH
from analysis.rating.measured import RatedPoint, measure_k
from analysis.rating.rating import Rating

MethodRating = CoefficientRating | FlowCurveRating | ManholeRating
LARGEST_SIZE_TO_TEST = 12 * INCH  # 29 CFR 1910.106(b)(2)(v)
_TABLE_ROWS = 8


@dataclass(frozen=True)
class Capacity:
    """The rated flow of one size at one pressure, or the reason why there is none."""

    service: Service
    size: str
    set_pressure: float | None
    pressure: float
    flow: float | None
    rated_by: RatedBy | None
    reason: str | None = None


@dataclass(frozen=True)
class FamilyRating:
    family: Family
    ratings: tuple[MethodRating, ...]
    warnings: tuple[str, ...]
    display: Display

    @property
    def verdict(self) -> Status:
        return verdict(rating.verdict for rating in self.ratings)

    @property
    def open_checks(self) -> list[str]:
        """One sentence for each check that has not passed."""
        return [
            f"{rating.title}, {check.id}: {check.message}"
            for rating in self.ratings
            for check in rating.checks
            if check.status != "pass"
        ]

    def sizes(self, rating: Rating) -> list[Size]:
        return [s for s in self.family.sizes_for(rating.service) if rating.size in (None, s.name)]

    def rating(self, service: Service, size: Size) -> MethodRating:
        for rating in self.ratings:
            if rating.service == service and size in self.sizes(rating):
                return rating
        raise RefusedError(f"{self.family.model} {size.name} has no {service} rating. Leave that service out.")

    def curve(
        self,
        service: Service,
        size: Size,
        setting: float | None = None,
        through: Sequence[float] = (),
        origin: Origin = "draft",
    ) -> RatedCurve:
        """Return a rated curve, exact at the pressures in `through`, or raise RefusedError."""
        family, rating = self.family, self.rating(service, size)
        if rating.verdict != "pass":
            state = "failed" if rating.verdict == "fail" else "is incomplete"
            raise RefusedError(f"The {service} rating {state}, so it gives no capacity.")
        knots = rating.knots(family, size, setting, self.display)
        pressures = tuple(sorted({*knots, *(p for p in through if knots[0] < p < knots[-1])}))
        flows = tuple(rating.flow(family, size, setting, pressure) for pressure in pressures)
        return RatedCurve(
            family.manufacturer, family.model, family.kind, size.name, size.inlet, service, setting,
            pressures, flows, origin, rating.rated_by(size),
        )  # fmt: skip

    def curves(self, rating: Rating) -> list[RatedCurve]:
        """Return the curve of each size and tested setting that is rated."""
        found = []
        for size in self.sizes(rating):
            for setting in rating.tested_settings():
                with suppress(RefusedError):
                    found.append(self.curve(rating.service, size, setting))
        return found

    def capacity(self, service: Service, size: Size, setting: float | None, pressure: float) -> Capacity:
        try:
            curve = self.curve(service, size, setting, [pressure])
        except RefusedError as refusal:
            return Capacity(service, size.name, setting, pressure, None, None, str(refusal))
        flow, show = curve.flow_at(pressure), self.display.pressure
        reason = None
        if flow is None:
            reason = (
                f"{show(pressure)} is outside the rated range, "
                f"{show(curve.pressures[0])} to {show(curve.pressures[-1])}."
            )
        return Capacity(service, size.name, setting, pressure, flow, curve.rated_by, reason)

    def capacities(self, rating: Rating, at: Sequence[float] = ()) -> list[Capacity]:
        """Return each size's capacity at the given pressures, or else at round ones over the rated range."""
        curves = self.curves(rating)
        return [
            self.capacity(rating.service, size, setting, pressure)
            for size in self.sizes(rating)
            for setting in rating.tested_settings()
            for pressure in at or self._table_pressures([c for c in curves if c.set_pressure == setting])
        ]

    def _table_pressures(self, curves: Sequence[RatedCurve]) -> list[float]:
        if not curves:
            return []
        unit, knots = self.display.unit("pressure"), list(curves[0].pressures)
        low, high = unit.from_si(knots[0]), unit.from_si(knots[-1])
        if curves[0].set_pressure:
            inner = [float(f"{unit.from_si(p):.3g}") for p in knots[1:-1]]
        else:
            inner = [float(f"{low * (high / low) ** (i / _TABLE_ROWS):.2g}") for i in range(1, _TABLE_ROWS)]
        rounded = {round_up(low * (1 - 1e-6)), *inner, round_down(high * (1 + 1e-6))}
        return [unit.to_si(p) for p in sorted(rounded) if within(p, low, high)] or knots[:1]


def rate_family(family: Family, points: Sequence[Point], display: Display | None = None) -> FamilyRating:
    """Rate each service of a family. `display` sets the units of the messages, and never a result."""
    display = display or family.display
    warnings = []
    if family.method == "manhole" and points:
        points, warnings = [], ['The "manhole" method is a calculation, so the runs are not used.']
    measured = [measure_k(family, point) for point in points]
    measured = [replace(p, point=replace(p.point, size=family.size(p.point.size or "").name)) for p in measured]
    names = [size.name for size in family.sizes]
    measured.sort(key=lambda p: (names.index(p.point.size or ""), p.point.pressure, p.point.device, p.k))
    ratings: list[MethodRating] = []
    for service in family.designs:
        served = [p for p in measured if p.point.service == service]
        if family.method == "family":
            ratings.append(rate_by_coefficient(family, service, None, served, display))
            continue
        for size in family.sizes_for(service):
            own = [p for p in served if p.point.size == size.name]
            if family.method == "individual":
                ratings.append(rate_by_coefficient(family, service, size, own, display))
            elif family.method == "flow-curve":
                ratings.append(rate_by_flow_curve(family, service, size, own, display))
            else:
                ratings.append(rate_manhole(family, service, size))
    result = FamilyRating(family, tuple(ratings), (), display)
    warnings += [*_point_warnings(family, measured, display), *_rating_warnings(result)]
    return replace(result, warnings=tuple(dict.fromkeys(warnings)))


def untested_size_warning(size: Size, rated_by: RatedBy) -> list[str]:
    if rated_by == "test" or not at_least(LARGEST_SIZE_TO_TEST, size.inlet):
        return []
    return [
        f"{size.name} is rated by {rated_by}. 29 CFR 1910.106(b)(2)(v) wants a flow test of each size of 12 in or less."
    ]


def _point_warnings(family: Family, points: Sequence[RatedPoint], display: Display) -> list[str]:
    used = [p.point for p in points if p.used]
    warnings = []
    sizes: dict[str, set[str]] = {}
    for point in used:
        sizes.setdefault(point.device, set()).add(point.size or "")
    if shared := sorted({p.serial or "" for p in used if len(sizes[p.device]) > 1}):
        warnings.append(f"Serial number {listed(shared)} stands in more than one size. Check the runs.")
    if repeats := len(used) - len({(p.device, p.service, p.pressure, p.flow, p.temperature) for p in used}):
        warnings.append(
            f"The runs hold {counted(repeats, 'exact repeat')} of another point, and each weighs in the fit. "
            "Check that no run is there twice."
        )
    if family.method != "flow-curve":
        designs = family.designs
        beyond = [
            point.describe(display)
            for point in used
            if point.pressure > designs[point.service].high * (1 + RANGE_REACH)
        ]
        if beyond:
            warnings.append(f"Tested above the design range: {listed(beyond, most=3)}.")
    return warnings


def _rating_warnings(result: FamilyRating) -> list[str]:
    family, show = result.family, result.display.pressure
    warnings = []
    for rating in (rating for rating in result.ratings if rating.verdict == "pass"):
        for size in result.sizes(rating):
            try:
                curve = result.curve(rating.service, size, rating.tested_settings()[0])
                warnings += untested_size_warning(size, curve.rated_by)
            except RefusedError as refusal:
                warnings.append(str(refusal))
        highest = family.designs[rating.service].high
        if family.method == "flow-curve" and rating.set_range(family)[1] < highest * (1 - RANGE_REACH):
            warnings.append(
                f"{rating.title} is rated only for settings up to {show(rating.set_range(family)[1])}. "
                f"To rate the whole range, test a device set at {show(highest)}."
            )
    return warnings
