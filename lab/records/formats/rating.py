"""A rating, as a certificate freezes it: with its fit or its devices' curves, which give every plate."""

from typing import Annotated, Literal, Self

from pydantic import Field

from analysis.core.checks import Check
from analysis.core.curve import RatedBy
from analysis.core.display import Display
from analysis.core.nozzle import Service
from analysis.core.point import Sweep
from analysis.core.units import System
from analysis.rating.coefficient import CoefficientRating
from analysis.rating.device_curve import DeviceCurve, Extrapolation, OtherSize
from analysis.rating.family import Family
from analysis.rating.fit import Fit
from analysis.rating.flow_curve import FlowCurveRating
from analysis.rating.manhole import ManholeRating
from analysis.rating.margin import MarginLeft
from analysis.rating.measured import RatedPoint
from analysis.rating.rating import Rating
from analysis.rating.result import Capacity, FamilyRating
from analysis.rating.rules import Rules
from lab.records.formats.base import Keys, Part, StoredCheck
from lab.records.formats.family import StoredDescription
from lab.records.formats.rules import StoredRules
from lab.records.formats.run import StoredPoint


class StoredRatedPoint(Part):
    point: StoredPoint
    theoretical_flow: float
    k: float
    left_out: str | None
    k_fit: float | None
    failed: bool
    budget: tuple[tuple[str, float], ...]
    sweep: Sweep

    @classmethod
    def of(cls, rated: RatedPoint) -> Self:
        return cls(
            point=StoredPoint.of(rated.point),
            theoretical_flow=rated.theoretical_flow,
            k=rated.k,
            left_out=rated.left_out,
            k_fit=rated.k_fit,
            failed=rated.failed,
            budget=rated.budget,
            sweep=rated.sweep,
        )

    def value(self) -> RatedPoint:
        return RatedPoint(
            point=self.point.value(),
            theoretical_flow=self.theoretical_flow,
            k=self.k,
            left_out=self.left_out,
            k_fit=self.k_fit,
            failed=self.failed,
            budget=self.budget,
            sweep=self.sweep,
        )


class StoredFit(Part):
    coefficients: tuple[float, ...]
    ratios: tuple[float, float]
    pressures: tuple[float, float]
    highest_k: float

    @classmethod
    def of(cls, fit: Fit) -> Self:
        return cls(coefficients=fit.coefficients, ratios=fit.ratios, pressures=fit.pressures, highest_k=fit.highest_k)

    def value(self) -> Fit:
        return Fit(
            coefficients=self.coefficients, ratios=self.ratios, pressures=self.pressures, highest_k=self.highest_k
        )


class StoredDeviceCurve(Part):
    serial: str
    setting: float
    multiples: tuple[float, ...]
    flows: tuple[float, ...]

    @classmethod
    def of(cls, device: DeviceCurve) -> Self:
        return cls(serial=device.serial, setting=device.setting, multiples=device.multiples, flows=device.flows)

    def value(self) -> DeviceCurve:
        return DeviceCurve(serial=self.serial, setting=self.setting, multiples=self.multiples, flows=self.flows)


class StoredOtherSize(Part):
    size: str
    lower: tuple[StoredDeviceCurve, ...]
    higher: tuple[StoredDeviceCurve, ...]

    @classmethod
    def of(cls, other: OtherSize) -> Self:
        lower, higher = tuple(map(StoredDeviceCurve.of, other.lower)), tuple(map(StoredDeviceCurve.of, other.higher))
        return cls(size=other.size, lower=lower, higher=higher)

    def value(self) -> OtherSize:
        lower, higher = (
            tuple(map(StoredDeviceCurve.value, self.lower)),
            tuple(map(StoredDeviceCurve.value, self.higher)),
        )
        return OtherSize(size=self.size, lower=lower, higher=higher)


class StoredExtrapolation(Part):
    setting: float
    others: tuple[StoredOtherSize, ...]

    @classmethod
    def of(cls, extrapolation: Extrapolation) -> Self:
        return cls(setting=extrapolation.setting, others=tuple(map(StoredOtherSize.of, extrapolation.others)))

    def value(self) -> Extrapolation:
        return Extrapolation(setting=self.setting, others=tuple(map(StoredOtherSize.value, self.others)))


class StoredMargin(Part):
    service: Service
    size: str
    margin: float
    uncertainty: float | None
    rig_bias: float | None
    covered: bool | None

    @classmethod
    def of(cls, margin: MarginLeft) -> Self:
        return cls(
            service=margin.service,
            size=margin.size,
            margin=margin.margin,
            uncertainty=margin.uncertainty,
            rig_bias=margin.rig_bias,
            covered=margin.covered,
        )

    def value(self) -> MarginLeft:
        return MarginLeft(
            service=self.service,
            size=self.size,
            margin=self.margin,
            uncertainty=self.uncertainty,
            rig_bias=self.rig_bias,
            covered=self.covered,
        )


class StoredCapacity(Part):
    service: Service
    size: str
    set_pressure: float | None
    pressure: float
    flow: float | None
    rated_by: RatedBy | None
    reason: str | None

    @classmethod
    def of(cls, capacity: Capacity) -> Self:
        return cls(
            service=capacity.service,
            size=capacity.size,
            set_pressure=capacity.set_pressure,
            pressure=capacity.pressure,
            flow=capacity.flow,
            rated_by=capacity.rated_by,
            reason=capacity.reason,
        )

    def value(self) -> Capacity:
        return Capacity(
            service=self.service,
            size=self.size,
            set_pressure=self.set_pressure,
            pressure=self.pressure,
            flow=self.flow,
            rated_by=self.rated_by,
            reason=self.reason,
        )


class StoredDisplay(Part):
    system: System
    pressure_unit: str | None

    @classmethod
    def of(cls, display: Display) -> Self:
        return cls(system=display.system, pressure_unit=display.pressure_unit)

    def value(self) -> Display:
        return Display(system=self.system, pressure_unit=self.pressure_unit)


class _StoredRating(Part):
    service: Service
    size: str | None
    checks: tuple[StoredCheck, ...]
    points: tuple[StoredRatedPoint, ...]

    def shared_values(self) -> tuple[Service, str | None, tuple[Check, ...], tuple[RatedPoint, ...]]:
        checks = tuple(map(StoredCheck.value, self.checks))
        return self.service, self.size, checks, tuple(map(StoredRatedPoint.value, self.points))


class StoredCoefficientRating(_StoredRating):
    kind: Literal["coefficient"]
    fit: StoredFit | None

    def value(self, family: Family, rules: Rules) -> Rating:
        return CoefficientRating(family, rules, *self.shared_values(), fit=self.fit.value() if self.fit else None)


class StoredFlowCurveRating(_StoredRating):
    kind: Literal["flow-curve"]
    devices: tuple[StoredDeviceCurve, ...]
    extrapolations: tuple[StoredExtrapolation, ...]

    def value(self, family: Family, rules: Rules) -> Rating:
        devices = tuple(map(StoredDeviceCurve.value, self.devices))
        extrapolations = tuple(map(StoredExtrapolation.value, self.extrapolations))
        return FlowCurveRating(family, rules, *self.shared_values(), devices=devices, extrapolations=extrapolations)


class StoredManholeRating(_StoredRating):
    kind: Literal["manhole"]

    def value(self, family: Family, rules: Rules) -> Rating:
        return ManholeRating(family, rules, *self.shared_values())


StoredRating = Annotated[
    StoredCoefficientRating | StoredFlowCurveRating | StoredManholeRating, Field(discriminator="kind")
]


def _stored_rating(rating: Rating) -> StoredRating:
    shared: Keys = {
        "service": rating.service,
        "size": rating.size,
        "checks": tuple(map(StoredCheck.of, rating.checks)),
        "points": tuple(map(StoredRatedPoint.of, rating.points)),
    }
    if isinstance(rating, CoefficientRating):
        fit = StoredFit.of(rating.fit) if rating.fit else None
        return StoredCoefficientRating(kind="coefficient", fit=fit, **shared)
    if isinstance(rating, FlowCurveRating):
        devices = tuple(map(StoredDeviceCurve.of, rating.devices))
        extrapolations = tuple(map(StoredExtrapolation.of, rating.extrapolations))
        return StoredFlowCurveRating(kind="flow-curve", devices=devices, extrapolations=extrapolations, **shared)
    assert isinstance(rating, ManholeRating)
    return StoredManholeRating(kind="manhole", **shared)


class StoredFamilyRating(Part):
    family: StoredDescription
    rules: StoredRules
    ratings: tuple[StoredRating, ...]
    warnings: tuple[str, ...]
    display: StoredDisplay
    margins: tuple[StoredMargin, ...]

    @classmethod
    def of(cls, result: FamilyRating) -> Self:
        return cls(
            family=StoredDescription.of(result.family),
            rules=StoredRules.of(result.rules),
            ratings=tuple(map(_stored_rating, result.ratings)),
            warnings=result.warnings,
            display=StoredDisplay.of(result.display),
            margins=tuple(map(StoredMargin.of, result.margins)),
        )

    def value(self) -> FamilyRating:
        family, rules = self.family.value(), self.rules.value()
        return FamilyRating(
            family=family,
            rules=rules,
            ratings=tuple(rating.value(family, rules) for rating in self.ratings),
            warnings=self.warnings,
            display=self.display.value(),
            margins=tuple(map(StoredMargin.value, self.margins)),
        )
