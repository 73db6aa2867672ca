import math
from array import array
from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np
import pytest
from fluids.friction import Colebrook
from hypothesis import given
from hypothesis import strategies as st

from analysis.tank.catalog import Catalog
from analysis.tank.devices import loss_coefficient_curve, open_vent_curve
from analysis.tank.installed import InstalledVent, judge_installed
from analysis.tank.matching import match
from tests import tanks
from tests.tanks import curve, need

VENT = [
    curve("V", "pressure", 1000, [(1100, 100), (2100, 1100), (3100, 1500)]),
    curve("V", "vacuum", 200, [(300, 400), (700, 800)]),
]
HATCH = curve("H", "pressure", 1500, [(1600, 5000), (3600, 25_000)], 600, "manhole")
OPEN = [open_vent_curve(curve("O", service, None, [], 100, "open")) for service in ("pressure", "vacuum")]


def credit(duty, curves=VENT, **keys):
    return tanks.credit(duty, curves, **keys)


@pytest.mark.parametrize(
    ("keys", "out", "fire"),
    [
        ({"design_pressure": "1099 Pa"}, 0, 0),
        ({"design_pressure": "1100 Pa"}, 100, 100),
        ({"design_pressure": "1600 Pa"}, 600, 600),
        ({"design_pressure": "9000 Pa"}, 1500, 1500),
        ({"design_pressure": "1500 Pa", "design_code": "API 620"}, 650, 800),
        ({"design_pressure": "1000 Pa", "design_code": "api620"}, 100, 200),
        ({"design_pressure": "999 Pa", "design_code": "api620"}, 0, 0),
        ({"design_pressure": "1600 Pa", "site_pressure": "0.81 atm"}, 540, 540),
        ({"design_pressure": "1600 Pa", "site_pressure": "105 kPa"}, 600, 600),
    ],
)
def test_a_vent_gets_what_it_flows_at_the_limit(keys, out, fire):
    assert credit("outbreathing", **keys) + credit("emergency", **keys) == pytest.approx([out, fire])


def test_api_620_adds_nothing_on_vacuum_and_a_manhole_nothing_to_breathing():
    assert credit("inbreathing", design_code="api620") == pytest.approx([700])
    assert credit("outbreathing", [HATCH]) + credit("emergency", [HATCH]) == pytest.approx([0, 9000])


def test_a_sagging_curve_is_credited_with_its_sag():
    assert credit("outbreathing", [curve("S", "pressure", 500, [(2000, 1000), (3000, 990)])]) == pytest.approx([990])


def test_a_sag_reaches_back_over_several_points_and_into_no_other_curve():
    level = curve("L", "pressure", 500, [(1000, 5000), (2000, 5000)])
    sagging = curve("S", "pressure", 500, [(1000, 985), (1500, 1000), (2000, 1005), (2500, 1002), (3000, 990)])
    curves = [level, sagging, curve("T", "pressure", 500, [(1000, 10), (3000, 30)])]
    assert credit("outbreathing", curves, design_pressure="1250 Pa") == pytest.approx([5000, 987.5, 12.5])
    assert credit("outbreathing", curves, design_pressure="2000 Pa") == pytest.approx([5000, 990, 20])


def test_points_may_be_held_in_arrays_which_matching_leaves_as_they_are():
    sagging = replace(VENT[0], pressures=array("d", [1100, 2000, 3000]), flows=array("d", [100, 1000, 990]))
    assert credit("outbreathing", [sagging, HATCH]) == pytest.approx([990, 0])
    assert list(sagging.flows) == [100, 1000, 990]


def test_sy_t_0511_example_1_and_eemuas_open_vent():
    valve = loss_coefficient_curve(curve("Z", "pressure", 355, [], 250), 6.5)
    assert 2 * credit("outbreathing", [valve], design_pressure="688 Pa")[0] / 0.9286 == pytest.approx(3266, rel=4e-4)
    result = credit("outbreathing", OPEN, design_pressure="7.5 mbarg", flash_point="60 degC")
    assert result == pytest.approx([0.9286 * 0.01818 * 100**2 * 7.5**0.5], rel=4e-4)


@pytest.mark.parametrize(
    ("keys", "allowed"),
    [
        ({}, False),
        ({"flash_point": None, "boiling_point": "200 degC"}, False),
        ({"flash_point": "60 degC", "storage_temperature": "59 degC"}, True),
        ({"flash_point": "60 degC", "storage_temperature": "60 degC"}, False),
        ({"arrester_loss_coefficient": 2}, True),
        ({"capacity": "59 bbl"}, True),
        ({"capacity": "60 bbl"}, False),
        ({"capacity": "2990 bbl", "crude_oil": True}, True),
        ({"capacity": "3010 bbl", "crude_oil": True}, False),
        ({"refrigerated": True, "arrester_loss_coefficient": 2}, False),
    ],
)
def test_where_an_open_vent_may_go(keys, allowed):
    assert bool(credit("inbreathing", OPEN, **keys)[0]) == allowed


def test_piping_and_an_arrester_take_their_loss_from_the_limit():
    keys = {"inlet_pipe_length": "3 m", "outlet_pipe_length": "9.192 m", "arrester_loss_coefficient": 2}
    keys |= {"inlet_fittings": "2 x welded 90° elbows; gate valve", "outlet_fittings": 0.31}
    bore = 7.981 * 0.0254
    vents = [replace(rated, inlet=0.2032) for rated in VENT]
    for duty, on_curve, outlet in (
        ("outbreathing", lambda q: 1000 + q, 101_325),
        ("inbreathing", lambda q: q - 100, 100_725),
    ):
        flow = credit(duty, vents, **keys)[0]
        density = outlet / (287.055 * 288.7056)
        velocity = flow * 1.29226 / 3600 / density / (math.pi / 4 * bore**2)
        total = Colebrook(density * velocity * bore / 0.018e-3, 0.0457e-3 / bore) * 12.192 / bore + 0.85 + 0.31 + 2
        assert on_curve(flow) + total * density * velocity**2 / 2 == pytest.approx(
            2000 if outlet == 101_325 else 600, rel=3e-4
        )


@given(
    st.just(0) | st.floats(0.01, 30),
    st.floats(0, 5),
    st.floats(55, 110),
    st.floats(1200, 5000),
    st.integers(0, 2),
    st.floats(0.01, 9),
)
def test_piping_an_arrester_or_altitude_never_raises_a_capacity(length, zeta, site, limit, which, more):
    def flows(length, zeta, height):
        keys = {"inlet_pipe_length": f"{length} m", "arrester_loss_coefficient": zeta, "design_pressure": f"{limit} Pa"}
        keys["site_pressure"] = f"{max(site - height, 50)} kPa"
        return np.array(credit("emergency", [*VENT, HATCH], **keys) + credit("inbreathing", **keys))

    worse = [value + more * (index == which) for index, value in enumerate((length, zeta, 0))]
    assert (flows(*worse) <= flows(length, zeta, 0) + 1e-6).all()


def test_normal_vents_count_toward_the_fire_and_each_duty_has_its_pressure():
    result = match(need(wetted_area="60 m2"), Catalog([*VENT, HATCH])).selection
    # Two vents would pass the outbreathing, but only above the hatch's setting.
    assert [(d.curve.model, d.count) for d in result.devices] == [("V", 3), ("H", 1)] and result.complete
    assert [met.capacity for met in result.duties] == pytest.approx([3000, 2100, 12_000])
    out, inward = 606 + 538.707, 188 + 538.707
    assert [met.pressure for met in result.duties] == pytest.approx(
        [1000 + out / 3, 300, 1600 + (10_971 - 6800) / 13], rel=1e-5
    )
    assert result.duties[1].margin == pytest.approx(2100 / inward - 1, rel=1e-5)


def test_options_give_the_least_count_up_to_the_most():
    result = match(need(wetted_area="260 m2"), Catalog([*VENT, HATCH]))
    listed = [[(c.model, count, flow) for c, count, flow in options] for options in result.options]
    assert listed == [[("V", 2, 2000)], [("V", 2, 1400)], [("H", 3, 27_000)]]
    assert list(match(need(wetted_area="260 m2"), Catalog([HATCH]), max_count=2).options[2]) == []


def test_an_adjustable_vent_gets_the_highest_setting_that_serves():
    ladder = [curve("A", "pressure", s, [(s + 50, 0.1), (s + 1050, 2000)]) for s in (500, 1000, 1300, 1500)]
    tank = need(frangible_roof=True, operating_pressure="900 Pa")
    result = match(tank, Catalog([*ladder, curve("A", "vacuum", 200, [(300, 900)])]))
    assert [(d.count, d.setting("pressure")) for d in result.selection.devices] == [(1, 1300)]
    assert [c.set_pressure for c, _, _ in result.options[0]] == [1300] and not result.selection.warnings


@pytest.mark.parametrize(
    ("keys", "curves", "cause"),
    [
        ({}, VENT, "no set is complete"),
        (
            {"frangible_roof": True, "design_vacuum": "1 mbarg"},
            VENT,
            "lower setting, or a tank with a higher design vacuum",
        ),
        ({"frangible_roof": True}, VENT[:1], "no vacuum vent is on offer"),
        ({"frangible_roof": True}, OPEN, "flame arrester"),
        ({"frangible_roof": True}, [], "no pressure vent is on offer"),
        ({"wetted_area": "260 m2"}, VENT, "it would take 20, and 4 are allowed"),
        ({"wetted_area": "260 m2"}, [*VENT, replace(HATCH, set_pressure=1000)], "No manhole is set above"),
    ],
)
def test_where_nothing_fits_it_says_why(keys, curves, cause):
    selection = match(need(**keys), Catalog(curves)).selection
    assert not selection.complete and cause in " ".join(selection.faults)


DEVICES = st.lists(
    st.tuples(
        st.sampled_from([50, 100, 200, 300]),
        st.integers(5, 19),
        st.integers(0, 900),
        st.integers(0, 600),
        st.booleans(),
    ),
    min_size=1,
    max_size=5,
)


@given(DEVICES, st.integers(2, 12))
def test_the_recommended_set_meets_all_three_duties_and_no_set_is_smaller(devices, wetted):
    """Against every possible set, with each flow read off the curves again."""
    curves, flows = [], {}
    for n, (mm, setting, out, inward, is_manhole) in enumerate(devices):
        out, kind = (8 * out + 50, "manhole") if is_manhole else (out + 50, "pilot")
        curves.append(curve(str(n), "pressure", 100 * setting, [(1900, 0), (2100, 2 * out)], mm, kind))
        if inward and not is_manhole:
            curves.append(curve(str(n), "vacuum", 200, [(600, inward)], mm, kind))
        flows[str(n)] = np.array([0, 0, out] if is_manhole else [out, inward, out])
    tank = need(wetted_area=f"{wetted} m2")

    def serves(names):
        settings = {kind: [devices[int(n)][1] for n in names if devices[int(n)][4] == kind] for kind in (False, True)}
        enough = (sum(flows[name] for name in names) >= [tank.outbreathing, tank.inbreathing, tank.emergency]).all()
        return enough and max(settings[False]) < min(settings[True], default=99)

    def cost(names):
        manhole_opens = any(devices[int(name)][4] for name in names)  # no vent flows below 1,900 Pa
        return manhole_opens, len(names), sum(devices[int(name)][0] for name in names)

    every = [names for count in range(1, 7) for names in combinations_with_replacement(flows, count) if serves(names)]
    selection = match(tank, Catalog(curves), max_count=2).selection
    assert selection.complete == bool(every)
    if every:
        chosen = [device.curve.model for device in selection.devices for _ in range(device.count)]
        assert serves(chosen) and cost(chosen) == min(map(cost, every))


@pytest.mark.parametrize(
    ("count", "setting", "note"),
    [
        (2, 1000, ""),
        (2, 900, "as if set at 10 mbarg"),
        (1, 1000, "is short"),
        (2, 1200, "no credit"),
        (2, 2500, "above the design"),
    ],
)
def test_installed_vents_are_judged_at_their_own_setting(count, setting, note):
    vents = [InstalledVent("row 2", "T", None, "v", "DN 200", count, {"pressure": setting, "vacuum": 200})]
    selection = judge_installed(need(frangible_roof=True), vents, Catalog(VENT)).selection
    assert selection.complete == (count == 2 and setting <= 1000)
    assert note in " ".join(selection.faults + selection.warnings)


def test_an_open_vent_that_may_not_go_on_a_tank_gets_nothing_beside_a_valve_that_may():
    assert credit("outbreathing", [*VENT, *OPEN]) == pytest.approx([1000, 0])
    assert credit("inbreathing", [*VENT, *OPEN]) == pytest.approx([700, 0])
