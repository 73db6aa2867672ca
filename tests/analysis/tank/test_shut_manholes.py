"""A manhole is for a fire, and should stay shut while the tank is filled."""

from analysis.tank.catalog import Catalog
from analysis.tank.matching import match
from tests.tanks import curve, need

OUT = 2.02 * 300 + 539  # Nm³/h, as for the study note's kerosene tank
OTHERS = [
    curve("V", "vacuum", 200, [(300, 2000)]),
    curve("M", "pressure", 1500, [(1900, 90_000)], 600, "manhole"),
]


def selection(*settings):
    """Each setting of the vent passes the outbreathing 300 Pa above it."""
    vents = [curve("V", "pressure", at, [(at + 100, OUT / 2), (at + 500, 1.5 * OUT)]) for at in settings]
    return match(need(wetted_area="300 m2"), Catalog([*vents, *OTHERS]), max_count=2).selection


def test_a_vent_is_set_no_higher_than_keeps_the_manhole_shut():
    chosen = selection(800, 1150, 1250, 1400)
    assert {device.curve.model: device.setting("pressure") for device in chosen.devices} == {"V": 1150, "M": 1500}
    assert chosen.complete and not chosen.warnings


def test_a_lower_setting_is_taken_though_a_higher_one_flows_more():
    vents = [curve("V", "pressure", 700, [(1400, 1.1 * OUT)]), curve("V", "pressure", 1400, [(1900, 3 * OUT)])]
    chosen = match(need(wetted_area="300 m2"), Catalog([*vents, *OTHERS]), max_count=2).selection
    assert [device.setting("pressure") for device in chosen.devices] == [700, 1500] and not chosen.warnings


def test_a_further_vent_is_taken_to_keep_the_manhole_shut():
    chosen = selection(1250)
    assert [device.count for device in chosen.devices] == [2, 1] and chosen.complete and not chosen.warnings


def test_a_manhole_that_opens_even_so_is_named():
    chosen = selection(1450)
    assert chosen.complete and "manhole will open in normal use" in chosen.warnings[0]
