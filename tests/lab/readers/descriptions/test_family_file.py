import pytest

from analysis.core.errors import InputError
from analysis.rating.family import DECLARATIONS
from lab.readers.descriptions.family_file import read_family
from lab.readers.source import Source
from tests.conftest import SAMPLES


def sample_text(name):
    return (SAMPLES / name / "family.toml").read_text(encoding="utf-8")


def refusal(old, new, sample="passing"):
    text = sample_text(sample)
    assert old in text
    with pytest.raises(InputError) as caught:
        read_family(Source("family.toml", text.replace(old, new, 1).encode()))
    assert str(caught.value).startswith("family.toml: ")
    return caught.value


@pytest.mark.parametrize(
    ("old", "new", "kind", "key"),
    [
        ('"3.356 in2"', "3.356", "missing", "sizes[1].pressure_area"),
        ('"3.356 in2"', '"-3 in2"', "impossible", "sizes[1].pressure_area"),
        ('"3.356 in2"', '"3 in"', "unknown", "sizes[1].pressure_area"),
        ('"0.25 psig", "5 psig"', '"5 psig", "1 psig"', "impossible", "pressure.design_range"),
        ('"5 psig"', '"5 barg"', "impossible", "pressure.design_range"),
        ('"5 psig"', '"20 psia"', "invalid", "pressure.design_range"),
        ('full_lift_overpressure = "10 %"', "", "missing", "pressure.full_lift_overpressure"),
        ('name = "4 in"', 'name = "2 IN"', "conflict", "sizes[2].name"),
        ('name = "4 in"', 'name = "Large"', "invalid", "sizes[2].inlet"),
        ('"family"', '"manhole"', "conflict", "method"),
        ('"family"', '"flow-curve"', "conflict", "pressure.design_range"),
        ('units = "us"', 'units = "us"\nfit_degree = 3', "impossible", "fit_degree"),
    ],
)
def test_a_bad_value_is_refused_at_its_key(old, new, kind, key):
    error = refusal(old, new)
    assert (error.kind, list(error.faults)) == (kind, [key])


@pytest.mark.parametrize(
    ("right", "wrong", "key"),
    [
        ("model =", "modle =", "modle"),
        ("pressure_area", "presure_area", "sizes[1].presure_area"),
        ('"pilot"', '"pilto"', "kind"),
    ],
)
def test_a_misspelling_is_one_fault_that_offers_the_right_word(right, wrong, key):
    error = refusal(right, wrong)
    assert (error.kind, list(error.faults)) == ("unknown", [key])
    assert right.removesuffix(" =") in error.faults[key]


def test_a_misspelled_key_does_not_hide_the_same_key_missing_from_another_section():
    text = sample_text("passing").replace('name = "2 in"', 'naem = "2 in"').replace('name = "4 in"', "")
    with pytest.raises(InputError) as caught:
        read_family(Source("family.toml", text.encode()))
    assert list(caught.value.faults) == ["sizes[1].naem", "sizes[2].name"]


def test_a_word_like_none_of_the_choices_gets_them_all():
    fault = refusal('"family"', '"xyz"').faults["method"]
    assert all(method in fault for method in ("family", "individual", "flow-curve", "manhole"))


def test_a_calculated_rating_refuses_an_area_beyond_its_inlet():
    error = refusal("291.039 in2", "2910.39 in2", sample="manhole")
    assert (error.kind, list(error.faults)) == ("impossible", ["sizes[1].pressure_area"])


def test_a_family_file_from_notepad():
    text = sample_text("passing")
    from_notepad = text.replace("\n", "\r\n").replace('"us"', '"US"').encode("utf-16")
    assert read_family(Source("family.toml", from_notepad)) == read_family(Source("family.toml", text.encode()))


PALLETS = """
manufacturer = "Maker"
model = "W-1"
kind = "weight-loaded"
method = "flow-curve"
units = "metric"
{top}
[pressure]
set_range = ["2 mbarg", "60 mbarg"]
full_lift_overpressure = "100 %"
[vacuum]
set_range = ["2 mbarg", "20 mbarg"]
full_lift_overpressure = "100 %"
[[sizes]]
name = "DN50"
vacuum_area = "20 cm2"
[[sizes]]
name = "DN100"
pressure_area = "80 cm2"
vacuum_area = "80 cm2"
{size}
[declared]
{declared}
"""


def pallets(top="", size="", declared="", text=PALLETS):
    return read_family(Source("family.toml", text.format(top=top, size=size, declared=declared).encode()))


def test_a_family_has_no_margin_extrapolation_revision_or_declaration_unless_it_says_so():
    family = pallets()
    assert (family.margin, family.extrapolate, family.require_rig_checks, family.declared) == (0, False, False, {})
    assert (family.sizes[1].revision, family.set_range("pressure", family.sizes[1])) == (None, (200, 6000))


def test_the_optional_keys_are_read():
    family = pallets(
        top='margin = "2.5 %"\nextrapolate = true\nrequire_rig_checks = true',
        size='revision = "B"\nvacuum_set_range = ["-10 mbarg", "-4 mbarg"]',
        declared="ptc_25 = true\nflat_top = false",
    )
    assert (family.margin, family.extrapolate, family.require_rig_checks) == (0.025, True, True)
    assert (family.declared, family.sizes[1].revision) == ({"ptc_25": True, "flat_top": False}, "B")
    assert [family.set_range("vacuum", size) for size in family.sizes] == [(200, 2000), (400, 1000)]
    assert family.set_range("pressure", family.sizes[1]) == (200, 6000)


def test_a_value_that_can_mean_only_one_thing_is_taken():
    assert pallets(size="revision = 2") == pallets(size='revision = "2"')
    assert (pallets('extrapolate = "yes"').extrapolate, pallets('extrapolate = "no"').extrapolate) == (True, False)


def test_each_declaration_has_a_key():
    declared = "\n".join(f"{key} = true" for key in DECLARATIONS)
    assert pallets(declared=declared).declared == dict.fromkeys(DECLARATIONS, True)


@pytest.mark.parametrize(
    ("where", "line", "kind", "key"),
    [
        ("top", "margin = 5", "missing", "margin"),
        ("top", "margin = 0.05", "missing", "margin"),
        ("top", "margin = true", "invalid", "margin"),
        ("top", 'margin = "95 %"', "impossible", "margin"),
        ("top", 'margin = "-5 %"', "impossible", "margin"),
        ("top", 'margin = "5 mbar"', "unknown", "margin"),
        ("top", 'extrapolate = "maybe"', "invalid", "extrapolate"),
        ("size", 'revision = ""', "missing", "sizes[2].revision"),
        ("size", 'margin = "5 %"', "unknown", "sizes[2].margin"),
        ("size", 'set_range = ["2 mbarg", "9 mbarg"]', "unknown", "sizes[2].set_range"),
        ("size", 'pressure_set_range = ["2 mbarg"]', "missing", "sizes[2].pressure_set_range"),
        ("size", "pressure_set_range = [2, 9]", "missing", "sizes[2].pressure_set_range"),
        ("size", 'pressure_set_range = ["9 mbarg", "3 mbarg"]', "impossible", "sizes[2].pressure_set_range"),
        ("size", 'pressure_set_range = ["1 mbarg", "9 mbarg"]', "impossible", "sizes[2].pressure_set_range"),
        ("size", 'vacuum_set_range = ["2 mbarg", "21 mbarg"]', "impossible", "sizes[2].vacuum_set_range"),
        ("declared", "ptc25 = true", "unknown", "declared.ptc25"),
        ("declared", 'flat_top = "5 diameters"', "invalid", "declared.flat_top"),
    ],
)
def test_a_slip_in_an_optional_key_is_refused_at_that_key(where, line, kind, key):
    with pytest.raises(InputError) as caught:
        pallets(**{where: line})
    assert (caught.value.kind, list(caught.value.faults)) == (kind, [key])


@pytest.mark.parametrize(("line", "offered"), [("ptc25 = true", "ptc_25"), ('margin = "5 %"', "above the first")])
def test_a_key_that_is_misspelled_or_added_at_the_end_of_the_file_is_given_its_remedy(line, offered):
    with pytest.raises(InputError, match=offered):
        pallets(declared=line)


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ('units = "us"', 'units = "us"\nextrapolate = true', "extrapolate"),
        ('name = "2 in"', 'name = "2 in"\npressure_set_range = ["1 psig", "2 psig"]', "sizes[1].pressure_set_range"),
    ],
)
def test_the_keys_of_a_flow_curve_are_refused_under_another_method(old, new, key):
    error = refusal(old, new)
    assert (error.kind, list(error.faults)) == ("conflict", [key])


def test_a_size_has_no_range_of_settings_for_a_service_that_it_lacks():
    with pytest.raises(InputError) as caught:
        pallets(text=PALLETS.replace('"DN50"', '"DN50"\npressure_set_range = ["2 mbarg", "9 mbarg"]'))
    assert (caught.value.kind, list(caught.value.faults)) == ("conflict", ["sizes[1].pressure_set_range"])
