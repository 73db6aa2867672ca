"""A rating reaches 2.5 % beyond its end points, and a margin comes off every capacity."""

import math
from dataclasses import replace

import pytest

from analysis.core.errors import RefusedError
from analysis.rating.catalog import catalog_curves
from analysis.rating.marking import Duty, mark
from analysis.rating.rate import rate_family
from tests.vents import LIFT, PRINTED, RULES_1_0, area, family, ideal_nm3h, nine, pallet, pallets, point, rated_k

RISING_K = [0.60 + 0.005 * step for step in range(9)]


def flow(result, setting, pressure):
    return result.capacity("pressure", result.family.size("4 in"), setting, pressure).flow


def ideal(pressure):
    return ideal_nm3h("pressure", pressure, area(4))


def measured_inside(method, low=1910, high=18_900):
    """Points run from 2 to 18 kPa, and K from 0.60 to 0.64."""
    points = [point(f"S{i}", 4, each.pressure, k) for i, (each, k) in enumerate(zip(nine(), RISING_K, strict=True))]
    if method == "family":
        return family(low=low, high=high), nine(RISING_K)
    return family("individual", (4,), low, high), points


@pytest.mark.parametrize("method", ["family", "individual"])
def test_above_the_last_point_its_flow_is_held_and_below_the_first_its_k_is_kept(method):
    result = rate_family(*measured_inside(method))
    assert flow(result, None, 18_450) == flow(result, None, 18_000) == pytest.approx(0.608 * ideal(18_000), rel=3e-3)
    assert rated_k(result, None, 1950) == pytest.approx(rated_k(result, None, 2000), rel=1e-6)
    assert rated_k(result, None, 1950) == pytest.approx(0.95 * 0.60, rel=3e-3)
    assert (flow(result, None, 1945), flow(result, None, 18_480)) == (None, None)


def test_the_reach_ends_at_the_design_range():
    result = rate_family(*measured_inside("family", low=1980, high=18_200))
    assert [bool(flow(result, None, at)) for at in (1975, 1980, 18_200, 18_210)] == [False, True, True, False]


def test_points_outside_the_design_range_are_rated_and_reach_no_further():
    result = rate_family(*measured_inside("family", low=2050, high=17_500))
    assert [bool(flow(result, None, at)) for at in (1995, 2000, 18_000, 18_010)] == [False, True, True, False]


def test_below_the_first_point_only_a_vent_at_full_lift_is_rated():
    result = rate_family(*measured_inside("family"))
    assert flow(result, 1780, 1960) and flow(result, 1800, 1960) is None  # at full lift from 1,958 and 1,980 Pa
    with pytest.raises(RefusedError) as refusal:
        mark(result, "4 in", {"pressure": Duty("1800 Pa", "1960 Pa")})
    assert refusal.value.kind == "not-rated"


def test_rules_1_0_reach_no_further_than_the_points():
    result = rate_family(*measured_inside("family"), rules=RULES_1_0)
    assert (flow(result, None, 1990), flow(result, None, 18_010)) == (None, None)


def test_a_manhole_reaches_no_further_than_its_design_range():
    result = rate_family(family("manhole", (4,), overpressure=1, kind="manhole"), [])
    assert (flow(result, None, 1990), flow(result, None, 18_010)) == (None, None)


def test_a_flow_curve_holds_its_last_flow():
    result = rate_family(pallets(), pallet())
    assert [flow(result, 500, at) for at in (1010, 1025)] == pytest.approx([0.6 * ideal(1000)] * 2)
    assert flow(result, 500, 1027) is None


def test_below_its_first_point_a_flow_curve_follows_the_line_to_zero_at_the_setting():
    result = rate_family(pallets(), pallet())
    assert [flow(result, 500, at) / (0.2 * ideal(550)) for at in (545, 536.25)] == pytest.approx([0.9, 0.725])
    assert flow(result, 500, 536) is None


def test_a_first_point_close_to_the_setting_gives_no_capacity_of_zero_or_less():
    result = rate_family(pallets(), pallet(lift={1.01: 0.02} | LIFT))
    assert min(result.curve("pressure", result.family.sizes[0], 500).flows) > 0
    assert (flow(result, 500, 495), flow(result, 500, 500)) == (None, None)


@pytest.mark.parametrize("miss", [0.9751, 1.0249])
def test_points_that_pass_as_the_steps_give_a_plate_at_each_step(miss):
    result = rate_family(pallets(), pallet(lift={step * miss: k for step, k in LIFT.items()}))
    assert result.verdict == "pass" and all(flow(result, 500, 500 * step) for step in LIFT)


@pytest.mark.parametrize(
    ("vents", "points", "k"),
    [
        (family(), nine(), 0.95 * 0.6),
        (family("individual", (4,)), [point(f"S{at}", 4, at) for at in (2000, 7000, 13_000, 18_000)], 0.95 * 0.6),
        (pallets(), pallet(500) + pallet(8000), 0.6),
        (family("manhole", (4,), overpressure=1, kind="manhole"), [], 0.5),
    ],
    ids=["family", "individual", "flow-curve", "manhole"],
)
def test_a_margin_comes_off_tables_plates_and_catalogs_and_leaves_the_checks(vents, points, k):
    plain, result = rate_family(vents, points), rate_family(replace(vents, margin=0.08), points)
    expected = 0.92 * k * ideal(6000)
    assert flow(result, 3000, 6000) == pytest.approx(expected, rel=PRINTED)
    marked = mark(result, "4 in", {"pressure": Duty("30 mbarg", "60 mbarg")}).services["pressure"]
    assert marked.marked_capacity == 10 * math.floor(expected / 10)
    for curve, without in zip(catalog_curves(result), catalog_curves(plain), strict=True):
        assert curve.flows == pytest.approx([0.92 * each for each in without.flows], rel=0.01)
    assert result.ratings[0].checks == plain.ratings[0].checks


def test_only_a_flow_curve_is_warned_of_having_no_margin():
    points = pallet(500) + pallet(8000)
    (warning,) = rate_family(pallets(), points).warnings
    assert "margin" in warning
    assert rate_family(pallets(margin=0.01), points).warnings == rate_family(family(), nine()).warnings == ()
