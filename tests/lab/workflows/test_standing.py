"""Every command gives the same answer on whether a certificate can be relied on."""

import shutil
from pathlib import Path

import pytest

from tests.conftest import SAMPLES, edit
from tests.contracts.outputs import read_csv
from tests.lab.records.full_record import QA, TECHNICIAN, certified, check_rig

SIZES = {"DN50", "DN100"}
DUTY = ("--set-pressure", "20 mbar", "--relieving-pressure", "50 mbar")
WHY = ("--reason", "Leaking flange")
TANK = """\
name = "T-1"
method = "api2000-7"
units = "metric"
shape = "vertical"
diameter = "3 m"
height = "4 m"
design_pressure = "100 mbarg"
design_vacuum = "6 mbarg"
fill_rate = "10 m3/h"
empty_rate = "10 m3/h"
flash_point = "70 degC"
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return tmp_path_factory.mktemp("standing") / "certified.db"


@pytest.fixture
def number(ventlab, built):
    """That of PM-80's certificate, which cites a rig check on either side of its runs, and has one plate."""
    if built.exists():
        shutil.copy(built, "lab.db")
    else:
        ventlab("register-nozzle", SAMPLES / "quality/nozzle.toml", *QA)
        check_rig(ventlab, "2026-02-01", 0)
        check_rig(ventlab, "2026-03-20", 0)
        certified(ventlab, SAMPLES / "metric")
        ventlab("nameplate", "PM-80", "--size", "DN50", *DUTY, "--serial", "M-1", *TECHNICIAN)
        shutil.copy("lab.db", built)
    Path("tank.toml").write_text(TANK, encoding="utf-8")
    return ventlab("certificates", "--json").json["certificates"][0]["number"]


def assert_all_agree(ventlab, number, state, backed):
    """`backed` holds the sizes that may get plates and be offered."""
    standing = ventlab("certificates", "--json").json["certificates"][0]["standing"]
    assert (standing["state"], standing["reliable"]) == (state, state in ("current", "changed"))
    reason = standing["reason"]
    assert ventlab("trace", "M-1", "--json").json["plates"][0]["certificate"]["standing"] == standing
    assert reason in " ".join(ventlab("trace", "M-1").out.split())

    for size in SIZES:
        plate = ventlab("nameplate", "PM-80", "--size", size, *DUTY, "--json", expect=None)
        if state == "superseded":
            assert plate.json["certificate"] not in (number, None)
        elif state == "withdrawn":
            assert plate.json["draft"]
            assert reason in " ".join(plate.json["warnings"])
        elif size in backed:
            assert plate.json["certificate"] == number
            assert (reason in " ".join(plate.json["warnings"])) == (state != "current")
        else:
            assert plate.kind == "not-reliable"
            assert reason in str(plate.error)

    is_held_back = state in ("partly-backed", "not-backed", "flagged")
    catalog = ventlab("catalog", "catalog.csv", "--json", expect=0 if backed else 1)
    if backed:
        assert {row["size"] for row in read_csv(Path("catalog.csv"))} == backed
        assert (reason in " ".join(catalog.json["warnings"])) == is_held_back
    else:
        assert catalog.kind == "not-found"
        assert (reason in str(catalog.error)) == is_held_back

    assert (reason in " ".join(ventlab("match", "tank.toml", "--json", expect=None).json["warnings"])) == is_held_back
    for size in SIZES:
        Path("vents.csv").write_text(f"tank,model,size,count,set pressure [mbarg]\nT-1,PM-80,{size},1,50\n")
        judged = ventlab("match", "tank.toml", "--installed", "vents.csv", "--json", expect=None)
        assert bool(judged.json["tanks"][0]["selection"]["devices"]) == (size in backed)


def issues_anew(ventlab):
    certificate = ventlab("certify", "PM-80", *QA, "--json").json
    assert certificate["standing"] == ventlab("certificates", "--json").json["certificates"][-1]["standing"]
    assert certificate["standing"]["state"] == "current"
    return certificate["new"]


def change_address(ventlab, sample):
    folder = sample("metric")
    edit(folder / "family.toml", "1 Example Road", "2 Example Road")
    ventlab("import", folder, *TECHNICIAN)


def test_current(ventlab, number):
    assert_all_agree(ventlab, number, "current", SIZES)
    assert not issues_anew(ventlab)


@pytest.mark.parametrize(
    ("day", "rig", "is_cited"),
    [("2026-03-10", "Rig 1", True), ("2026-04-01", "Rig 1", False), ("2026-03-10", "Rig 2", False)],
)
def test_a_new_rig_check_renews_only_a_certificate_that_would_cite_it(ventlab, number, day, rig, is_cited):
    before = ventlab("certificates", "--json").json
    check_rig(ventlab, day, 0, rig)
    assert (ventlab("certificates", "--json").json != before) == is_cited
    assert_all_agree(ventlab, number, "current", SIZES)
    assert issues_anew(ventlab) == is_cited


def test_changed(ventlab, number, sample):
    change_address(ventlab, sample)
    assert_all_agree(ventlab, number, "changed", SIZES)
    assert issues_anew(ventlab)


@pytest.mark.parametrize(
    ("points", "state", "backed"), [([1], "partly-backed", {"DN50"}), ([1, 5], "not-backed", set())]
)
def test_a_size_is_not_backed_while_one_of_its_four_points_is_excluded(ventlab, number, points, state, backed):
    for point in points:
        ventlab("exclude", point, *QA, *WHY)
    assert_all_agree(ventlab, number, state, backed)
    assert ventlab("certify", "PM-80", *QA, expect=1).kind == "not-ready"
    for point in points:
        ventlab("restore", point, *QA, *WHY)
    assert_all_agree(ventlab, number, "current", SIZES)
    assert not issues_anew(ventlab)


def test_flagged(ventlab, number):
    check_rig(ventlab, "2026-03-10", 0.08)
    assert_all_agree(ventlab, number, "flagged", set())
    assert ventlab("certify", "PM-80", *QA, expect=1).kind == "not-ready"


def test_a_flag_outlasts_its_voided_check_and_certify_says_so(ventlab, number):
    failed = check_rig(ventlab, "2026-03-10", 0.08).json
    ventlab("void-check", failed["id"], *QA, *WHY)
    assert_all_agree(ventlab, number, "flagged", set())
    again = ventlab("certify", "PM-80", *QA, "--json").json
    assert (again["new"], again["standing"]["state"]) == (False, "flagged")
    assert again["standing"]["reason"] in again["warnings"][0]


def test_superseded(ventlab, number, sample):
    change_address(ventlab, sample)
    assert issues_anew(ventlab)
    assert_all_agree(ventlab, number, "superseded", SIZES)  # by the later certificate
    assert not issues_anew(ventlab)


def test_withdrawn(ventlab, number):
    ventlab("withdraw", number, *QA, *WHY)
    assert_all_agree(ventlab, number, "withdrawn", set())
    assert issues_anew(ventlab)


def reason_of(ventlab, index=0):
    return ventlab("certificates", "--json").json["certificates"][index]["standing"]["reason"]


def test_whoever_costs_a_certificate_its_backing_is_told_at_once(ventlab, number):
    (warning,) = ventlab("exclude", 1, *QA, *WHY, "--json").json["warnings"]
    assert reason_of(ventlab) in warning
    assert "point 1" in warning and "ertify" not in warning.removeprefix("Certificate")  # certify would refuse
    assert "DN50, for which" in " ".join(ventlab("trace", "M-1").out.split())
    assert ventlab("restore", 1, *QA, *WHY, "--json").json["warnings"] == []
    assert number in ventlab("reject", "PM-80", "--run", 1, *QA, *WHY, "--json").json["warnings"][0]


def test_an_upheld_certificate_names_the_check_and_the_person(ventlab, number):
    failed = check_rig(ventlab, "2026-03-10", 0.08).json
    assert f"check {failed['id']} of 2026-03-10" in reason_of(ventlab)
    ventlab("uphold", number, *QA, *WHY)
    reason = reason_of(ventlab)
    assert f"check {failed['id']}" in reason and QA[1] in reason and WHY[1] in reason
    assert "Certifying again" not in reason  # its runs are still in doubt, so certify would refuse


def test_a_superseded_certificate_says_that_its_successor_is_withdrawn(ventlab, number, sample):
    change_address(ventlab, sample)
    later = ventlab("certify", "PM-80", *QA, "--json").json["number"]
    ventlab("withdraw", later, *QA, *WHY)
    assert WHY[1] in reason_of(ventlab)


def test_certifying_over_a_flagged_certificate_warns_that_it_stays_flagged(ventlab, number, sample):
    failed = check_rig(ventlab, "2026-03-10", 0.08).json
    ventlab("void-check", failed["id"], *QA, *WHY)
    assert "voided" in reason_of(ventlab)
    change_address(ventlab, sample)
    assert number in ventlab("certify", "PM-80", *QA, "--json").json["warnings"][-1]
