"""The curves that a buyer is offered: from a certified family, and from a formula."""

import math
from dataclasses import replace

import pytest

from analysis.rating.catalog import catalog_curves
from analysis.rating.rate import rate_family
from analysis.tank.devices import loss_coefficient_curve, open_vent_curve
from tests.tanks import curve
from tests.vents import area, family, ideal_nm3h, nine


def test_a_certified_curve_starts_at_full_lift_and_is_never_above_its_rating():
    offered = [own for own in catalog_curves(rate_family(family(), nine())) if own.size == "4 in"]
    # 2 and 18 kPa are full lift for settings of 1,818.2 and 16,363.6 Pa.
    assert (offered[0].set_pressure, offered[-1].set_pressure) == (1820, 16_300)
    assert {2000, 5000, 10_000, 15_000} < {own.set_pressure for own in offered}
    for own in offered:
        assert (own.pressures[0], own.pressures[-1]) == pytest.approx((1.1 * own.set_pressure, 18_000))
        for pressure, flow in zip(own.pressures, own.flows, strict=True):
            assert 0.99 < flow / (0.57 * ideal_nm3h("pressure", pressure, area(4))) < 1 + 1e-6
            assert flow == float(f"{flow:.3g}")


def test_an_open_family_is_offered_once_a_size_and_a_failed_one_not_at_all():
    vents, points = family(kind="open", overpressure=0), [replace(p, set_pressure=None) for p in nine()]
    assert [own.set_pressure for own in catalog_curves(rate_family(vents, points))] == [None] * 3
    assert list(catalog_curves(rate_family(family(), nine([0.6] * 4 + [0.7] + [0.6] * 4)))) == []


def test_a_formula_for_incompressible_air_is_followed_to_70_millibar_and_no_further():
    opening = open_vent_curve(curve("O", "pressure", None, [], 100, "open"))
    valve = loss_coefficient_curve(curve("Z", "pressure", 500, [], 100), 4)
    assert (opening.pressures[-1], valve.pressures[-1]) == pytest.approx((7000, 7500))
    assert opening.flows == pytest.approx([0.9286 * 0.01818 * 100**2 * math.sqrt(p / 100) for p in opening.pressures])
    speeds = [flow / 0.9286 / 3600 / (math.pi / 4 * 0.1**2) for flow in valve.flows]
    assert valve.pressures == pytest.approx([500 + 4 * 1.2 * speed**2 / 2 for speed in speeds])
