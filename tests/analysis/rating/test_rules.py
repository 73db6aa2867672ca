"""Every number in the rules decides a result, in each place where it applies, and no copy of it does."""

import math
from dataclasses import fields, replace

import pytest

from analysis.rating.catalog import catalog_curves
from analysis.rating.marking import Duty, mark
from analysis.rating.plan import plan_tests
from analysis.rating.rate import rate_family
from analysis.rating.rules import CURRENT, Rules
from tests.vents import ATMOSPHERE, INCH, PRINTED, SIXTY_F, area, family, ideal_nm3h, nine, point, statuses

STEPS = {1.1: 0.2, 1.2: 0.3, 1.5: 0.45, 2.0: 0.6}


def device(serial="W1", setting=500, steps=STEPS, service="pressure"):
    return [point(serial, 4, setting * multiple, k, service, setting) for multiple, k in steps.items()]


def flow_curve(points, service="pressure", margin=0.0):
    return family("flow-curve", (4,), 500, 2000, 1.0, service, kind="weight-loaded", margin=margin), points


def manhole(overpressure=1.0):
    return family("manhole", (4,), overpressure=overpressure, kind="manhole"), []


def status(check_id):
    return lambda result: statuses(result)[check_id]


def is_rated(size, setting, pressure):
    return lambda result: bool(result.capacity("pressure", result.family.size(size), setting, pressure).flow)


def failed_points(result):
    return sum(rated.failed for rated in result.ratings[0].points)


def used_points(result):
    return sum(rated.used for rated in result.ratings[0].points)


def warnings(result):
    return len(result.warnings)


def degree(result):
    return len(result.ratings[0].fit.coefficients) - 1


def curve_points(result):
    return len(result.curves(result.ratings[0])[0].pressures)


def settings(result):
    return len(result.ratings[0].listed_settings())


def planned(result):
    return len(plan_tests(result))


def plate(result):
    return mark(result, "4 in", {"pressure": Duty("30 mbarg", "60 mbarg")})


def plate_warnings(result):
    return len(plate(result).warnings)


def k_at(setting, pressure):
    def rated_k(result):
        flow = result.capacity("pressure", result.family.size("4 in"), setting, pressure).flow
        return round(flow / ideal_nm3h("pressure", pressure, area(4)), 2)

    return rated_k


SOUND = family(), nine()
SCATTERED = family(fit_degree=0), nine([0.6] * 4 + [0.645] + [0.6] * 4)  # one K is 6.6 % above the mean
ABOVE_IDEAL = family(), nine([1.05] * 9)
CURVE_ABOVE_IDEAL = flow_curve(device(steps=STEPS | {2.0: 1.05}))
FALLING = flow_curve(device(steps=STEPS | {2.5: 0.51}))  # 0.51 × √2.5 is 5 % less than 0.6 × √2
TWO_SIZES = family(), [each for each in nine() if each.size != "4 in"]
THREE_DEVICES = family("individual", (2,)), [point(f"S{gauge}", 2, gauge) for gauge in (2000, 10_000, 18_000)]
EARLY_POINT = family(), [*nine(), point("X", 2, 5000, setting=5000 / 1.09)]
LATE_POINTS = family(), [replace(each, set_pressure=each.set_pressure / 1.04) for each in nine()]
CLOSE_PRESSURES = family(), [*nine()[:3], point("S3", 2, 2060), *nine()[4:]]
WIDE_GAP = family(), [point(f"S{gauge}", 2, gauge) for gauge in (2000, 13_000, 18_000)]
OVERSIZED = replace(family(sizes=(8,)).sizes[0], areas={"pressure": 1.15 * area(8)})
OUT_OF_PROPORTION = replace(family(), sizes=(*family().sizes, OVERSIZED)), nine()
MISSED_STEP = flow_curve(device(steps={1.1: 0.2, 1.2: 0.3, 1.56: 0.45, 2.0: 0.6}))
WEAKER_SHORT_OF_A_STEP = flow_curve(device() + device("W2", steps={1.1: 0.1, 1.92: 0.3}))
VACUUM_CURVE = flow_curve(device(service="vacuum"), "vacuum")
TWO_SETTINGS = flow_curve(device() + device("W2", 2000))
WEAKER_AT_THE_TOP = flow_curve(device() + device("W2", 2000, STEPS | {2.0: 0.52}))
COMING_DOWN = flow_curve([replace(each, file="run.csv") for each in device(steps=STEPS | {1.92: 0.6})])
ONE_SIZE_SHOWS = (
    family("flow-curve", (2, 4), 500, 2000, 1.0, kind="weight-loaded", extrapolate=True),
    device() + [point("S", 2, at * step, k, setting=at) for at in (500, 2000) for step, k in STEPS.items()],
)

# A rule, another value for it, a family with its points, what is observed, and that by each of the two values.
DECISIONS = [
    ("highest_k", 1.1, ABOVE_IDEAL, status("plausible"), "fail", "pass"),
    ("highest_k", 1.1, ABOVE_IDEAL, failed_points, 9, 0),
    ("highest_k", 1.1, CURVE_ABOVE_IDEAL, status("plausible"), "fail", "pass"),
    ("highest_k", 1.1, CURVE_ABOVE_IDEAL, failed_points, 1, 0),
    ("largest_size_to_test_m", 3 * INCH, manhole(), warnings, 1, 0),
    ("largest_size_to_test_m", 3 * INCH, manhole(), plate_warnings, 1, 0),
    ("band", 0.08, SCATTERED, status("band"), "fail", "pass"),
    ("band", 0.08, SCATTERED, failed_points, 1, 0),
    ("family_sizes", 2, TWO_SIZES, status("devices"), "incomplete", "pass"),
    ("family_devices", 2, (family(), nine()[:6]), status("devices"), "incomplete", "pass"),
    ("family_devices", 2, WIDE_GAP, status("spread"), "incomplete", "pass"),
    ("individual_devices", 3, THREE_DEVICES, status("devices"), "incomplete", "pass"),
    ("full_lift_tolerance", 0.02, EARLY_POINT, used_points, 9, 10),
    ("lift_proof", 0.05, LATE_POINTS, status("lift"), "incomplete", "pass"),
    ("different_pressures", 0.02, CLOSE_PRESSURES, status("devices"), "incomplete", "pass"),
    ("different_pressures", 4, SOUND, degree, 2, 1),
    ("range_reach", 0.1, (family(low=1850), nine()), status("range"), "incomplete", "pass"),
    ("range_reach", 0.1, (family(high=19_500), nine()), status("range"), "incomplete", "pass"),
    ("range_reach", 0.1, (family(high=17_000), nine()), warnings, 1, 0),
    ("widest_gap", 1.5, WIDE_GAP, status("spread"), "incomplete", "pass"),
    ("spare_points", 8, SOUND, degree, 2, 1),
    ("similarity", 0.2, OUT_OF_PROPORTION, is_rated("8 in", None, 5000), False, True),
    ("curve_points", 9, SOUND, curve_points, 33, 9),
    ("pressure_steps", (1.1, 1.2), MISSED_STEP, status("coverage"), "incomplete", "pass"),
    ("vacuum_steps", (1.5, 1.75), VACUUM_CURVE, status("coverage"), "pass", "incomplete"),
    ("step_tolerance", 0.05, MISSED_STEP, status("coverage"), "incomplete", "pass"),
    ("step_tolerance", 0.05, WEAKER_SHORT_OF_A_STEP, k_at(500, 1000), 0.6, 0.3),
    ("end_reach", 0.05, WEAKER_SHORT_OF_A_STEP, k_at(500, 1000), 0.6, 0.29),
    ("setting_tolerance", 0.1, flow_curve(device(setting=540)), status("coverage"), "incomplete", "pass"),
    ("setting_tolerance", 0.1, flow_curve(device() + device("W2", 1850), margin=0.05), warnings, 1, 0),
    ("setting_tolerance", 0.1, flow_curve(device()), is_rated("4 in", 540, 750), False, True),
    ("same_setting", 0.01, flow_curve(device()), is_rated("4 in", 497, 750), False, True),
    ("same_setting", 0.01, flow_curve(device() + device("W2", 503)), settings, 2, 1),
    ("allowed_fall", 0.08, FALLING, status("rising"), "fail", "pass"),
    ("end_reach", 0.05, flow_curve(device()), is_rated("4 in", 500, 1040), False, True),
    ("end_reach", 0.05, flow_curve(device()), is_rated("4 in", 500, 530), False, True),
    ("end_reach", 0.05, (family(high=18_900), nine()), is_rated("4 in", None, 18_700), False, True),
    ("closing_drop", 0.05, COMING_DOWN, used_points, 4, 5),
    ("full_lift_share", 0.8, flow_curve(device(steps=STEPS | {3.0: 0.7})), status("lift"), "incomplete", "pass"),
    # A straight line gives (2 × √1 + √4) / 3 of the flow at 500 Pa, where the vent passes √2 of it: 0.6 × 0.943.
    ("between_settings", "straight line", TWO_SETTINGS, k_at(1000, 2000), 0.6, 0.57),
    ("settings_agree", 0.2, WEAKER_AT_THE_TOP, planned, 12, 8),
    ("sizes_to_extrapolate", 1, ONE_SIZE_SHOWS, is_rated("4 in", 2000, 4000), False, True),
    ("manhole_overpressure", 0.5, manhole(0.6), status("lift"), "incomplete", "pass"),
]

# A rule, another value for it, a family with its points, a setting and a tank pressure in Pa, and the K that is rated.
FLOWS = [
    ("derating", 0.98, SOUND, 5000, 6000, 0.98 * 0.6),
    ("manhole_k", 0.6, manhole(), 3000, 6000, 0.6),
]
for condition in (("rating_temperature_k", 320), ("rating_atmosphere_pa", 80_000)):
    FLOWS.append((*condition, SOUND, 5000, 6000, 0.95 * 0.6))
    FLOWS.append((*condition, flow_curve(device()), 500, 750, 0.45))
    FLOWS.append((*condition, manhole(), 3000, 6000, 0.5))


def test_every_number_of_the_rules_is_tried():
    tried = {rule for rule, *_ in DECISIONS + FLOWS} | {"capacity_figures"}
    assert tried == {field.name for field in fields(Rules)} - {"name"}


@pytest.mark.parametrize(("rule", "value", "tested", "observe", "before", "after"), DECISIONS)
def test_a_changed_rule_changes_the_decision(rule, value, tested, observe, before, after):
    assert observe(rate_family(*tested)) == before
    assert observe(rate_family(*tested, rules=replace(CURRENT, **{rule: value}))) == after


@pytest.mark.parametrize(("rule", "value", "tested", "setting", "relieving", "k"), FLOWS)
def test_a_changed_rule_changes_the_flow_on_a_plate(rule, value, tested, setting, relieving, k):
    result = rate_family(*tested, rules=replace(CURRENT, **{rule: value}))
    marking = mark(result, "4 in", {"pressure": Duty(f"{setting} Pa", f"{relieving} Pa")})
    temperature = value if rule == "rating_temperature_k" else SIXTY_F
    barometer = value if rule == "rating_atmosphere_pa" else ATMOSPHERE
    expected = k * ideal_nm3h("pressure", relieving, area(4), temperature, barometer)
    assert marking.services["pressure"].flow == pytest.approx(expected, rel=PRINTED)


@pytest.mark.parametrize(("figures", "last_place"), [(3, 10), (2, 100)])
def test_plates_and_catalogs_are_rounded_down_to_the_rules_figures(figures, last_place):
    def rounded_down(pressure):
        return last_place * math.floor(0.57 * ideal_nm3h("pressure", pressure, area(4)) / last_place)

    result = rate_family(*SOUND, rules=replace(CURRENT, capacity_figures=figures))
    assert plate(result).services["pressure"].marked_capacity == rounded_down(6000)
    assert dict(plate(result).rows)["Capacity, pressure"] == f"{rounded_down(6000):,} Nm³/h"
    curve = next(curve for curve in catalog_curves(result) if curve.size == "4 in")
    assert curve.flows[-1] == pytest.approx(rounded_down(18_000))
