import pytest

from analysis.rating.rate import rate_family
from tests.vents import PRINTED, RULES_1_0, area, family, ideal_nm3h, message, point, statuses

LIFT = {1.1: 0.2, 1.2: 0.3, 1.5: 0.45, 2.0: 0.6}


def vent(service="pressure", overpressure=1.0):
    return family("flow-curve", (4,), 500, 2000, overpressure, service, kind="weight-loaded")


def device(serial="W1", setting=500, lift=LIFT, scale=1.0, **more):
    return [
        point(serial, 4, setting * m, k * scale, setting=setting, barometer=90_000, **more) for m, k in lift.items()
    ]


def flow(result, setting, pressure, service="pressure"):
    return result.capacity(service, result.family.sizes[0], setting, pressure).flow


def rated(k, pressure):
    return k * ideal_nm3h("pressure", pressure, area(4))


def test_flows_are_corrected_to_rating_conditions_and_joined_by_straight_lines():
    result = rate_family(vent(), device())
    assert result.verdict == "pass"
    assert flow(result, 500, 750) == pytest.approx(rated(0.45, 750), rel=1e-6)
    assert flow(result, 500, 875) == pytest.approx((rated(0.45, 750) + rated(0.6, 1000)) / 2, rel=1e-6)


def test_under_rules_1_0_nothing_is_extrapolated_in_pressure_or_in_setting():
    result = rate_family(vent(), device(), rules=RULES_1_0)
    assert [flow(result, *at) for at in ((500, 549), (500, 1001), (502, 800), (498, 800))] == [None] * 4
    assert "test a device set at 2,000 Pa" in result.warnings[0]


def test_of_several_devices_the_lowest_counts_at_each_pressure():
    result = rate_family(vent(), device() + device("W2", lift={1.1: 0.1, 2.0: 0.7}))
    assert flow(result, 500, 550) == pytest.approx(rated(0.1, 550), rel=1e-6)
    assert flow(result, 500, 1000) == pytest.approx(rated(0.6, 1000), rel=1e-6)


def test_a_weaker_device_counts_where_it_just_misses_a_step():
    result = rate_family(vent(), device() + device("W2", lift={1.1: 0.1, 1.98: 0.3}))
    assert flow(result, 500, 1000) == pytest.approx(rated(0.3, 990), rel=1e-6)


def test_of_two_readings_at_one_pressure_the_lower_counts():
    result = rate_family(vent(), device() + device(scale=0.99))
    assert flow(result, 500, 750) == pytest.approx(rated(0.45 * 0.99, 750), rel=1e-6)


def test_under_rules_1_0_flow_is_linear_in_set_pressure_at_equal_overpressure():
    points = device() + device("W2", 2000, {1.2: 0.3, 1.5: 0.4, 3: 0.6}) + device("W3", 4000)
    result = rate_family(vent(), points, rules=RULES_1_0)
    expected = (2 * rated(0.45, 750) + rated(0.4, 3000)) / 3
    assert flow(result, 1000, 1500) == pytest.approx(expected, rel=1e-6)
    assert (flow(result, 1000, 1150), flow(result, 1000, 2100)) == (None, None)
    assert all("margin" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("points", "overpressure", "status"),
    [
        (device(lift={1.1: 0.2, 1.229: 0.3, 1.463: 0.45, 2: 0.6}), 1, "pass"),
        (device(lift={1.1: 0.2, 1.231: 0.3, 1.5: 0.45, 2: 0.6}), 1, "incomplete"),
        (device(lift={1.1: 0.2, 1.2: 0.3, 1.462: 0.45, 2: 0.6}), 1, "incomplete"),
        (device(), 0.8, "incomplete"),
        (device(setting=524), 1, "pass"),
        (device(setting=526), 1, "incomplete"),
        (device(setting=474), 1, "incomplete"),
        (device()[:2] + device("W2")[2:], 1, "incomplete"),
        (device()[1:], 1, "incomplete"),
        ([], 1, "incomplete"),
    ],
)
def test_one_device_must_cover_every_step_at_the_lowest_setting(points, overpressure, status):
    assert statuses(rate_family(vent(overpressure=overpressure), points))["coverage"] == status


def test_vacuum_needs_two_steps():
    points = device(lift={1.5: 0.4, 2: 0.6}, service="vacuum")
    assert rate_family(vent("vacuum"), points).verdict == "pass"
    assert "1.5 × set (750 Pa)" in message(rate_family(vent("vacuum"), points[1:]), "coverage")
    assert rate_family(vent("vacuum"), points[:1]).verdict == "incomplete"


@pytest.mark.parametrize(("falls", "status"), [((0.981,), "pass"), ((0.979,), "fail"), ((0.985, 0.97), "fail")])
def test_flow_may_not_fall_by_more_than_two_percent(falls, status):
    more = {2.5 + i: share * rated(0.6, 1000) / rated(1, 500 * (2.5 + i)) for i, share in enumerate(falls)}
    assert statuses(rate_family(vent(), device(lift=LIFT | more)))["rising"] == status


def test_a_flow_curve_must_be_plausible_too():
    assert statuses(rate_family(vent(), device(scale=2)))["plausible"] == "fail"


def test_a_point_below_the_setting_is_left_out():
    result = rate_family(vent(), device(lift={0.9: 0.01} | LIFT))
    assert flow(result, 500, 500) is None and result.ratings[0].points[0].left_out == "below the set pressure"


def test_a_manhole_gets_half_the_theoretical_flow_inside_its_design_range():
    result = rate_family(family("manhole", (20,), overpressure=1, kind="manhole"), [])
    assert flow(result, None, 9000) == pytest.approx(0.5 * ideal_nm3h("pressure", 9000, area(20)), rel=PRINTED)
    assert (flow(result, None, 1990), flow(result, None, 18_010), flow(result, 5000, 9000)) == (None, None, None)
    assert result.warnings == ()


@pytest.mark.parametrize(
    ("overpressure", "evidence", "verdict"),
    [(0.7, None, "pass"), (0.69, None, "incomplete"), (0.1, "Report 12", "pass")],
)
def test_a_quick_manhole_needs_evidence(overpressure, evidence, verdict):
    result = rate_family(family("manhole", (12,), overpressure=overpressure, kind="manhole", evidence=evidence), [])
    assert result.verdict == verdict
    assert any("29 CFR" in warning for warning in result.warnings) == (verdict == "pass")
