from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from analysis.rating.plan import plan_tests, unrated_sizes
from analysis.rating.rate import rate_family
from tests.vents import LIFT, area, family, nine, pallet, pallets, point, rated_k


def carried_out(tests):
    return [
        point(
            test.serial or f"new {test.size} {test.set_pressure if 'one device' in test.purpose else number}",
            int(test.size.split()[0]),
            test.pressure,
            service=test.service,
            setting=test.set_pressure,
        )
        for number, test in enumerate(tests)
        if test.required and not test.done
    ]


@settings(max_examples=300)
@example(
    method="family",
    kind="pilot",
    service="pressure",
    units=("metric", "mbarg"),
    low=200.0,
    span=1.25,
    overpressure=0.1,
    earlier=[(2, 0.0, 1.0)],
)
@given(
    method=st.sampled_from(["family", "individual", "flow-curve"]),
    kind=st.sampled_from(["pilot", "open"]),
    service=st.sampled_from(["pressure", "vacuum"]),
    units=st.sampled_from([("metric", "mbarg"), ("us", "inH2O"), ("us", "psig")]),
    low=st.floats(200, 2000),
    span=st.floats(1.2, 1.5) | st.floats(1.5, 40),
    overpressure=st.sampled_from([0.1, 0.25, 1.0]),
    earlier=st.lists(st.tuples(st.sampled_from([2, 4, 6, 8]), st.floats(0, 1), st.floats(0.9, 1.3)), max_size=10),
)
def test_carrying_out_the_plan_makes_a_sound_family_pass(
    method, kind, service, units, low, span, overpressure, earlier
):
    kind = "weight-loaded" if method == "flow-curve" else kind
    if kind == "open":
        overpressure = 0
    vents = family(
        method, (2, 4, 6, 8), low, low * span, overpressure, service, kind=kind, units=units[0], pressure_unit=units[1]
    )
    done = []
    for number, (inches, share, lift) in enumerate(earlier):
        nominal = low * (1 + share * (span - 1))
        gauge, setting = (
            (nominal * (lift + 0.2), nominal)
            if method == "flow-curve"
            else (nominal, nominal / (1 + overpressure) / lift)
        )
        done.append(point(f"S{number}", inches, gauge, service=service, setting=setting))
    result = rate_family(vents, done + carried_out(plan_tests(rate_family(vents, done))))
    assert result.verdict == "pass", result.open_checks
    assert not carried_out(plan_tests(result))


def test_only_what_is_missing_is_planned():
    (missing,) = [test for test in plan_tests(rate_family(family(), nine()[:-1])) if not test.done]
    assert (missing.size, missing.pressure) == ("6 in", 18_000)


def test_the_highest_setting_is_listed_but_not_required():
    vents = family("flow-curve", (4,), 250, 2000, 1.0, "vacuum", kind="weight-loaded")
    tests = [(test.pressure, test.required) for test in plan_tests(rate_family(vents, []))]
    assert tests == [(375, True), (500, True), (3000, False), (4000, False)]


def test_a_flow_curve_is_finished_on_the_device_that_lacks_the_fewest_steps():
    vents = family("flow-curve", (4,), 500, 500, 1.0, kind="weight-loaded")
    done = [point("A", 4, 550, setting=500), *(point("B", 4, gauge, setting=500) for gauge in (550, 600, 1000))]
    (missing,) = [test for test in plan_tests(rate_family(vents, done)) if not test.done]
    assert (missing.serial, missing.size, missing.pressure) == ("B", "4 in", 750)


def to_do(vents, points=()):
    """Return each size's settings that still lack a point."""
    settings = {}
    for test in plan_tests(rate_family(vents, points)):
        if not test.done:
            settings.setdefault(test.size, set()).add(round(test.set_pressure))
    return settings


def followed(vents, points):
    """Return the rating after every planned point was taken, the optional ones too."""
    tests = [test for test in plan_tests(rate_family(vents, points)) if not test.done]
    for test in tests:
        step = round(test.pressure / test.set_pressure, 3)
        points = points + pallet(test.set_pressure, {step: LIFT[step]}, inches=int(test.size.split()[0]))
    return rate_family(vents, points)


def test_a_closing_point_leaves_the_proof_of_full_lift_to_do():
    points = [replace(each, sweep="closing") if each.size == "4 in" else each for each in nine()]
    (missing,) = [test for test in plan_tests(rate_family(family(), points)) if not test.done]
    assert missing.size == "4 in" and missing.required
    assert rate_family(family(), points + carried_out([missing])).verdict == "pass"


@pytest.mark.parametrize(("scale", "suggested"), [(1.09, False), (1.11, True), (0.92, False), (0.89, True)])
def test_a_setting_between_is_suggested_where_k_at_full_lift_differs_by_more_than_ten_percent(scale, suggested):
    expected = {"4 in": {2000}} if suggested else {}  # √(500 × 8,000)
    assert to_do(pallets(), pallet(500) + pallet(8000, scale=scale)) == expected


def test_a_difference_at_part_lift_suggests_no_setting():
    assert to_do(pallets(), pallet(500) + pallet(8000, LIFT | {1.1: 0.1})) == {}


def test_a_suggested_setting_that_was_begun_stays_until_it_is_complete():
    ends, middle = pallet(500) + pallet(8000, scale=0.85), pallet(2030, scale=0.92)
    for taken in range(1, 5):
        tests = [test for test in plan_tests(rate_family(pallets(), ends + middle[:taken])) if test.serial == "W4-2030"]
        assert [test.done for test in tests] == [True] * taken + [False] * (4 - taken)
        assert not any(test.required for test in tests)
    assert to_do(pallets(), ends + middle) == {}


def test_any_other_setting_that_was_begun_is_listed_since_it_narrows_the_rating():
    points = pallet(500) + pallet(8000) + pallet(3000)[:1]
    assert rated_k(rate_family(pallets(), points), 2000, 4000) is None
    assert rated_k(followed(pallets(), points), 2000, 4000) == pytest.approx(0.6)


def with_own_range(vents, name, low, high):
    own = {"pressure": (low, high)}
    sizes = tuple(replace(size, set_ranges=own) if size.name == name else size for size in vents.sizes)
    return replace(vents, sizes=sizes)


LINE = pallets((12, 2, 4), extrapolate=True)


@pytest.mark.parametrize(
    ("vents", "tested", "settings_of_12_in"),
    [
        (replace(LINE, extrapolate=False), [], {500, 8000}),
        (LINE, [], {500}),
        (with_own_range(LINE, "12 in", 500, 4000), [], {500}),
        (with_own_range(LINE, "12 in", 1000, 8000), [], {1000, 8000}),
        (with_own_range(LINE, "4 in", 500, 4000), [], {500, 8000}),
        (LINE, pallet(480, inches=2) + pallet(520, inches=12), {8000}),
        (LINE, pallet(7680, inches=2) + pallet(8320, inches=4), {500, 8000}),
        (LINE, pallet(500, inches=12) + pallet(2000, inches=12), {8000}),
    ],
)
def test_the_highest_setting_is_left_out_only_where_following_the_plan_extrapolates_it(
    vents, tested, settings_of_12_in
):
    assert to_do(vents, tested)["12 in"] == settings_of_12_in
    result = followed(vents, tested)
    for size in vents.sizes:
        for setting in vents.set_range("pressure", size):
            assert rated_k(result, setting, 2 * setting, int(size.name.split()[0])) == pytest.approx(0.6)


def test_larger_sizes_that_were_tested_spare_a_smaller_one_its_highest_setting():
    tested = [each for inches in (4, 12) for setting in (500, 8000) for each in pallet(setting, inches=inches)]
    assert to_do(LINE, tested) == {"2 in": {500}}


def unrated(vents):
    result = rate_family(vents, [])
    return unrated_sizes(result, plan_tests(result))


def test_the_plan_names_a_size_that_is_not_similar_to_those_that_it_tests():
    vents = family(sizes=(2, 3, 4, 6, 8))
    odd = replace(vents.sizes[1], areas={"pressure": 0.85 * area(3)})
    assert unrated(vents) == []
    (sentence,) = unrated(replace(vents, sizes=(vents.sizes[0], odd, *vents.sizes[2:])))
    assert sentence.startswith("3 in ")


@pytest.mark.parametrize("vents", [family(sizes=(2, 4)), family("individual", (2, 4), low=2000, high=2200)])
def test_the_plan_names_the_sizes_of_a_family_that_no_tests_could_complete(vents):
    assert all(name in " ".join(unrated(vents)) for name in ("2 in", "4 in"))
