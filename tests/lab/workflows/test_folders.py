import shutil

import pytest

from lab.workflows.folders import read_folder
from sample_runs.generate import sample_files
from tests.conftest import SAMPLES, edit
from tests.lab.run_files import refused


def test_the_samples_are_what_their_generator_writes():
    for name, text in sample_files().items():
        assert (SAMPLES / name).read_text(encoding="utf-8") == text
        assert "simulated" in text.lower() or name.endswith("sheet.csv")


def test_a_copy_of_a_run_counts_once_and_other_files_are_passed_over(sample):
    folder = sample("passing")
    shutil.copy(folder / "vacuum-2in.csv", folder / "zz copy.csv")
    for name in ("README.txt", "photo.JPG", "~$runs.xlsx", ".DS_Store"):
        (folder / name).write_text("not a run")
    read = read_folder(folder)
    assert len(read.points) == 18 and "counts once" in read.warnings[0]


@pytest.mark.parametrize(
    ("old", "new", "kind", "place"),
    [
        ("log-vacuum-W4-042.csv", "log-vacum-W4-042.csv", "missing", "sheet.csv"),
        ("Rig 2", "Rig 9", "unknown", "log-pressure-W4-041.csv"),
    ],
)
def test_a_sheet_must_fit_its_folder(sample, old, new, kind, place):
    folder = sample("flow-curve")
    edit(folder / "sheet.csv", old, new)
    with refused(kind, place):
        read_folder(folder)


def test_a_log_that_fits_two_rigs_must_name_one(sample):
    folder = sample("flow-curve")
    edit(folder / "sheet.csv", "Rig 2", "")
    shutil.copy(folder / "rig.toml", folder / "rig-3.toml")
    edit(folder / "rig-3.toml", "Rig 2", "Rig 3")
    with refused("ambiguous", "log-pressure-W4-041.csv", "Rig 2", "Rig 3"):
        read_folder(folder)


def test_a_log_finds_its_rig_by_its_columns(sample):
    folder = sample("flow-curve")
    edit(folder / "sheet.csv", "Rig 2", "")
    assert {p.rig for p in read_folder(folder).points if p.stretch} == {"Rig 2"}
