"""The recommended set: it meets every duty, keeps its manholes on top, and is the smallest that does."""

from itertools import combinations_with_replacement

import numpy as np
import pytest

from analysis.tank.catalog import Catalog
from analysis.tank.matching import match
from analysis.tank.search import Candidates, fewest
from tests.tanks import curve, need


def recommended(curves, **keys):
    return match(need(**keys), Catalog(curves)).selection


def settings(selection):
    return {d.curve.model: (d.count, d.setting("pressure"), d.setting("vacuum")) for d in selection.devices}


def test_the_search_finds_the_set_that_trying_every_one_finds():
    random, solved = np.random.default_rng(2000), 0
    for _ in range(300):
        size, setting = random.choice([50.0, 80, 100, 150], 7), random.choice([0.0, 500, 1000, 1500], 7)
        is_manhole = (random.random(7) < 0.35) & (setting > 0)
        flows = random.uniform(0, 1, (4, 7)) * (random.random((4, 7)) < 0.8)
        flows[:2] *= ~is_manhole
        flows[2] = np.where(is_manhole, 2 * flows[2], flows[0])
        flows[3] = flows[2] * random.uniform(1, 1.3, 7)
        needs = random.uniform([0.2, 0.2, 0.5, 0.5], [1.5, 1.5, 3, 4]) * (random.random(4) < [0.9, 0.9, 0.5, 0.9])
        shut = {level: flows[0] * random.uniform(0.5, 1, 7) * (setting < level) for level in (500, 1000, 1500)}
        shut = dict(zip(shut, np.maximum.accumulate(list(shut.values())), strict=True))
        keeps_shut = needs[0] > 0 and random.random() < 0.5
        sets = [list(rows) for count in range(5) for rows in combinations_with_replacement(range(7), count)]
        counts = np.array([np.bincount(np.array(rows, int), minlength=7) for rows in sets])
        top_vent = np.where((counts > 0) & ~is_manhole, setting, -1).max(axis=1)
        low_manhole = np.where((counts > 0) & is_manhole, setting, np.inf).min(axis=1)
        serves = (counts @ flows.T >= needs).all(axis=1) & (top_vent < low_manhole)
        for level, shares in shut.items():
            serves &= (low_manhole != level) | (counts @ shares >= keeps_shut)
        serving = [rows for rows, good in zip(sets, serves, strict=True) if good]

        result = fewest(Candidates(flows, size, setting, is_manhole), needs, 4, shut.get if keeps_shut else None)
        assert (result is not None) == bool(serving)
        if serving:
            solved += 1
            assert sorted(result) in serving
            assert (len(result), size[result].sum()) == min((len(rows), size[rows].sum()) for rows in serving)
    assert solved > 100


def test_among_hundreds_of_devices_that_none_outdoes_the_one_pair_that_serves_is_found():
    outward = np.arange(1, 301) / 1024  # each gives more outbreathing than the one before, and less inbreathing
    flows = np.array([outward, 0.5 - outward, np.zeros(300), np.zeros(300)])
    flows[:2, 150] += [0, 0.25 / 1024]
    candidates = Candidates(flows, size=np.ones(300), setting=np.zeros(300), is_manhole=np.zeros(300, bool))
    needs = flows[:, 150] + flows[:, 290]
    assert sorted(fewest(candidates, needs * (1 - 1e-9), 2)) == [150, 290]


@pytest.mark.parametrize("order", [1, -1])
def test_a_vent_for_one_service_is_credited_with_nothing_on_the_other(order):
    curves = [
        curve("P", "pressure", 1000, [(1900, 1200)]),
        curve("V", "vacuum", 200, [(500, 400)]),
        curve("Shut", "vacuum", 700, [(800, 9000)]),
    ]
    result = recommended(curves[::order], frangible_roof=True)
    assert settings(result) == {"P": (1, 1000, None), "V": (2, None, 200)}
    assert [met.capacity for met in result.duties] == [1200, 800, 1200] and result.complete


def test_a_vents_setting_is_not_raised_to_the_manholes():
    curves = [curve("V", "pressure", setting, [(setting, 2000)]) for setting in (500, 1000, 1500, 1800)]
    curves += [curve("H", "pressure", setting, [(1900, 20_000)], 600, "manhole") for setting in (800, 1500)]
    result = recommended([*curves, curve("V", "vacuum", 200, [(500, 900)])], wetted_area="200 m2")
    assert settings(result) == {"V": (1, 1000, 200), "H": (1, 1500, None)} and result.complete


def test_a_setting_is_not_raised_above_the_design_limit_where_a_duty_needs_no_flow():
    curves = [curve("V", "pressure", 1000, [(1900, 2000)])]
    curves += [curve("V", "vacuum", setting, [(setting + 50, 900)]) for setting in (200, 400, 700)]
    result = recommended(curves, refrigerated=True, empty_rate="0 m3/h", wetted_area="2 m2")
    assert settings(result) == {"V": (1, 1000, 400)}


def test_the_duties_that_can_be_met_are_still_served_and_the_set_is_not_complete():
    result = recommended([curve("P", "pressure", 1000, [(1900, 1200)])], wetted_area="2 m2")
    assert [met.is_met for met in result.duties] == [True, False, True] and not result.complete
    assert [fault.split()[0] for fault in result.faults] == ["Inbreathing"]


def test_a_duty_that_is_met_exactly_takes_no_further_device_and_no_lower_setting():
    curves = [curve("V", "pressure", setting, [(1900, flow)]) for setting, flow in ((500, 260), (1000, 250))]
    keys = {"refrigerated": True, "fill_rate": "0 m3/h", "empty_rate": "0 m3/h", "boil_off": "1000 Nm3/h"}
    result = match(need(**keys, wetted_area="2 m2"), Catalog(curves))
    assert [(rated.set_pressure, count) for rated, count, _ in result.options[0]] == [(1000, 4)]
    assert settings(result.selection) == {"V": (4, 1000, None)} and result.selection.complete
    assert result.selection.duties[0].pressure == pytest.approx(1900)


def test_even_the_least_inbreathing_takes_a_vacuum_vent():
    # An idle tank of 1 m³ draws a tenth of the 1.69 Nm³/h in Table 2B's first row.
    curves = [curve("P", "pressure", 1000, [(1900, 1200)]), curve("V", "vacuum", 200, [(500, 0.2)])]
    result = recommended(curves, capacity="1 m3", empty_rate="0 m3/h", frangible_roof=True)
    assert settings(result) == {"P": (1, 1000, None), "V": (1, None, 200)} and result.complete
