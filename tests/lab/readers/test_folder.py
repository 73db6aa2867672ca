import shutil

import pytest

from analysis.core.errors import InputError
from lab.workflows.folders import read_folder
from sample_runs.generate import sample_files
from tests.conftest import SAMPLES, edit


def test_the_samples_are_what_their_generator_writes():
    for name, text in sample_files().items():
        assert (SAMPLES / name).read_text(encoding="utf-8") == text
        assert "simulated" in text.lower() or name.endswith("sheet.csv")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("model =", "modle =", 'modle: this key is unknown. Did you mean "model"\\?$'),
        ("pressure_area", "presure_area", r'sizes\[1\].presure_area.*Did you mean "pressure_area"'),
        ('"pilot"', '"pilto"', 'kind: "pilto" is not known. Did you mean "pilot"'),
        ('"3.356 in2"', "3.356", "needs a number and a unit"),
        ('"3.356 in2"', '"-3 in2"', "above zero"),
        ('"3.356 in2"', '"3 in"', "not a unit of area"),
        ('"0.25 psig", "5 psig"', '"5 psig", "1 psig"', "the lower first"),
        ('"5 psig"', '"5 barg"', "15 psig"),
        ('"5 psig"', '"20 psia"', "must be gauge"),
        ('full_lift_overpressure = "10 %"', "", "full_lift_overpressure: this is missing"),
        ('name = "4 in"', 'name = "2 IN"', "there twice"),
        ('name = "4 in"', 'name = "Large"', "not a pipe size"),
        ('"family"', '"manhole"', "manhole covers only"),
        ('"family"', '"flow-curve"', "takes set_range"),
        ('units = "us"', 'units = "us"\nfit_degree = 3', "fit_degree"),
    ],
)
def test_a_bad_family_file(sample, old, new, cause):
    folder = sample("passing")
    edit(folder / "family.toml", old, new)
    with pytest.raises(InputError, match=f"family.toml: .*{cause}"):
        read_folder(folder)


def test_a_calculated_rating_refuses_an_area_beyond_its_inlet(sample):
    folder = sample("manhole")
    edit(folder / "family.toml", "291.039 in2", "2910.39 in2")
    with pytest.raises(InputError, match="cannot be the least flow area"):
        read_folder(folder)


def test_a_family_file_from_notepad(sample):
    path = sample("passing") / "family.toml"
    path.write_bytes(path.read_text(encoding="utf-8").replace("\n", "\r\n").replace('"us"', '"US"').encode("utf-16"))
    assert read_folder(path.parent).family == read_folder(SAMPLES / "passing").family


def test_a_copy_of_a_run_counts_once_and_other_files_are_passed_over(sample):
    folder = sample("passing")
    shutil.copy(folder / "vacuum-2in.csv", folder / "zz copy.csv")
    for name in ("README.txt", "photo.JPG", "~$runs.xlsx", ".DS_Store"):
        (folder / name).write_text("not a run")
    read = read_folder(folder)
    assert len(read.points) == 18 and "counts once" in read.warnings[0]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("log-vacuum-W4-042.csv", "log-vacum-W4-042.csv", "not in the folder"),
        ("Rig 2", "Rig 9", "no rig file has that name"),
    ],
)
def test_a_sheet_must_fit_its_folder(sample, old, new, cause):
    folder = sample("flow-curve")
    edit(folder / "sheet.csv", old, new)
    with pytest.raises(InputError, match=cause):
        read_folder(folder)


def test_a_log_finds_its_rig_by_its_columns(sample):
    folder = sample("flow-curve")
    edit(folder / "sheet.csv", "Rig 2", "")
    assert {p.rig for p in read_folder(folder).points if p.stretch} == {"Rig 2"}
