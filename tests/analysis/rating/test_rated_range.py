"""Where a rating at full lift holds: which sizes, services, settings and pressures."""

from dataclasses import replace

import numpy as np
import pytest

from analysis.core.errors import RefusedError
from analysis.rating.family import Design, Size
from analysis.rating.rate import rate_family
from tests.vents import INCH, area, family, fit_through, ideal_nm3h, nine, point, statuses


def with_sizes(proportions):
    sizes = [Size(f"{n} in", f"{n} in", n * INCH, {"pressure": share * area(n)}) for n, share in proportions.items()]
    return replace(family(), sizes=tuple(sizes))


def test_pressure_and_vacuum_of_one_size_are_rated_apart():
    sizes = tuple(replace(s, areas=s.areas | {"vacuum": s.areas["pressure"]}) for s in family().sizes)
    both = replace(family(), designs=family().designs | family(service="vacuum").designs, sizes=sizes)
    result = rate_family(both, nine([0.8] * 9) + nine([0.4] * 9, service="vacuum"))
    for service, k in (("pressure", 0.8), ("vacuum", 0.4)):
        expected = 0.95 * k * ideal_nm3h(service, 5000, area(4))
        assert result.capacity(service, sizes[1], None, 5000).flow == pytest.approx(expected, rel=1e-5)


def test_a_size_whose_points_are_all_left_out_is_not_rated_by_test():
    left_out = [point("X", 8, 5000, excluded="leak"), point("Y", 8, 5000, setting=4900)]
    result = rate_family(family(sizes=(2, 4, 6, 8)), nine() + left_out)
    assert result.capacity("pressure", result.family.size("8 in"), None, 5000).rated_by == "similarity"


@pytest.mark.parametrize(("share", "rated"), [(0.71, False), (0.73, True), (1.09, True), (1.11, False)])
def test_similarity_reaches_ten_percent_beyond_the_least_and_the_greatest_tested_proportion(share, rated):
    points = [replace(p, flow=0.8 * p.flow) if p.size == "2 in" else p for p in nine()]
    result = rate_family(with_sizes({2: 0.8, 4: 1, 6: 1, 8: share}), points)
    assert bool(result.capacity("pressure", result.family.size("8 in"), None, 5000).flow) == rated


@pytest.mark.parametrize(("inches", "warned"), [(12, True), (12.5, False)])
def test_an_untested_size_is_warned_of_up_to_twelve_inches(inches, warned):
    assert bool(rate_family(family(sizes=(2, 4, 6, inches)), nine()).warnings) == warned


def test_the_rated_settings_are_those_that_reach_full_lift_inside_the_tested_range():
    vents = family(overpressure=0.25)
    rating = rate_family(vents, [replace(p, set_pressure=p.pressure / 1.25) for p in nine()]).ratings[0]
    assert rating.set_range() == pytest.approx((1600, 14_400))


def test_a_curve_runs_from_full_lift_to_the_highest_test_pressure_whatever_is_asked():
    result = rate_family(family(), nine())
    curve = result.curve("pressure", result.family.size("4 in"), 5000, through_pa=[5400, 5501, 17_999, 18_100])
    assert curve.pressures[:2] + curve.pressures[-2:] == pytest.approx((5500, 5501, 17_999, 18_000))


def test_a_curves_straight_lines_stay_just_under_the_equation():
    result = rate_family(family(), nine())
    curve = result.curve("pressure", result.family.size("4 in"))
    shares = [curve.flow_at(p) / (0.57 * ideal_nm3h("pressure", p, area(4))) for p in np.linspace(2000, 18_000, 200)]
    assert min(shares) > 0.999 and max(shares) < 1 + 1e-6


def test_an_open_vent_counts_at_every_pressure_even_with_a_setting_in_its_run():
    vents = replace(family(kind="open"), designs={"pressure": Design(2000, 18_000)})
    points = [replace(p, set_pressure=None) for p in nine()]
    assert rate_family(vents, points).verdict == "pass"
    assert rate_family(vents, [*points, point("X", 2, 5000, 0.3, setting=9000)]).verdict == "fail"


@pytest.mark.parametrize(("ks", "beyond"), [((0.66, 0.64, 0.62, 0.60), 0.95), ((0.60, 0.62, 0.64, 0.66), 0.90)])
def test_beyond_the_tested_ratios_k_is_the_lower_of_the_curve_there_and_at_the_nearest_end(ks, beyond):
    """A falling line goes on falling, and a rising one is held."""
    fit = fit_through([0.94, 0.93, 0.92, 0.91], ks, [6, 7, 8, 9], 1)
    assert fit.rated_k(beyond) == pytest.approx(0.66)
    assert fit.rated_k(1.85 - beyond) == pytest.approx(0.58)


@pytest.mark.parametrize("ratio", [0.89, 0.97])
def test_a_parabola_that_turns_up_beyond_the_tested_ratios_is_held_at_their_end(ratio):
    # K = 0.6 + 25 (r − 0.93)², with one reading above it and one as far below.
    ratios, ks = [0.95, 0.94, 0.93, 0.93, 0.92, 0.91], [0.61, 0.6025, 0.62, 0.58, 0.6025, 0.61]
    assert fit_through(ratios, ks, [5, 6, 7, 7, 8, 9], 2).rated_k(ratio) == pytest.approx(0.61)


def test_points_at_one_ratio_give_their_mean_and_no_slope():
    fit = fit_through([0.75] * 5, [0.58, 0.59, 0.6, 0.61, 0.62], [1, 2, 3, 4, 5], 2)
    assert fit.ratios == (0.75, 0.75) and fit.coefficients == pytest.approx([0.6])


def test_a_serial_number_in_two_sizes_counts_where_it_is_needed():
    result = rate_family(family(), [*nine(), point("S0", 6, 3000), point("S2", 4, 7000)])
    assert statuses(result)["devices"] == "pass" and "S0 and S2 stands in more than one size" in result.warnings[0]


def test_only_the_points_that_are_used_are_marked_as_above_an_ideal_nozzle():
    points = [*nine([0.99] * 4 + [1.01] + [0.99] * 4), point("X", 2, 5000, 1.2, excluded="leak")]
    result = rate_family(family(), points)
    assert [p.point.serial for p in result.ratings[0].points if p.failed] == ["S4"]
    assert [line.split(":")[0] for line in result.open_checks] == ["Pressure, all sizes, plausible"]
    with pytest.raises(RefusedError) as raised:
        result.curve("pressure", result.family.size("2 in"))
    assert (result.verdict, raised.value.kind) == ("fail", "not-passed")


def test_a_serial_number_in_two_sizes_completes_one_before_it_begins_another():
    assert rate_family(family(sizes=(2, 4, 6, 8)), [*nine(), point("S0", 8, 3000)]).verdict == "pass"
