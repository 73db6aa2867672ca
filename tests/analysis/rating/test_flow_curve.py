"""Which devices, settings and steps count in a measured flow curve (4.6.1.2.2)."""

import pytest

from analysis.rating.marking import Duty, mark
from analysis.rating.rate import rate_family
from analysis.rating.rules import CURRENT
from tests.vents import RULES_1_0, area, family, ideal_nm3h, point, statuses

LIFT = {1.1: 0.2, 1.2: 0.3, 1.5: 0.45, 2.0: 0.6}
# What is left of a flow at 1.5 × set, 2.5 % lower on the straight line to zero at the setting. Rules 1.0 left it all.
BELOW_A_FIRST_POINT = pytest.mark.parametrize(("rules", "share"), [(CURRENT, 0.4625 / 0.5), (RULES_1_0, 1)])


def device(serial="W1", setting=500, lift=LIFT, **more):
    return [point(serial, 4, setting * multiple, k, setting=setting, **more) for multiple, k in lift.items()]


def rate(points, service="pressure", overpressure=1.0, rules=CURRENT):
    vents = family("flow-curve", (4,), 500, 2000, overpressure, service, kind="weight-loaded")
    return rate_family(vents, points, rules=rules)


def flow(result, setting, pressure):
    return result.capacity("pressure", result.family.sizes[0], setting, pressure).flow


def measured(k, pressure, share=1):
    return pytest.approx(share * k * ideal_nm3h("pressure", pressure, area(4)), rel=1e-6)


@pytest.mark.parametrize(
    ("service", "steps"), [("pressure", (1.1, 1.2, 1.5, 2.0, 3.0)), ("vacuum", (1.5, 2.0, 3.0))], ids=str
)
@pytest.mark.parametrize(
    ("miss", "status"), [(0.974, "incomplete"), (0.976, "pass"), (1.024, "pass"), (1.026, "incomplete")]
)
def test_each_step_and_full_lift_must_be_hit_within_two_and_a_half_percent(service, steps, miss, status):
    for missed in steps:
        lift = {step * (miss if step == missed else 1): 0.5 for step in steps}
        assert statuses(rate(device(lift=lift, service=service), service, 2.0))["coverage"] == status, missed


def test_no_points_is_incomplete_on_every_check():
    assert set(statuses(rate([])).values()) == {"incomplete"}


@pytest.mark.parametrize(("rules", "share"), [(CURRENT, 0.1 / 0.12), (RULES_1_0, 1)])
def test_a_weaker_device_counts_where_it_was_measured_just_above_a_step(rules, share):
    result = rate(device() + device("W2", lift={1.12: 0.1, 2.0: 0.3}), rules=rules)
    assert flow(result, 500, 550) == measured(0.1, 560, share)


def test_a_device_is_not_extrapolated_far_above_its_last_point():
    result = rate(device() + device("W2", lift={1.1: 0.1, 1.2: 0.15}))
    assert (flow(result, 500, 600), flow(result, 500, 1000)) == (measured(0.15, 600), measured(0.6, 1000))


@BELOW_A_FIRST_POINT
def test_no_capacity_is_above_what_a_weaker_device_passed_at_a_higher_pressure(rules, share):
    result = rate(device() + device("W2", lift={1.5: 0.2, 2.0: 0.3}), rules=rules)
    assert [flow(result, 500, pressure) for pressure in (600, 700)] == [measured(0.2, 750, share)] * 2
    assert (flow(result, 500, 550), flow(result, 500, 750)) == (measured(0.2, 550), measured(0.2, 750))


def test_a_weaker_device_still_counts_where_a_stronger_one_reaches_beyond_their_last_step():
    strong = device(lift={1.1: 0.2, 1.2: 0.3, 1.5: 0.45, 2.02: 0.6})
    result = rate(strong + device("W2", lift={1.1: 0.2, 1.99: 0.5}))
    assert result.curve("pressure", result.family.sizes[0], 500).flows[-1] == measured(0.5, 995)


def test_a_weaker_device_at_full_lift_keeps_its_k_where_only_a_stronger_one_was_measured():
    result = rate(device(lift=LIFT | {3.0: 0.62}) + device("W2", lift={1.1: 0.2, 2.0: 0.5}))
    assert (flow(result, 500, 1500), flow(result, 500, 1530)) == (measured(0.5, 1500), measured(0.5, 1500))


def test_a_gap_gets_the_flow_just_before_it_and_not_that_of_a_device_that_ended_earlier():
    result = rate(device() + device("W2", lift={1.1: 0.1, 1.2: 0.15}) + device("W3", lift={3.0: 0.7}))
    assert flow(result, 500, 1200) == measured(0.6, 1000)


def test_between_two_devices_ranges_the_flow_does_not_rise():
    result = rate(device() + device("W2", lift={3.0: 0.7, 4.0: 0.7}))
    assert flow(result, 500, 1400) == measured(0.6, 1000)


@pytest.mark.parametrize("setting", [500.2, 499.8])
def test_one_setting_typed_in_two_units_is_one_setting_and_its_weaker_device_counts(setting):
    result = rate(device() + device("W2", setting, {m: k / 2 for m, k in LIFT.items()}))
    for asked in (500, setting):
        assert flow(result, asked, 1.5 * asked) == pytest.approx(0.225 * ideal_nm3h("pressure", 750, area(4)), rel=2e-3)


def test_under_rules_1_0_a_setting_is_joined_to_its_nearest_tested_neighbors():
    ks = {500: 0.8, 1000: 0.4, 1500: 0.3, 2000: 0.8}
    result = rate([p for s, k in ks.items() for p in device(f"W{s}", s, dict.fromkeys(LIFT, k))], rules=RULES_1_0)
    at = {s: k * ideal_nm3h("pressure", 1.5 * s, area(4)) for s, k in ks.items()}
    assert [flow(result, s, 1.5 * s) for s in ks] == pytest.approx(list(at.values()), rel=1e-6)
    assert flow(result, 1100, 1650) == pytest.approx(0.8 * at[1000] + 0.2 * at[1500], rel=1e-6)


@pytest.mark.parametrize("rules", [CURRENT, RULES_1_0])
def test_a_tested_setting_keeps_its_whole_range_beside_a_shorter_neighbor(rules):
    result = rate(device() + device("W2", 1000, {1.5: 0.4, 2.0: 0.58, 3.0: 0.6}) + device("W3", 2000), rules=rules)
    assert (flow(result, 1000, 3000), flow(result, 2000, 2200)) == (measured(0.6, 3000), measured(0.2, 2200))


@pytest.mark.parametrize(("highest", "warned"), [(1890, True), (1910, False)])
def test_settings_that_stop_short_of_the_design_range_are_warned_of(highest, warned):
    vents = family("flow-curve", (4,), 500, 2000, 1.0, kind="weight-loaded", margin=0.05)
    assert bool(rate_family(vents, device() + device("W2", highest)).warnings) == warned


@pytest.mark.parametrize(("k", "failed"), [(0.6, []), (0.3, [1500]), (1.01, [1500])])
def test_the_point_that_falls_or_beats_an_ideal_nozzle_is_the_one_marked(k, failed):
    rating = rate(device(lift=LIFT | {3: k}) + device("W2", lift={2: 1.2}, excluded="leak")).ratings[0]
    assert [p.point.pressure for p in rating.points if p.failed] == failed
    assert rating.verdict == ("fail" if failed else "pass")


def test_a_plate_at_part_lift_gives_the_flow_measured_there():
    marking = mark(rate(device()), "4 in", {"pressure": Duty("5 mbarg", "6 mbarg")})
    assert marking.services["pressure"].flow == measured(0.3, 600)


@BELOW_A_FIRST_POINT
def test_a_weaker_device_with_one_point_holds_the_curve_down_up_to_that_point(rules, share):
    result = rate(device() + device("W2", lift={1.5: 0.2}), rules=rules)
    assert (flow(result, 500, 600), flow(result, 500, 750)) == (measured(0.2, 750, share), measured(0.2, 750))


def test_a_gap_below_a_device_with_one_point_gets_the_last_flow_before_the_gap():
    result = rate(device() + device("W2", lift={3.0: 0.7}))
    assert flow(result, 500, 1200) == measured(0.6, 1000)


@pytest.mark.parametrize(("setting", "rated"), [(499.48, False), (499.52, True), (500.48, True), (500.52, False)])
def test_under_rules_1_0_a_tested_setting_stands_for_those_within_a_thousandth_of_it(setting, rated):
    assert bool(flow(rate(device(), rules=RULES_1_0), setting, 750)) == rated
