from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.core.errors import InputError
from analysis.core.nozzle import Gas
from analysis.rating.family import Size
from analysis.rating.rate import rate_family
from tests.vents import ATMOSPHERE, INCH, PRINTED, area, family, fit_through, ideal_nm3h, message, nine, point, statuses

SCATTER = st.lists(st.floats(0.58, 0.62), min_size=9, max_size=9)


def capacity(result, inches, pressure, service="pressure"):
    return result.capacity(service, result.family.size(f"{inches} in"), None, pressure)


@pytest.mark.parametrize("service", ["pressure", "vacuum"])
def test_a_family_is_rated_at_95_percent_of_k(service):
    result = rate_family(family(service=service), nine(service=service))
    assert statuses(result) == dict.fromkeys(["devices", "lift", "range", "spread", "band", "plausible"], "pass")
    expected = 0.95 * 0.6 * ideal_nm3h(service, 7000, area(4))
    assert capacity(result, 4, 7000, service).flow == pytest.approx(expected, rel=1e-5)
    assert result.warnings == ()


def test_nothing_is_rated_outside_what_was_tested():
    result = rate_family(family(), nine())
    assert [bool(capacity(result, 2, p).flow) for p in (1999, 2000, 18_000, 18_001)] == [False, True, True, False]
    assert "outside the rated range" in capacity(result, 2, 1999).reason
    table = result.capacities(result.ratings[0])
    assert all(row.flow for row in table) and {table[0].pressure, table[-1].pressure} == {2000, 18_000}


def test_the_fit_is_a_spreadsheets_trend_line():
    points = nine([0.60, 0.61, 0.605, 0.62, 0.615, 0.63, 0.62, 0.635, 0.63])
    rating = rate_family(family(), points).ratings[0]
    x = [p.point.pressure / (p.point.pressure + ATMOSPHERE) for p in rating.points]
    trend = np.polyfit(x, [p.k for p in rating.points], 2)
    assert rating.fit.coefficients == pytest.approx(trend[::-1])
    assert [p.deviation for p in rating.points] == pytest.approx(
        [p.k for p in rating.points] / np.polyval(trend, x) - 1
    )


@pytest.mark.parametrize(
    ("pressures", "degree"),
    [([1, 2, 3], 0), ([1, 2, 3, 4], 1), ([1, 2, 3, 4, 5], 2), ([1, 1.04, 1, 2, 2, 2], 1), ([1, 1.01, 1.02, 1.05], 0)],
)
def test_the_degree_is_lowered_until_points_can_contradict_it(pressures, degree):
    ks = [0.6 + 0.01 * i**2 for i in range(len(pressures))]
    assert len(fit_through([1 - p / 100 for p in pressures], ks, pressures, 2).coefficients) == degree + 1


@pytest.mark.parametrize(
    ("deviation", "status"), [(0.0499, "pass"), (0.0501, "fail"), (-0.0499, "pass"), (-0.0501, "fail")]
)
def test_the_band_is_five_percent_unrounded(deviation, status):
    # With a constant fit, k / mean − 1 = deviation where k = 0.6 · 8 (1 + d) / (8 − d).
    odd = 0.6 * 8 * (1 + deviation) / (8 - deviation)
    result = rate_family(family(fit_degree=0), nine([0.6] * 4 + [odd] + [0.6] * 4))
    assert (statuses(result)["band"], result.verdict) == (status, status)
    assert "S4 at 10,000 Pa" in message(result, "band") and f"{100 * deviation:+.2f}" in message(result, "band")
    assert [p.point.serial for p in result.ratings[0].points if p.failed] == (["S4"] if status == "fail" else [])
    assert bool(capacity(result, 2, 5000).flow) == (status == "pass")


@pytest.mark.parametrize(("k", "status"), [(0.998, "pass"), (1.002, "fail")])
def test_a_k_above_one_fails_though_the_band_passes(k, status):
    by_check = statuses(rate_family(family(), nine([k] * 9)))
    assert (by_check["band"], by_check["plausible"]) == ("pass", status)


def test_fail_outranks_incomplete():
    assert rate_family(family(), nine([1.1] * 9)[:5]).verdict == "fail"


def test_no_points_is_incomplete_on_every_check():
    assert set(statuses(rate_family(family(), [])).values()) == {"incomplete"}


@pytest.mark.parametrize("serial", ["S0", "s 0", "S1"])
def test_a_serial_number_counts_once_however_typed_and_in_whichever_size(serial):
    points = nine()
    points[3] = replace(points[3], serial=serial)
    result = rate_family(family(), points)
    assert statuses(result)["devices"] == "incomplete" and "test 1 more" in message(result, "devices")


@pytest.mark.parametrize(("second", "status"), [(2100, "incomplete"), (2102, "pass")])
def test_a_sizes_pressures_must_differ_by_five_percent(second, status):
    points = nine()
    points[3] = point("S3", 2, second)
    assert statuses(rate_family(family(), points))["devices"] == status


def test_further_points_of_a_device_never_undo_the_count():
    extra = [point("S6", 2, 2000), point("S3", 2, 2000), point("S0", 2, 14_000)]
    assert statuses(rate_family(family(), extra + nine()))["devices"] == "pass"


def test_two_sizes_are_no_family():
    result = rate_family(family(sizes=(2, 4)), [p for p in nine() if p.size != "6 in"])
    assert statuses(result)["devices"] == "incomplete" and "individual" in message(result, "devices")


@pytest.mark.parametrize(("multiple", "used"), [(1.1 * 0.9951, True), (1.1 * 0.9949, False)])
def test_only_points_at_full_lift_count(multiple, used):
    result = rate_family(family(), [*nine(), point("X", 2, 5000, 0.3, setting=5000 / multiple)])
    assert next(p.used for p in result.ratings[0].points if p.point.serial == "X") == used
    assert result.verdict == ("fail" if used else "pass")


@pytest.mark.parametrize(("excess", "status"), [(1.024, "pass"), (1.026, "incomplete")])
def test_each_size_must_prove_its_overpressure(excess, status):
    points = [replace(p, set_pressure=p.set_pressure / excess) if p.size == "4 in" else p for p in nine()]
    result = rate_family(family(), points)
    assert statuses(result)["lift"] == status
    assert ("unproven in 4 in" in message(result, "lift")) == (status != "pass")


@pytest.mark.parametrize(
    ("low", "high", "status"),
    [(1906, 18_000, "pass"), (1903, 18_000, "incomplete"), (2000, 18_940, "pass"), (2000, 18_960, "incomplete")],
)
def test_points_must_reach_both_ends_of_the_range(low, high, status):
    assert statuses(rate_family(family(low=low, high=high), nine()))["range"] == status


@pytest.mark.parametrize(
    ("method", "pressures", "status"),
    [
        ("family", (2000, 11_990, 18_000), "pass"),
        ("family", (2000, 12_010, 18_000), "incomplete"),
        ("individual", (2000, 8660, 13_000, 18_000), "pass"),
        ("individual", (2000, 8680, 13_000, 18_000), "incomplete"),
    ],
)
def test_no_gap_may_be_wider_than_the_even_spacing_allows(method, pressures, status):
    result = rate_family(family(method), [point(f"S{p}", 2, p) for p in pressures])
    assert statuses(result)["spread"] == status


def test_the_individual_method_rates_each_size_alone():
    points = [point(f"S{i}", 2, p, 0.7) for i, p in enumerate((2000, 7300, 12_700, 18_000))]
    result = rate_family(family("individual", sizes=(2, 4)), points)
    assert [(r.size, r.verdict) for r in result.ratings] == [("2 in", "pass"), ("4 in", "incomplete")]
    assert capacity(result, 2, 9000).flow == pytest.approx(0.95 * 0.7 * ideal_nm3h("pressure", 9000, area(2)), 1e-5)
    assert result.verdict == "incomplete" and capacity(result, 4, 9000).flow is None
    assert statuses(rate_family(family("individual", sizes=(2,)), points[1:]))["devices"] == "incomplete"


@pytest.mark.parametrize(("factor", "rated"), [(1.099, True), (1.101, False), (0.901, True), (0.899, False)])
def test_an_untested_size_is_rated_only_if_it_is_in_proportion(factor, rated):
    eight = Size("8 in", "8 in", 8 * INCH, {"pressure": factor * area(8)})
    result = rate_family(replace(family(), sizes=(*family().sizes, eight)), nine())
    row = capacity(result, 8, 5000)
    assert (row.rated_by, bool(row.flow)) == ("similarity" if rated else None, rated)
    assert ("29 CFR" if rated else "outside the tested sizes") in result.warnings[0]


@pytest.mark.parametrize("slope", [0.004, -0.004])
def test_a_lab_at_altitude_gets_the_lower_k_outside_its_ratios(slope):
    thin = 80_000
    points = [point(f"S{i}", (2, 4, 6)[i % 3], 2000 * (i + 1), 0.6 + slope * i, barometer=thin) for i in range(9)]
    rating = rate_family(family(fit_degree=1), points).ratings[0]
    line = np.polyfit([p.pressure_ratio for p in points], [0.6 + slope * i for i in range(9)], 1)
    ends = np.polyval(line, [ATMOSPHERE / (ATMOSPHERE + 2000), thin / (thin + 2000)])
    assert rating.rated_k(2000) == pytest.approx(min(*ends, max(0.6, 0.6 + 8 * slope)), rel=PRINTED)
    assert rating.rated_k(2000) <= rating.fit.k(ATMOSPHERE / (ATMOSPHERE + 2000))


def test_k_is_of_the_test_gas_and_the_rating_is_for_air():
    # With the same k, the volume of a gas through a nozzle goes with 1 / sqrt(M).
    heavy = [replace(p, flow=p.flow / 2) for p in nine()]
    result = rate_family(family(gas=Gas("heavy", 4 * 28.9647, 1.4)), heavy)
    assert capacity(result, 2, 5000).flow == pytest.approx(0.57 * ideal_nm3h("pressure", 5000, area(2)), rel=1e-5)


def test_an_excluded_point_is_shown_and_not_used():
    result = rate_family(family(), [*nine(), point("X", 2, 5000, 1.3, excluded="excluded by QA: leak")])
    assert result.verdict == "pass"
    assert [p.left_out for p in result.ratings[0].points if not p.used] == ["excluded by QA: leak"]


@pytest.mark.parametrize(
    ("change", "kind", "field"),
    [
        ({"size": "14 in"}, "unknown", "14 in"),
        ({"serial": None}, "missing", "serial"),
        ({"set_pressure": None}, "missing", "set pressure"),
        ({"service": "vacuum"}, "conflict", "vacuum_area"),
    ],
)
def test_a_point_must_belong_to_the_family(change, kind, field):
    with pytest.raises(InputError) as raised:
        rate_family(family(), [replace(nine()[0], file="run.csv", line=7, **change)])
    assert raised.value.kind == kind
    assert str(raised.value).startswith("run.csv, line 7: ") and field in str(raised.value)


@given(SCATTER, st.randoms())
def test_row_order_does_not_matter(ks, random):
    points = nine(ks)
    assert rate_family(family(), random.sample(points, 9)) == rate_family(family(), points)


@given(SCATTER, st.floats(2000, 18_000))
def test_eq_4a_and_4b_give_the_same_capacity(ks, pressure):
    us, metric = (capacity(rate_family(family(units=units), nine(ks)), 6, pressure).flow for units in ("us", "metric"))
    assert us == pytest.approx(metric, rel=1e-9)


@given(SCATTER, st.floats(2000, 18_000), st.floats(70e3, 105e3), st.sampled_from(["pressure", "vacuum"]))
def test_a_capacity_is_never_above_95_percent_of_the_highest_k(ks, pressure, barometer, service):
    result = rate_family(family(service=service), nine(ks, barometer=barometer, service=service))
    ceiling = 0.95 * max(ks) * ideal_nm3h(service, pressure, area(4))
    assert (capacity(result, 4, pressure, service).flow or 0) <= ceiling * (1 + 1e-6)


def test_a_parabola_may_not_overshoot_the_highest_k():
    pressures, ks = (2000, 7000, 18_000), (0.55, 0.62, 0.55)
    points = [point(f"{n}-{p}", n, p, k) for n in (2, 4, 6) for p, k in zip(pressures, ks, strict=True)]
    rating = rate_family(family(), points).ratings[0]
    assert rating.fit.k(ATMOSPHERE / (ATMOSPHERE + 9700)) > 0.625
    assert rating.rated_k(9700) == pytest.approx(0.62, rel=PRINTED)


def test_one_point_near_full_lift_proves_it_for_its_size():
    further = [replace(p, set_pressure=p.pressure / 1.5) for p in nine()[3:]]
    assert rate_family(family(), nine()[:3] + further).verdict == "pass"


def test_a_point_finds_its_size_however_that_is_spelled():
    points = [replace(p, size=p.size.replace(" in", '"')) for p in nine()]
    row = capacity(rate_family(family(), points), 4, 7000)
    assert (row.rated_by, row.flow) == ("test", pytest.approx(0.57 * ideal_nm3h("pressure", 7000, area(4)), 1e-5))
