import re
import shutil
import subprocess
from functools import partial
from pathlib import Path

import pytest

from lab.workflows.access import Lab
from lab.workflows.catalog import certified_offer
from lab.workflows.certificates import open_certificate
from tests.conftest import SAMPLES, edit, need
from tests.lab.records.full_record import COVER, QA, TECHNICIAN, certified, check_rig, unguarded

NOZZLE = SAMPLES / "quality/nozzle.toml"
DUTY = ("--size", "DN50", "--set-pressure", "20 mbar", "--relieving-pressure", "50 mbar")


@pytest.fixture
def check(ventlab):
    ventlab("register-nozzle", NOZZLE, *QA)
    return partial(check_rig, ventlab)


def offered():
    return list(dict.fromkeys(curve.model for curve in certified_offer(Lab(Path("lab.db"))).curves))


def test_a_rig_that_reads_8_percent_high_passes_the_band_and_cannot_certify(ventlab, sample, check):
    folder = sample("metric")
    honest = ventlab("rate", folder, "--json").json["ratings"][0]
    for path in folder.glob("*.csv"):
        text = path.read_text("utf-8")
        path.write_text(re.sub(r"(?m)(?<=,)[\d.]+$", lambda flow: f"{1.08 * float(flow[0]):.3f}", text), "utf-8")
    rating = ventlab("rate", folder, "--json").json["ratings"][0]
    assert [p["k"] for p in rating["points"]] == pytest.approx([1.08 * p["k"] for p in honest["points"]], rel=1e-4)
    assert {item["id"]: item["status"] for item in rating["checks"]}["band"] == "pass"
    ventlab("import", folder, *TECHNICIAN)
    ventlab("approve", "PM-80", *QA)
    failed = check("2026-03-10", 0.08).json
    assert (failed["verdict"], failed["models_in_doubt"]) == ("fail", ["PM-80"])
    assert failed["pressure_bias"] == pytest.approx(0.08, abs=1e-3)
    refusal = ventlab("certify", "PM-80", *QA, expect=1)
    assert refusal.kind == "not-ready"
    assert re.search(r"1 and 2 .*Rig 1.*check 1 .*2026-03-10.*\+[78]\.", refusal.err)
    ventlab("void-check", 1, *QA, "--reason", "Wrong nozzle")
    ventlab("certify", "PM-80", *QA)


def test_a_check_that_fails_later_finds_the_plates_and_stops_the_offer_until_upheld(ventlab, check):
    check("2026-02-01", 0)
    number = certified(ventlab, SAMPLES / "metric")["number"]
    certified(ventlab, SAMPLES / "manhole")
    ventlab("nameplate", "PM-80", *DUTY, "--serial", "M-1..M-2", *TECHNICIAN)
    ventlab("nameplate", "EH-500", *COVER, "--serial", "E-1", *TECHNICIAN)
    assert check("2026-03-20", 0.08, "Rig 2").json["flagged"] == []
    assert offered() == ["PM-80", "EH-500"]

    flagged = [{"number": number, "model": "PM-80", "serials": ["M-1", "M-2"]}]
    assert check("2026-03-20", 0.08).json["flagged"] == flagged
    check("2026-03-21", 0)
    overview = ventlab("rigs", "--json").json
    assert overview["flagged"] == flagged
    assert overview["doubts"][1] == {"rig": "Rig 1", "check": 3, "from": "2026-02-01", "to": "2026-03-21"}
    assert offered() == ["EH-500"]
    assert "flagged" in ventlab("trace", "M-1").out.casefold()
    assert ventlab("nameplate", "PM-80", *DUTY, "--serial", "M-3", *QA, expect=1).kind == "not-reliable"
    refusal = ventlab("uphold", number, *QA, "--reason", " ", expect=2)
    assert (refusal.kind, list(refusal.error.faults)) == ("missing", ["reason"])

    ventlab("uphold", number, *QA, "--reason", "The meter was dropped on March 19")
    assert offered() == ["PM-80", "EH-500"]
    ventlab("nameplate", "PM-80", *DUTY, "--serial", "M-3", *QA)
    assert check("2026-03-19", 0.08).json["flagged"][0]["serials"] == ["M-1", "M-2", "M-3"]
    ventlab("withdraw", number, *QA, "--reason", "The meter was at fault before")
    assert (offered(), ventlab("rigs", "--json").json["flagged"]) == (["EH-500"], [])
    ventlab("verify")


def test_a_doubt_that_grows_flags_an_upheld_certificate_again(ventlab, check):
    number = certified(ventlab, SAMPLES / "metric")["number"]
    check("2026-03-04", 0)
    check("2026-03-20", 0.08)
    ventlab("uphold", number, *QA, "--reason", "The run of March 4 came before that day's check")
    assert number in ventlab("void-check", 1, *QA, "--reason", "Wrong nozzle").out
    assert offered() == []


def test_a_certificate_states_its_checks_or_that_there_were_none(ventlab, check):
    def stated():
        return open_certificate(Lab(Path("lab.db")), certified(ventlab, SAMPLES / "metric")["number"]).rig_checks

    assert stated() == ("Rig 1 was not checked against a reference nozzle.",)
    check("2026-03-02", 0)
    check("2026-03-05", 0)
    assert check("2026-03-20", 0.08).json["flagged"] == []
    assert re.search("Before: check 1 of 2026-03-02.*After: check 2 of 2026-03-05", stated()[0])


def test_the_readings_of_a_failed_check_cannot_pass_under_a_wider_limit(ventlab, check):
    assert [check("2026-03-10", 0.03).json["new"] for _ in range(2)] == [True, False]
    edit(Path(shutil.copy(NOZZLE, "wide.toml")), '"2 %"', '"5 %"')
    ventlab("register-nozzle", "wide.toml", *QA)
    refusal = check("2026-03-10", 0.03)
    assert refusal.kind == "duplicate"
    assert "check 1" in refusal.err
    assert [stored["verdict"] for stored in ventlab("rigs", "--json").json["checks"]] == ["fail"]


def test_a_check_of_a_rig_that_no_run_names_warns(ventlab, check):
    ventlab("import", SAMPLES / "metric", *TECHNICIAN)
    assert "only of Rig 1" in check("2026-03-10", 0.08, "Rig-1").json["warnings"][0]
    assert check("2026-03-10", 0, "rig1").json["warnings"] == []


def test_a_rig_stands_as_failed_until_the_failed_service_passes(ventlab, check):
    ventlab("check-rig", SAMPLES / "quality/reads-high.csv", "--nozzle", "N-4", *TECHNICIAN, expect=1)
    check("2026-05-12", 0)
    assert "Rig 1: FAIL" in ventlab("rigs").out


def test_the_report_has_the_flags_the_nozzle_and_the_policies(ventlab, check):
    number = certified(ventlab, SAMPLES / "metric")["number"]
    check("2026-03-10", 0.08)
    ventlab("rigs", "--out", "rigs.pdf")
    text = subprocess.check_output([need(shutil.which("pdftotext"), "pdftotext"), "rigs.pdf", "-"], text=True)
    assert all(part in text for part in (number, "a simulated calibration", "2 × the limit", "Control chart"))


@pytest.mark.parametrize(
    ("old", "new", "kind", "key"),
    [
        ('"2 %"', '"8 %"', "impossible", "limit"),
        ("0.985", "98.5", "impossible", "pressure_k"),
        ("source", "sauce", "unknown", "sauce"),
    ],
)
def test_a_bad_nozzle_makes_no_database(ventlab, old, new, kind, key):
    edit(Path(shutil.copy(NOZZLE, "nozzle.toml")), old, new)
    refusal = ventlab("register-nozzle", "nozzle.toml", *QA, expect=2)
    assert refusal.kind == kind
    assert key in refusal.error.faults
    assert not Path("lab.db").exists()


def test_a_check_from_the_future_is_refused(ventlab, check):
    refusal = check("2099-01-01", 0, expect=2)
    assert (refusal.kind, list(refusal.error.faults)) == ("impossible", ["date"])
    assert ventlab("rigs", "--json").json["checks"] == []


def test_verify_names_an_altered_check_and_its_file(ventlab, check):
    check("2026-03-10", 0.08)
    with unguarded("lab.db") as db:
        db.execute("UPDATE rig_checks SET result = replace(result, '2026-03-10', '2026-01-10')")
        db.execute("UPDATE files SET size = 1 WHERE id = 2")
    assert set(ventlab("verify", "--json", expect=1).json["damage"]) == {
        "Row 1 of rig_checks (check.csv) was altered.",
        "Row 2 of files (check.csv) was altered.",
    }
