"""Ratings, points and markings as JSON. A key, once released, stays."""

from collections.abc import Sequence
from dataclasses import asdict

from analysis.core.point import Point
from analysis.rating.coefficient import CoefficientRating
from analysis.rating.family import EDITION
from analysis.rating.measured import RatedPoint
from analysis.rating.policies import policies
from analysis.rating.rate import FamilyRating, MethodRating
from lab.json_output import Json


def point_json(point: Point) -> Json:
    stretch = point.stretch
    return {
        "serial": point.serial,
        "size": point.size,
        "service": point.service,
        "set_pressure_pa": point.set_pressure,
        "pressure_pa": point.pressure,
        "outlet_pressure_pa": point.outlet_pressure,
        "closing_pressure_pa": point.closing_pressure,
        "barometer_pa": point.barometer,
        "temperature_k": point.temperature,
        "flow_nm3h": point.flow,
        "date": point.date,
        "operator": point.operator,
        "rig": point.rig,
        "stretch": stretch and {
            "start_s": stretch.start,
            "end_s": stretch.end,
            "samples": stretch.samples,
            "pressure_scatter": stretch.pressure_scatter,
            "flow_scatter": stretch.flow_scatter,
        },
    }  # fmt: skip


def _rated_point(rated: RatedPoint) -> Json:
    return {
        "id": rated.point.id,
        "file": rated.point.file,
        **point_json(rated.point),
        "pressure_ratio": rated.point.pressure_ratio,
        "theoretical_flow_nm3h": rated.theoretical_flow,
        "k": rated.k,
        "k_fit": rated.k_fit,
        "deviation": rated.deviation,
        "k_uncertainty": rated.uncertainty and rated.uncertainty * rated.k,
        "budget": [{"input": source, "standard_uncertainty": share * rated.k} for source, share in rated.budget],
        "used": rated.used,
        "reason": rated.left_out,
    }


def _rating(result: FamilyRating, rating: MethodRating, at: Sequence[float]) -> Json:
    fit = rating.fit if isinstance(rating, CoefficientRating) else None
    return {
        "service": rating.service,
        "size": rating.size,
        "verdict": rating.verdict,
        "checks": [asdict(check) for check in rating.checks],
        "fit_coefficients": list(fit.coefficients) if fit else None,
        "points": [_rated_point(point) for point in rating.points],
        "capacities": [
            {
                "size": capacity.size,
                "set_pressure_pa": capacity.set_pressure,
                "pressure_pa": capacity.pressure,
                "flow_nm3h": capacity.flow,
                "rated_by": capacity.rated_by,
                "reason": capacity.reason,
            }
            for capacity in result.capacities(rating, at)
        ],
    }


def rating_json(result: FamilyRating, source: str, at: Sequence[float] = ()) -> Json:
    family = result.family
    return {
        "manufacturer": family.manufacturer,
        "model": family.model,
        "source": source,
        "standard": EDITION,
        "method": family.method,
        "verdict": result.verdict,
        "ratings": [_rating(result, rating, at) for rating in result.ratings],
        "policies": list(policies(family)),
        "warnings": list(result.warnings),
    }
