"""Families and points with known answers. The nozzle here is worked out from thermodynamics, not from Eq. 4."""

import json
import math

from analysis.core.point import Point
from analysis.rating.family import Design, Family, Size
from analysis.rating.fit import fit_curve
from analysis.rating.measured import RatedPoint
from analysis.rating.rules import CURRENT
from lab.records.formats.rules import NEW_IN_RULES_1_1, RULES_OF_FORMAT_1, StoredRules

ATMOSPHERE, SIXTY_F, INCH = 101_325.0, 288.7056, 0.0254
R_AIR = 8314.462618 / 28.9647
# The printed constants of Eq. 4A and 4B are rounded, and so differ from thermodynamics by up to this.
PRINTED = 1e-3
RULES_1_0 = StoredRules.model_validate_json(json.dumps(RULES_OF_FORMAT_1 | NEW_IN_RULES_1_1)).value()


def ideal_nm3h(service, gauge, area, temperature=SIXTY_F, barometer=ATMOSPHERE):
    """Isentropic flow of air by the energy equation: the throat's density × its velocity × the area."""
    p1, p2 = (barometer + gauge, barometer) if service == "pressure" else (barometer, barometer - gauge)
    p2 = max(p2, 0.528282 * p1)
    throat_temperature = temperature * (p2 / p1) ** (0.4 / 1.4)
    velocity = math.sqrt(2 * 3.5 * R_AIR * (temperature - throat_temperature))
    return 3600 * p2 / (R_AIR * throat_temperature) * velocity * area / (ATMOSPHERE / (R_AIR * 273.15))


def area(inches):
    return math.pi / 4 * (inches * INCH) ** 2


def family(method="family", sizes=(2, 4, 6), low=2000, high=18_000, overpressure=0.1, service="pressure", **more):
    keys = {"kind": "pilot", "units": "metric", "fit_degree": 2 if method == "family" else 1, "pressure_unit": "Pa"}
    return Family(
        manufacturer="Maker",
        model="M-1",
        method=method,
        designs={service: Design(low, high, overpressure, more.pop("evidence", None))},
        sizes=tuple(Size(f"{n} in", f"{n} in", n * INCH, {service: area(n)}) for n in sizes),
        **keys | more,
    )


def point(
    serial, inches, gauge, k=0.6, service="pressure", setting=None, barometer=ATMOSPHERE, temperature=295, **more
):
    flow = k * ideal_nm3h(service, gauge, area(inches), temperature, barometer)
    return Point(service, gauge, barometer, temperature, flow, serial, f"{inches} in", setting or gauge / 1.1, **more)


def nine(ks=(0.6,) * 9, **more):
    """Three devices in each of three sizes, evenly from 2 to 18 kPa."""
    return [point(f"S{i}", (2, 4, 6)[i % 3], 2000 * (i + 1), k, **more) for i, k in enumerate(ks)]


def fit_through(ratios, ks, pressures, degree):
    """Fit given values of K. Each point has the barometer that gives its ratio P2/P1 at its gauge pressure."""
    points = [
        RatedPoint(Point("pressure", gauge, gauge * ratio / (1 - ratio), 295, k), theoretical_flow=1, k=k)
        for ratio, k, gauge in zip(ratios, ks, pressures, strict=True)
    ]
    return fit_curve(points, degree, CURRENT)


def statuses(result, index=0):
    return {check.id: check.status for check in result.ratings[index].checks}


def message(result, check_id, index=0):
    return next(check.message for check in result.ratings[index].checks if check.id == check_id)


LIFT = {1.1: 0.2, 1.2: 0.3, 1.5: 0.45, 2.0: 0.6}  # a pallet's K, by the multiple of its setting


def pallets(sizes=(4,), low=500, high=8000, overpressure=1.0, **more):
    """A weight-loaded family that is rated by its flow curves."""
    return family("flow-curve", sizes, low, high, overpressure, kind="weight-loaded", **more)


def pallet(setting=500, lift=LIFT, scale=1.0, inches=4, serial=None, **more):
    """One device's points, in the order of `lift`, with each K times `scale`."""
    serial = serial or f"W{inches}-{setting:g}"
    return [point(serial, inches, setting * m, scale * k, setting=setting, **more) for m, k in lift.items()]


def rated_k(result, setting, pressure, inches=4, service="pressure"):
    """The rated flow over an ideal nozzle's, or None where there is none."""
    flow = result.capacity(service, result.family.size(f"{inches} in"), setting, pressure).flow
    return flow and flow / ideal_nm3h(service, pressure, area(inches))
