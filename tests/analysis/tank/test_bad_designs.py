"""Designs that must not pass, whether ventlab recommends the set or finds it installed."""

from dataclasses import replace

import pytest

from analysis.core.errors import InputError
from analysis.tank.catalog import Catalog
from analysis.tank.devices import loss_coefficient_curve, open_vent_curve
from analysis.tank.installed import InstalledVent, judge_installed
from analysis.tank.matching import match
from tests.tanks import credit, curve, need

OUT = 1144.707  # Nm³/h: 2.02 × 300 m³/h, and Table 2B at 3,200 m³
OPEN = [open_vent_curve(curve("O", service, None, [], 300, "open")) for service in ("pressure", "vacuum")]
HATCH = curve("H", "pressure", 1500, [(1600, 50_000)], 600, "manhole")
OIL = {"flash_point": "90 degC", "storage_temperature": "20 degC"}


def valve(setting=1000, flow=2000, kind="weight-loaded", model="V"):
    """The flow rises by a thousandth of `flow` with each Pa above the setting."""
    points = [(setting + 10, flow / 100), (setting + 1000, flow)]
    return [curve(model, "pressure", setting, points, kind=kind), curve(model, "vacuum", 200, [(500, 3000)], kind=kind)]


def tank(**keys):
    return need(**{"frangible_roof": True} | keys)


def installed(curves, **keys):
    """Judge one of each model, at the settings of its curves."""
    vents = {}
    for rated in curves:
        vent = vents.setdefault(rated.model, InstalledVent("row 2", "T", None, rated.model, rated.size, 1, {}))
        if rated.set_pressure:
            vent.settings[rated.service] = rated.set_pressure
    return judge_installed(tank(**keys), list(vents.values()), Catalog(curves)).selection


def recommended(curves, **keys):
    return match(tank(**keys), Catalog(curves)).selection


def models(selection):
    return {device.curve.model: device.count for device in selection.devices}


either_way = pytest.mark.parametrize("judged", [recommended, installed])


@either_way
@pytest.mark.parametrize(("operating", "complete"), [(999, True), (1000, False), (-199, True), (-200, False)])
def test_a_vent_set_at_or_below_the_operating_pressure_stands_open(judged, operating, complete):
    selection = judged(valve(), operating_pressure=f"{operating} Pa")
    assert selection.complete == complete
    assert ("open" in " ".join(selection.faults)) != complete


def test_a_device_that_would_stand_open_is_offered_for_no_duty():
    result = match(tank(operating_pressure="13 mbarg"), Catalog([*valve(), *OPEN]))
    assert [list(options) for options in result.options] == [[], []] and not result.selection.devices


def test_a_vent_that_stands_open_spoils_a_set_that_meets_every_duty_without_it():
    selection = installed([*valve(1400, 4000), *valve(500, model="W")], operating_pressure="8 mbarg")
    assert all(result.is_met for result in selection.duties) and not selection.complete


def test_an_installed_vent_of_unknown_setting_may_stand_open():
    vents = [InstalledVent("row 2", "T", None, "V", "DN200", 1, {"pressure": 1000, "vacuum": 200})]
    vents.append(InstalledVent("row 3", "T", None, "V", "DN200", 1, {"vacuum": 200}))
    assert not judge_installed(tank(operating_pressure="5 mbarg"), vents, Catalog(valve())).selection.complete


@either_way
def test_a_blanketed_tank_takes_no_open_vent(judged):
    assert judged(OPEN, **OIL).complete
    selection = judged(OPEN, **OIL, operating_pressure="2 mbarg")
    assert not selection.complete and "operating pressure" in selection.faults[0]


@either_way
@pytest.mark.parametrize(
    ("piping", "complete"),
    [
        ({}, False),
        ({"inlet_pipe_length": "2 m", "back_pressure": "1 Pa"}, False),
        ({"outlet_pipe_length": "2 m"}, True),
    ],
)
def test_an_indoor_tank_must_vent_to_the_outside(judged, piping, complete):
    selection = judged(valve(), indoors=True, wetted_area="2 m2", **piping)
    assert all(result.is_met for result in selection.duties) and selection.complete == complete


@either_way
def test_a_valve_for_both_services_needs_a_setting_within_both_limits(judged):
    pressure_only = valve(model="P")[0]
    assert judged([pressure_only, valve()[1]]).complete
    assert not judged([pressure_only, *valve(setting=2100)]).complete


@either_way
@pytest.mark.parametrize(("times", "complete"), [(1.499, False), (1.501, True)])
def test_hpis_asks_for_half_as_much_again(judged, times, complete):
    required = tank(method="hpis-g-103", capacity="1000 m3").outbreathing
    selection = judged(valve(flow=times * required), method="hpis-g-103", capacity="1000 m3")
    assert (selection.complete and models(selection) == {"V": 1}) == complete


def test_back_pressure_comes_off_the_limit_of_the_normal_vents_on_pressure_only():
    curves, keys = [*valve(), replace(HATCH, pressures=(1900,))], {"back_pressure": "3 mbarg"}
    assert credit("emergency", curves, **keys) == pytest.approx([1400, 50_000])
    assert credit("inbreathing", curves, **keys) == pytest.approx([3000])


@either_way
@pytest.mark.parametrize(("kind", "complete"), [("weight-loaded", False), ("spring-loaded", False), ("pilot", True)])
def test_back_pressure_adds_to_the_setting_of_a_loaded_vent(judged, kind, complete):
    # An API 620 tank may reach 2,200 Pa, where this vent flows enough. It must still open by 2,000 Pa.
    keys = {"design_code": "api620", "wetted_area": "2 m2"}
    assert judged(valve(1800, 20_000, kind), back_pressure="200 Pa", **keys).complete
    assert judged(valve(1800, 20_000, kind), back_pressure="201 Pa", **keys).complete == complete
    keys = {"frangible_roof": False, "wetted_area": "300 m2"}
    curves = [*valve(1000, 3000, kind), HATCH]
    assert judged(curves, back_pressure="499 Pa", **keys).complete
    assert judged(curves, back_pressure="500 Pa", **keys).complete == complete


@pytest.mark.parametrize(
    ("keys", "allowed"),
    [
        ({"flash_point": "22 degC", "boiling_point": "35 degC", "arrester_loss_coefficient": 2}, False),
        ({"flash_point": "22 degC", "arrester_loss_coefficient": 2}, False),
        ({"flash_point": "22 degC", "boiling_point": "36 degC", "arrester_loss_coefficient": 2}, True),
        ({"flash_point": "23 degC", "boiling_point": "35 degC", "arrester_loss_coefficient": 2}, True),
        ({"capacity": "999 gal"}, True),
        ({"capacity": "1000 gal"}, False),
        ({"capacity": "999 gal", "indoors": True}, False),
        ({"capacity": "2990 bbl", "crude_oil": True}, True),
        ({"flash_point": "38 degC"}, True),
    ],
)
def test_where_osha_allows_an_open_vent(keys, allowed):
    assert credit("inbreathing", OPEN, **keys, osha=False)[0]
    assert bool(credit("inbreathing", OPEN, **keys, osha=True)[0]) == allowed


@pytest.mark.parametrize(
    ("units", "osha", "warns"), [("us", None, True), ("us", False, False), ("metric", None, False)]
)
def test_a_us_result_that_falls_short_of_osha_says_so(units, osha, warns):
    selection = recommended(OPEN, capacity="2000 gal", units=units, osha=osha)
    assert selection.complete and ("OSHA" in " ".join(selection.warnings)) == warns
    lagged = need(
        wetted_area="50 m2", insulation_thickness="150 mm", fire_rated_insulation=True, units=units, osha=osha
    )
    assert ("OSHA" in " ".join(lagged.warnings)) == warns


def test_a_total_loss_coefficient_is_at_least_entry_and_exit():
    device = curve("Z", "pressure", 355, [], 250)
    assert loss_coefficient_curve(device, 1.5).flows
    with pytest.raises(InputError, match=r"below 1\.5"):
        loss_coefficient_curve(device, 1.49)


def test_two_valves_come_before_one_open_vent_only_on_a_volatile_liquid():
    curves = [*valve(flow=0.6 * OUT), *OPEN]
    assert models(recommended(curves, arrester_loss_coefficient=0.1)) == {"V": 2}
    assert models(recommended(curves, **OIL)) == {"O": 1}
    alone = recommended(OPEN, arrester_loss_coefficient=0.1)
    assert alone.complete and alone.flaws == {"vapor escapes"} and alone.warnings


def test_two_tight_valves_come_before_one_that_leaks():
    curves = [*valve(1000), *valve(1400, model="W", flow=OUT)]
    assert models(recommended(curves, operating_pressure="750 Pa")) == {"V": 1}
    assert models(recommended(curves, operating_pressure="751 Pa")) == {"W": 2}


def test_where_a_seat_must_leak_the_manhole_is_still_kept_shut():
    keys = {"frangible_roof": False, "wetted_area": "300 m2", "operating_pressure": "9 mbarg"}
    selection = recommended([*valve(flow=1.1 * OUT), HATCH], **keys)
    assert models(selection) == {"V": 2, "H": 1} and selection.flaws == {"seat leaks"}


@either_way
@pytest.mark.parametrize(
    ("upset", "complete"),
    [
        ({"kind": "stated", "flow": "40000 Nm3/h"}, True),
        ({"kind": "stated", "flow": "900000 Nm3/h"}, False),
        ({"kind": "stated", "flow": "40000 Nm3/h", "service": "vacuum"}, False),
    ],
)
def test_a_manhole_counts_toward_a_pressure_upset(judged, upset, complete):
    selection = judged([*valve(flow=3000), HATCH], upsets=[{"name": "Surge", **upset}])
    assert all(result.is_met for result in selection.duties) and selection.complete == complete
    assert selection.status == ("pass" if complete else "fail")
    assert complete or "Surge" in selection.faults[0]


def test_a_manhole_does_not_count_toward_the_barometer():
    # 3,200 m³ × 1,000 mbar/h / 1,013 mbar is about 3,000 Nm³/h, on top of the normal venting.
    selection = installed(
        [*valve(flow=3000), HATCH], upsets=[{"name": "Storm", "kind": "barometer", "rate": "1000 mbar/h"}]
    )
    assert [(result.capacity, result.is_met) for result in selection.upsets] == [(3000, False)] * 2
