import pytest

from analysis.core.errors import InputError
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
