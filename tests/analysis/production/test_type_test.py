import math
from dataclasses import replace

import pytest

from analysis.core.errors import RefusedError
from analysis.production.traverse import Duct
from analysis.production.type_test import marking, type_test
from analysis.production.valve import BodyTest, ColdSoak, SideReadings, Traverse, Valve
from tests.vents import R_AIR

BODY, SOAK = BodyTest(2e5, 600, 293.15, True), ColdSoak(243.15, 86_400)
BORE = math.pi / 4 * 0.15**2
DUCT = Duct(False, 0.2)
SETTINGS = {"pressure": 665, "vacuum": 295}


def traverse(flow, drop, service="pressure", density=1.2, duct=DUCT):
    """An even flow in m³/h, on a day that gives the duct's air this density."""
    tank = SETTINGS[service] + drop
    barometer = density * R_AIR * 290 - (tank if service == "pressure" else -tank)
    return Traverse(tank, barometer, 290, ((flow / 3600 / duct.width**2,) * 3,) * 9)


def side(service, traverses):
    openings = (SETTINGS[service] - 10,) * 9
    return SideReadings(openings, (0.01,) * 3, (openings,) * 3, tuple(traverses))


PRESSURE = side("pressure", (traverse(1200, 900.5), traverse(400, 100), traverse(800, 400)))
VACUUM = side("vacuum", (traverse(flow, flow / 2 + 0.2, "vacuum") for flow in (300, 450, 600)))
VALVE = Valve(
    manufacturer="Maker",
    product="Breather valve",
    model="GFQ150-B",
    serial="S-1",
    made="2026-03-02",
    mass=18.5,
    dn=150,
    opening_class="B",
    all_weather=True,
    duct=DUCT,
    sides={"pressure": PRESSURE, "vacuum": VACUUM},
    body=BODY,
    cold_soak=SOAK,
)


def on_pressure(duct=DUCT, **readings):
    return type_test(replace(VALVE, duct=duct, sides={"pressure": replace(PRESSURE, **readings), "vacuum": VACUUM}))


def curve(*points):
    return on_pressure(traverses=tuple(traverse(*point) for point in points)).sides["pressure"]


def drop_of(zeta, velocity):
    return velocity * 3600 * BORE, zeta * 1.2 * velocity**2 / 2


def test_the_classes_of_table_1_and_the_flows_of_table_4():
    assert [replace(VALVE, opening_class=letter).setting("pressure") for letter in "ABCDE"] == [
        355,
        665,
        980,
        1375,
        1765,
    ]
    assert VALVE.setting("vacuum") == 295
    table = {50: 150, 80: 300, 100: 500, 150: 1000, 200: 1800, 250: 2800, 300: 4000, 350: 5400}
    for dn, flow in table.items():
        assert [replace(VALVE, dn=dn).rated_flow(service) for service in SETTINGS] == [flow, flow / 2]


def test_the_drop_at_table_4s_flow_lies_on_the_line_between_its_neighbors():
    result = type_test(VALVE)
    assert result.verdict == "pass"
    assert [side.drop_at_rated_flow for side in result.sides.values()] == pytest.approx([650.25, 250.2], rel=1e-5)


def test_the_plate_has_all_of_9_1_with_its_pressures_rounded_up():
    plate = marking(type_test(VALVE))
    assert plate.manufacturer == "Maker"
    assert dict(plate.rows) == {
        "Model": "GFQ150-B",
        "Inlet size": "DN150",
        "Product": "Breather valve",
        "Opening pressure": "+665 Pa, −295 Pa (class B)",
        "Capacity, pressure": "1,000 m³/h at 1,316 Pa",
        "Capacity, vacuum": "500 m³/h at 546 Pa",
        "Mass": "18.5 kg",
        "Made": "2026-03-02",
    }


def test_the_loss_coefficient_of_the_standards_own_example():
    # A.4.3, example 2: a DN250 vent with ζ = 6.5 passes 8.84 m/s at 305 Pa over its opening vacuum.
    flow = 8.84 * 3600 * math.pi / 4 * 0.25**2
    valve = replace(VALVE, dn=250, sides={"vacuum": side("vacuum", [traverse(flow, 305, "vacuum")])})
    assert type_test(valve).sides["vacuum"].points[0].zeta == pytest.approx(6.5, rel=1e-3)


def test_the_stated_loss_coefficient_is_the_highest_from_8_m_s_up():
    assert curve(drop_of(6, 7.99), drop_of(4, 12), drop_of(4.5, 17)).zeta == pytest.approx(4.5, rel=1e-5)
    assert curve(drop_of(6, 8.01), drop_of(4, 12), drop_of(4.5, 17)).zeta == pytest.approx(6, rel=1e-5)


def test_a_round_traverse_is_rated_on_the_lower_of_its_two_means():
    def flows(*rings):
        by_ring = replace(traverse(1, 400), velocities=tuple((v,) * 6 for v in rings))
        (point,) = on_pressure(Duct(True, 0.15), traverses=(by_ring,)).sides["pressure"].points
        assert point.duct_velocity == pytest.approx(12)
        return [flow / 3600 / BORE for flow in (point.plain_flow, point.weighted_flow, point.flow)], point.velocity

    # Three evenly spaced rings have 1, 3 and 5 ninths of the area.
    assert flows(18, 15, 9) == (pytest.approx([14, 12, 12], rel=1e-5), pytest.approx(12, rel=1e-5))
    assert flows(9, 18, 9) == (pytest.approx([12, 12, 12], rel=1e-5), pytest.approx(12, rel=1e-5))
    assert flows(9, 9, 18) == (pytest.approx([12, 14, 12], rel=1e-5), pytest.approx(12, rel=1e-5))


@pytest.mark.parametrize(("ratio", "factor"), [(0.81, 0.81), (1.21, 1.1)])
def test_other_air_is_converted_in_the_way_that_gives_less(ratio, factor):
    (point,) = curve((1000, 600, "pressure", 1.2 * ratio)).points
    assert point.flow == pytest.approx(1000 * factor, rel=1e-5)


@pytest.mark.parametrize(
    ("points", "status"),
    [
        (((400, 100), (800, 400), (1000.1, 600)), "pass"),
        (((400, 100), (800, 400), (999.9, 600)), "incomplete"),
        (((999.9, 600), (1100, 700), (1200, 800)), "pass"),
        (((1000.1, 600), (1100, 700), (1200, 800)), "incomplete"),
        (((800, 400), (1200, 800)), "incomplete"),
        (((400, 100), (800, 400), (1200, 399)), "incomplete"),
        (((400, 100), (1200, 800), (1200, 800)), "incomplete"),
        ((), "incomplete"),
        # By Bernoulli, 1,500 Pa drives air at 50 m/s at the most.
        (((400, 100), (800, 400), (49.9 * 3600 * BORE, 835)), "pass"),
        (((400, 100), (800, 400), (50.1 * 3600 * BORE, 835)), "fail"),
    ],
)
def test_only_a_sound_curve_around_table_4s_flow_gives_a_rating(points, status):
    result = curve(*points)
    assert result.checks[-1].status == status
    assert (result.drop_at_rated_flow is None) == (result.zeta is None) == (status != "pass")


@pytest.mark.parametrize(("share", "verdict"), [(0.901, "pass"), (0.899, "incomplete")])
def test_the_duct_is_as_wide_as_the_valve(share, verdict):
    duct = Duct(False, math.sqrt(share * BORE))
    traverses = tuple(traverse(flow, flow / 2, duct=duct) for flow in (400, 800, 1200))
    assert on_pressure(duct, traverses=traverses).sides["pressure"].checks[-1].status == verdict


@pytest.mark.parametrize(("dn", "status"), [(150, "fail"), (200, "pass")])
def test_the_leak_limit_goes_by_the_valves_size(dn, status):
    valve = replace(VALVE, dn=dn, sides={"pressure": replace(PRESSURE, leaks=(0.3,) * 3)})
    assert type_test(valve).sides["pressure"].checks[1].status == status


def test_a_coarse_traverse_is_incomplete():
    first, *rest = PRESSURE.traverses
    assert on_pressure(traverses=(replace(first, velocities=first.velocities[:8]), *rest)).verdict == "incomplete"


@pytest.mark.parametrize(
    ("readings", "verdict"),
    [
        ({"openings": (666,) * 9}, "fail"),
        ({"leaks": (0.04,) * 3}, "fail"),
        ({"cold_openings": ((655,) * 9, (655,) * 9, (666,) * 9)}, "fail"),
        ({"cold_openings": ((655,) * 9,) * 2}, "incomplete"),
    ],
)
def test_a_valve_that_does_not_pass_on_the_bench_gets_no_plate(readings, verdict):
    result = on_pressure(**readings)
    assert result.verdict == verdict
    with pytest.raises(RefusedError) as raised:
        marking(result)
    assert raised.value.kind == "not-passed"


@pytest.mark.parametrize(
    ("body", "verdict"),
    [
        (None, "incomplete"),
        (replace(BODY, intact=False), "fail"),
        (replace(BODY, intact=False, seconds=60), "fail"),
        (replace(BODY, pressure=199_900), "incomplete"),
        (replace(BODY, seconds=599.5), "incomplete"),
        (replace(BODY, water_temperature=278.1), "incomplete"),
        (replace(BODY, water_temperature=278.15), "pass"),
        (replace(BODY, water_temperature=308.15), "pass"),
        (replace(BODY, water_temperature=308.2), "incomplete"),
    ],
)
def test_the_body_holds_02_mpa_for_ten_minutes(body, verdict):
    assert type_test(replace(VALVE, body=body)).verdict == verdict


@pytest.mark.parametrize(
    ("soak", "verdict"),
    [
        (ColdSoak(240, 90_000), "pass"),
        (ColdSoak(243.2, 86_400), "incomplete"),
        (ColdSoak(243.15, 86_390), "incomplete"),
        (None, "incomplete"),
    ],
)
def test_an_all_weather_valve_is_held_at_minus_30_for_a_day(soak, verdict):
    assert type_test(replace(VALVE, cold_soak=soak)).verdict == verdict


def test_an_ordinary_valve_needs_no_cold_test():
    sides = {service: replace(readings, cold_openings=()) for service, readings in VALVE.sides.items()}
    assert type_test(replace(VALVE, all_weather=False, cold_soak=None, sides=sides)).verdict == "pass"
