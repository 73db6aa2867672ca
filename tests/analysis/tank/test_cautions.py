"""What a requirement assumes, warns of and refuses, so that one that may be too low never passes in silence."""

import math

import pytest

from analysis.core.errors import InputError
from analysis.tank.tank import Tank
from tests.tanks import need

UPRIGHT = {"shape": "vertical", "diameter": "20 m", "height": "10 m"}  # 3,141.6 m³, and 574.5 m² wetted
COOLING = {"cooling_from": "40 degC", "cooling_to": "20 degC", "cooling_time": "15 min"}
HOT = {"storage_temperature": "49 degC"}
SEVENTH = {"method": "api2000-7"}


def test_a_tank_claims_no_credit_and_no_loss_that_it_was_not_given():
    assert Tank("T", "api2000-5", "metric", 2000, 600, 300, 200, capacity=3200) == need(flash_point=None).tank


@pytest.mark.parametrize(
    ("words", "warned", "quiet"),
    [
        ("4.2.5.14", HOT, {"storage_temperature": "48.9 degC"}),
        ("4.2.5.14", HOT | {"insulation_thickness": "1 cm", "insulated_fraction": 0.9},
         HOT | {"insulation_thickness": "1 cm"}),
        ("4.3.2.3.1", HOT | {"boiling_point": "58.9 degC"}, HOT | {"boiling_point": "59.1 degC"}),
        ("4.3.2.3.1", {"boiling_point": "39.9 degC"}, {"boiling_point": "40.1 degC"}),
        ("boil_off", {"refrigerated": True}, {"refrigerated": True, "boil_off": "0 Nm3/h"}),
        ("design_pressure is unusually", {"design_pressure": "181 mbarg"}, {"design_pressure": "2.6 psig"}),
        ("design_vacuum is unusually", {"design_vacuum": "71 mbarg"}, {"design_vacuum": "1 psig"}),
        ("unusually", {"design_pressure": "15 psig"}, {"design_pressure": "15 psig", "design_code": "api620"}),
        ("wetted_area is less", UPRIGHT | {"wetted_area": "560 m2"}, UPRIGHT | {"wetted_area": "565 m2"}),
        ("capacity is far", UPRIGHT | {"capacity": "2350 m3"}, UPRIGHT | {"capacity": "2360 m3"}),
        ("capacity is far", UPRIGHT | {"capacity": "3930 m3"}, UPRIGHT | {"capacity": "3920 m3"}),
        ("into account", UPRIGHT | {"shape": "sphere"}, UPRIGHT | {"shape": "sphere", "height": "20 m"}),
        ("into account", UPRIGHT | {"heads": "ellipsoidal"}, UPRIGHT | {"heads": "flat"}),
        ("into account", UPRIGHT | {"length": "9 m"},
         {"shape": "horizontal", "diameter": "4 m", "length": "9 m", "heads": "ellipsoidal"}),
        ("takes its place", COOLING, COOLING | {"cooling_time": "1 h"}),
    ],
)  # fmt: skip
def test_a_warning_begins_where_its_cause_does(words, warned, quiet):
    assert [any(words in text for text in need(**keys).warnings) for keys in (warned, quiet)] == [True, False]


@pytest.mark.parametrize(
    ("words", "keys", "given"),
    [
        ("no vapor pressure", SEVENTH, {"vapor_pressure": "1 kPa"}),
        ("no latitude", SEVENTH, {"latitude": 0}),
        ("higher than hexane's", SEVENTH, {"hexane_like": False}),
        ("no storage temperature", SEVENTH | {"hexane_like": True}, HOT),
        ("no flash point", {"method": "sh-t-3007", "flash_point": None}, {"flash_point": "0 degC"}),
        ("at grade", UPRIGHT, {"elevation": "0 m"}),
        ("heads are flat", {"shape": "horizontal", "diameter": "4 m", "length": "9 m"}, {"heads": "flat"}),
        ("roof is a cone", UPRIGHT | COOLING, {"roof_slope": 0.1}),
        ("roof is a cone", UPRIGHT | {"method": "hpis-g-103"}, {"roof_slope": 0.1}),
        ("no fire credit", {"insulation_thickness": "1 cm"}, {"fire_rated_insulation": True}),
    ],
)
def test_an_assumption_is_stated_until_the_fact_is_given(words, keys, given):
    assert [sum(words in text for text in need(**case).assumptions) for case in (keys, keys | given)] == [1, 0]


@pytest.mark.parametrize(
    ("keys", "key", "kind"),
    [
        (COOLING | {"cooling_from": None}, "cooling_from", "missing"),
        (COOLING | {"cooling_to": None}, "cooling_to", "missing"),
        (COOLING | {"cooling_time": None}, "cooling_time", "missing"),
        (COOLING | {"cooling_to": "40 degC"}, "cooling_to", "conflict"),
        ({"storage_temperature": "-70.5 degC"}, "storage_temperature", "impossible"),
        ({"operating_pressure": "-7 mbarg"}, "operating_pressure", "conflict"),
        ({"design_vacuum": "1.1 barg"}, "design_vacuum", "impossible"),
    ],
)
def test_a_tank_that_cannot_be_is_refused(keys, key, kind):
    with pytest.raises(InputError) as refusal:
        need(**keys)
    assert (list(refusal.value.faults), refusal.value.kind) == ([key], kind)


def test_a_refrigerated_tank_may_be_as_cold_as_liquid_methane():
    assert need(refrigerated=True, storage_temperature="-162 degC").outbreathing == pytest.approx(2.02 * 300)


def test_a_conductivity_without_a_thickness_does_not_lessen_breathing():
    assert need(**SEVENTH, insulation_conductivity="0.05 W/m/K").inbreathing == pytest.approx(200 + 6.5 * 3200**0.7)


def test_a_sphere_has_no_roof_space_to_cool():
    result = need(shape="sphere", diameter="10 m", capacity=None, empty_rate="0 m3/h", **COOLING)
    assert result.inbreathing == pytest.approx(math.pi / 6 * 1000 * 20 / 313.15 * 4 * 273.15 / 293.15)


def test_the_bare_opening_shown_for_comparison_is_eemuas():
    # Table D-5 gives 142 mm for 1,000 m³/h at 7.5 mbar, and 187 mm at 2.5 mbar.
    keys = {"capacity": "1 L", "fill_rate": "0 m3/h", "empty_rate": "0 m3/h"}
    keys |= {"extra_outbreathing": "928.6 Nm3/h", "extra_inbreathing": "928.6 Nm3/h"}
    steps = need(**keys, design_pressure="7.5 mbarg", design_vacuum="2.5 mbarg").steps
    assert [step.value for step in steps if "bare opening" in step.label] == pytest.approx([142, 187], abs=0.6)


@pytest.mark.parametrize(
    ("pressure", "vacuum", "kelvin"),
    [
        (56, 6, [13.6]), (55.9, 6, [5.4]), (20, 6, [5.4]), (19.9, 6, [2.2]), (56, 5.9, [2.2]),
        (7.5, 2.5, [2.2]), (7.4, 2.5, []), (7.5, 2.49, []),
    ],
)  # fmt: skip
def test_a_tank_is_compared_with_the_highest_category_of_table_d_7_that_it_meets(pressure, vacuum, kelvin):
    steps = need(design_pressure=f"{pressure} mbarg", design_vacuum=f"{vacuum} mbarg").steps
    assert [round(step.value, 1) for step in steps if "D-7" in step.clause] == kelvin


@pytest.mark.parametrize(
    "keys",
    [{"operating_pressure": "20 mbarg"}, {"operating_pressure": "-6 mbarg"}, {"storage_temperature": "-69.5 degC"}],
)
def test_a_tank_at_the_edge_of_what_can_be_is_sized(keys):
    assert need(**keys, capacity="1000 m3").outbreathing == pytest.approx(2.02 * 300 + 169)
