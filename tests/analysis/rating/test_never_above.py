"""Laws that hold for any campaign: what may never raise a capacity."""

from dataclasses import replace
from itertools import accumulate, pairwise

from hypothesis import given
from hypothesis import strategies as st

from analysis.rating.catalog import catalog_curves
from analysis.rating.rate import rate_family
from tests.vents import LIFT, family, nine, pallet, pallets

KS = {1.05: 0.1, **LIFT, 2.5: 0.61, 3.0: 0.62, 4.0: 0.62}
MULTIPLES = [1 + step / 100 for step in range(2, 315)]
CURVATURE = 1e-3  # of the theoretical flow between two settings, which a straight line does not follow

scales = st.floats(0.6, 1.4)
settings = st.sampled_from([500, 515, 700, 2000, 5000, 8000])
some_steps = st.sets(st.sampled_from(sorted(KS)), min_size=1)


@st.composite
def devices(draw, setting, serial, steps):
    """A device that misses each of its steps a little."""
    lift = {step * draw(st.floats(0.98, 1.02)): KS[step] for step in sorted(steps)}
    return pallet(setting, lift, draw(scales), serial=serial)


@st.composite
def campaigns(draw):
    """A complete device at each end of the range, and up to three more with any steps."""
    points = draw(devices(500, "A", LIFT)) + draw(devices(8000, "B", LIFT))
    for serial in "CDE"[: draw(st.integers(0, 3))]:
        steps = draw(some_steps)
        if min(steps) < 2 < max(steps):
            steps.add(2.0)
        points += draw(devices(draw(st.sampled_from([500, 510, 2000, 8000])), serial, steps))
    return points


def flows(points, setting, vents=None):
    """Return the rated flow at each multiple of the setting at which there is one."""
    result = rate_family(vents or pallets(), points)
    assert result.verdict == "pass", result.open_checks
    (rating,), (size,) = result.ratings, result.family.sizes
    for curve in result.curves(rating, [setting]):
        rated = [multiple for multiple in MULTIPLES if curve.flow_at(multiple * setting)]
        return {multiple: rating.flow(size, setting, multiple * setting) for multiple in rated}
    return {}


@given(campaigns(), settings)
def test_a_rated_flow_does_not_fall_as_the_pressure_rises(points, setting):
    rated = list(flows(points, setting).values())
    assert all(flow >= highest * (1 - CURVATURE) for flow, highest in zip(rated, accumulate(rated, max), strict=True))


@given(campaigns(), settings, st.floats(0, 0.5))
def test_a_margin_never_raises_a_capacity(points, setting, margin):
    before, after = flows(points, setting), flows(points, setting, pallets(margin=margin))
    assert after.keys() == before.keys() and all(after[at] <= before[at] for at in before)


@given(campaigns(), settings, st.sampled_from("AB"), st.floats(0.5, 1))
def test_a_weaker_copy_of_a_device_never_raises_a_capacity(points, setting, serial, share):
    weaker = [replace(each, serial="weaker", flow=share * each.flow) for each in points if each.serial == serial]
    before, after = flows(points, setting), flows(points + weaker, setting)
    assert after.keys() == before.keys() and all(after[at] <= before[at] * (1 + 1e-12) for at in before)


@given(campaigns(), settings, st.lists(st.floats(1.0, 1.9), min_size=1, max_size=4))
def test_closing_points_change_no_capacity_of_a_flow_curve(points, setting, multiples):
    points = [replace(each, file="run.csv") for each in points]
    closing = pallet(500, dict.fromkeys(multiples, 0.9), serial="A", file="run.csv")
    assert flows(points + closing, setting) == flows(points, setting)


def assert_catalog_is_not_above_the_rating(result, every):
    for curve in catalog_curves(result)[::every]:
        size = result.family.size(curve.size)
        rating = result.rating(curve.service, size)
        for low, high in pairwise(curve.pressures):
            for pressure in (low, 0.99 * low + 0.01 * high, (low + high) / 2, 0.01 * low + 0.99 * high, high):
                assert curve.flow_at(pressure) <= rating.flow(size, curve.set_pressure, pressure) * (1 + CURVATURE)


@given(campaigns())
def test_a_catalogs_straight_lines_are_never_above_a_flow_curve(points):
    assert_catalog_is_not_above_the_rating(rate_family(pallets(), points), every=4)


@given(st.lists(st.floats(0.59, 0.61), min_size=9, max_size=9))
def test_a_catalogs_straight_lines_are_never_above_a_fitted_rating(ks):
    assert_catalog_is_not_above_the_rating(rate_family(family(low=1910, high=18_900), nine(ks)), every=17)
