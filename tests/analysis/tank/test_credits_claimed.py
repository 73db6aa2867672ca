"""What a tank may claim, what it is warned of claiming, and the roofs and shapes that decide it."""

import pytest

from analysis.core.errors import InputError
from tests.tanks import need

BOX = {"capacity": None, "shape": "rectangular", "length": "6 m", "width": "2.5 m", "height": "2 m"}
LAGGED = {"insulation_thickness": "150 mm", "wetted_area": "50 m2"}
OWN_LIQUID = {"latent_heat": "300 kJ/kg", "molar_mass": 80, "wetted_area": "50 m2"}


@pytest.mark.parametrize(
    "keys",
    [
        {"shape": "horizontal", "diameter": "2.5 m", "length": "8 m"},
        {"shape": "sphere", "diameter": "10 m"},
        {"design_code": "api620", "wetted_area": "50 m2"},
        BOX,
    ],
)
def test_only_an_upright_api_650_tank_has_a_frangible_roof(keys):
    claimed = need(**keys, frangible_roof=True)
    assert claimed.emergency == need(**keys).emergency > 0 and "does not count" in " ".join(claimed.warnings)


@pytest.mark.parametrize(
    ("roof", "kind"),
    [
        ("external-floating", "impossible"),
        ("EFR", "impossible"),
        ("Free vented floating", "impossible"),
        ("Cone with IFR", "ambiguous"),
    ],
)
def test_a_floating_roof_is_not_sized_as_a_fixed_one(roof, kind):
    with pytest.raises(InputError, match="floating") as refusal:
        need(roof=roof)
    assert refusal.value.kind == kind and need(roof="Cone roof").outbreathing == need().outbreathing


@pytest.mark.parametrize(("elevation", "wetted"), [("0 m", 34), ("1 m", 34 + 15), ("8.144 m", 17 + 15)])
def test_a_rectangular_tank_is_wetted_on_its_sides_and_a_raised_floor(elevation, wetted):
    box = need(**BOX, elevation=elevation)
    assert (box.volume, box.wetted_area) == pytest.approx((30, wetted))


def test_a_rectangular_tank_needs_its_width():
    with pytest.raises(InputError, match="width"):
        need(**BOX | {"width": None})


def test_osha_allows_insulation_no_factor_below_three_tenths_and_leaves_the_other_credits():
    bare = need(wetted_area="50 m2").emergency
    assert need(**LAGGED, fire_rated_insulation=True, osha=True).emergency == pytest.approx(0.3 * bare)
    stated = need(wetted_area="50 m2", fire_rated_insulation=True, environment_factor=0.075, osha=True)
    assert stated.emergency == pytest.approx(0.3 * bare)
    assert need(wetted_area="50 m2", environment_factor=0.03, osha=True).emergency == pytest.approx(0.03 * bare)


@pytest.mark.parametrize(
    ("keys", "stated", "word"),
    [
        (
            LAGGED | {"method": "api2000-7", "insulation_conductivity": "0.04 W/m/K"},
            {"insulated_fraction": 1},
            "covers",
        ),
        (LAGGED | {"fire_rated_insulation": True}, {"insulated_fraction": 1}, "covers"),
        (LAGGED | {"fire_rated_insulation": True}, {"fire_insulation_conductivity": "0.58 W/m/K"}, "conducts"),
        ({"shape": "horizontal", "diameter": "2.5 m", "length": "8 m"}, {"heads": "flat"}, "heads"),
        ({"shape": "vertical", "diameter": "2.5 m", "height": "4 m"}, {"elevation": "0 m"}, "at grade"),
        (BOX, {"elevation": "0 m"}, "at grade"),
    ],
)
def test_a_default_that_lowers_a_requirement_is_listed_and_warned_of(keys, stated, word):
    assumed, given = need(**keys), need(**keys, **stated)
    assert word in " ".join(assumed.assumptions) and word in " ".join(assumed.warnings)
    assert word not in " ".join(given.assumptions + given.warnings)
    assert (assumed.inbreathing, assumed.emergency) == (given.inbreathing, given.emergency)


@pytest.mark.parametrize(
    ("keys", "key", "sound", "wrong", "words"),
    [
        ({"hexane_like": True}, "vapor_pressure", "32 kPa", "33 kPa", "like hexane"),  # hexane has 16.2 kPa at 20 °C
        ({"hexane_like": True, "storage_temperature": "40 degC"}, "vapor_pressure", "70 kPa", "80 kPa", "like hexane"),
        ({"hexane_like": True, "flash_point": None}, "boiling_point", "69 degC", "36 degC", "like hexane"),
        (OWN_LIQUID | {"storage_temperature": "20 degC"}, "relieving_temperature", "60 degC", "60 K", "far below"),
        (OWN_LIQUID, "relieving_temperature", "60 degC", "60 K", "far below"),
        (OWN_LIQUID | {"boiling_point": "140 degC"}, "relieving_temperature", "140 degC", "140 degF", "far below"),
        (OWN_LIQUID, "relieving_temperature", "60 degC", None, "all three"),
        ({"boiling_point": "65 degC"}, "flash_point", "11 degC", "110 degC", "far above"),
        ({}, "vapor_pressure", "60 kPa", "60 psia", "liquid boils"),
    ],
)
def test_an_input_that_contradicts_another_gets_a_warning(keys, key, sound, wrong, words):
    assert words not in " ".join(need(**keys, **{key: sound}).warnings)
    assert words in " ".join(need(**keys, **{key: wrong}).warnings)
