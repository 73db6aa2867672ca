import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from lab.readers.source import load
from lab.workflows.access import Actor, Lab
from lab.workflows.production import judge_batch, store_batch
from tests.conftest import SAMPLES, need
from tests.lab.records.full_record import COVER, TECHNICIAN, certified

HEADER = "serial,size,service,set pressure [Pa],opening pressure [Pa],leak [m3/h]\n"


@pytest.fixture
def bench(ventlab):
    """Store a simulated test of the device E-1, which is set to 996 Pa, from a file of its own."""
    files = []

    def store(opening, *options, service="pressure", count=9, rules=("sy0511",), expect=None):
        files.append(Path(f"batch-{len(files) + 1}.csv"))
        files[-1].write_text(f"Simulated {files[-1]}\n{HEADER}" + f"E-1,20 in,{service},996,{opening},0.01\n" * count)
        return ventlab("production", files[-1], "--rules", *rules, *TECHNICIAN, "--json", *options, expect=expect)

    return store


@pytest.fixture
def plate(ventlab):
    certified(ventlab, SAMPLES / "manhole")
    return lambda serial="e-1": ventlab("nameplate", "EH-500", *COVER, "--serial", serial, *TECHNICIAN, expect=None)


def verdicts(ventlab):
    return [test["verdict"] for test in ventlab("trace", "E-1", "--json").json["production_tests"]]


def text_of(pdf):
    program = need(shutil.which("pdftotext"), "pdftotext")
    return " ".join(subprocess.check_output([program, "-layout", pdf, "-"], encoding="utf-8").split())


def test_a_failed_device_gets_no_plate_until_a_retest_passes_and_the_first_result_stays(ventlab, bench, plate):
    bench(1000, expect=1)
    assert plate().kind == "not-passed"
    assert plate("E-2").status == 0
    bench(990, count=8, expect=1)
    bench(990, service="vacuum", expect=0)
    assert plate().status == 1
    bench(990, expect=0)
    assert plate().status == 0
    assert verdicts(ventlab) == ["fail", "incomplete", "pass", "pass"]
    trace = ventlab("trace", "E-1", "--json").json
    assert trace["production_tests"][0]["opening_pressure_pa"] == 1000
    assert trace["plates"][0]["certificate"]["model"] == "EH-500"


def test_a_failure_that_repeats_the_first_one_counts(ventlab, bench, plate):
    bench(1000)
    bench(990)
    plate()
    assert "has a plate already" in bench(1000).json["warnings"][0]
    assert (verdicts(ventlab), plate().status) == (["fail", "pass", "fail"], 1)


def test_old_readings_clear_no_failure_by_any_rules(ventlab, bench):
    bench(990)
    bench(1000)
    for opening, rules in ((990, ["sy0511"]), (1000, ["trade", "--tolerance", "10"])):
        assert "still stands as failed" in bench(opening, rules=rules, expect=1).json["warnings"][0]
    assert verdicts(ventlab) == ["pass", "fail"]


def test_a_batch_is_stored_once(ventlab, bench):
    bench(1000)
    bench(990)
    bench(990)
    assert "on record already" in ventlab("production", "batch-1.csv", "--rules", "sy0511", *TECHNICIAN, expect=1).out
    assert verdicts(ventlab) == ["fail", "pass"]


def test_a_test_certificate_speaks_for_all_of_the_devices_record(ventlab, bench):
    bench(1001, service="vacuum")
    bench(1000)
    bench(990)
    ventlab("production", "batch-3.csv", "--rules", "sy0511", "--by", "Someone else", "--out", "test.pdf")
    text = text_of("test.pdf")
    assert all(
        words in text for words in ("Test certificate: FAIL Serial number E-1", "Pressure: PASS", "Vacuum: FAIL")
    )
    assert "1,000 Pa" not in text  # its earlier test
    assert "UTC, by Technician 1" in text and "Someone else" not in text


def test_without_a_name_nothing_is_stored_and_certificates_are_drafts_in_the_files_units(ventlab):
    header = "Serial No;Size;Service;Set pressure (oz/in2);Opening pressure (oz/in2);Leak (SCFH)\n"
    Path("b.csv").write_text(header + "007;6 in;Vacuum;-0,5;-0,51;0,5\n../a;8 in;pressure;0,5;0,53;0,1\n")
    outcome = ventlab(
        "production", "b.csv", "--rules", "trade", "--tolerance", "5 %", "--out", "t.pdf", "--json", expect=1
    )
    assert [(device["serial"], device["verdict"]) for device in outcome.json["devices"]] == [
        ("007", "pass"),
        ("../a", "fail"),
    ]
    assert outcome.json["files"] == ["t-007.pdf", "t-a.pdf"]
    text = text_of("t-007.pdf")
    assert all(words in text for words in ("DRAFT test certificate", "reading is 0.51 oz/in²", "reading is 0.5 SCFH"))
    assert not Path("lab.db").exists()


@pytest.mark.parametrize(("leak", "status"), [(0.0399, 0), (0.04, 1)])
def test_a_leak_in_m3h_is_the_standards_test_air(ventlab, leak, status):
    Path("b.csv").write_text(HEADER + f"A,DN100,pressure,980,970,{leak}\n" * 9)
    assert ventlab("production", "b.csv", "--rules", "sy0511", expect=None).status == status


@pytest.mark.parametrize(
    ("row", "column", "kind"),
    [
        ("A,100,pressure,980,970,", "size", "invalid"),
        ("A,DN100,sideways,980,970,", "service", "unknown"),
        ("A,DN100,pressure,665,660,", "serial", "conflict"),
        ("A,DN150,pressure,980,970,", "serial", "conflict"),
        ("A,DN100,pressure,980,-970,", "opening pressure", "impossible"),
        ("A,DN100,pressure,980,970,-0.01", "leak", "impossible"),
    ],
)
def test_a_bad_batch_stores_nothing(ventlab, row, column, kind):
    Path("b.csv").write_text(f"{HEADER}A,DN100,pressure,980,970,0.01\n{row}\n", "utf-8")
    outcome = ventlab("production", "b.csv", "--rules", "sy0511", *TECHNICIAN, expect=2)
    assert f'row 3, column "{column}"' in outcome.err
    assert outcome.kind == kind
    assert not Path("lab.db").exists()


@pytest.mark.parametrize(("setting", "status"), [(980.9, 0), (981.1, 2)])
def test_settings_within_a_thousandth_are_one_setting(ventlab, setting, status):
    Path("b.csv").write_text(f"{HEADER}A,DN100,pressure,980,970,0.01\nA,DN100,pressure,{setting},970,0.01\n")
    ventlab("production", "b.csv", "--rules", "trade", "--tolerance", "5", expect=status)


@pytest.mark.parametrize(
    ("serial", "name", "kind"), [("\U0010fffd", "Technician", "unwritable"), ("A", " ", "missing")]
)
def test_a_batch_that_cannot_be_printed_or_has_no_name_stores_nothing(ventlab, serial, name, kind):
    Path("b.csv").write_text(f"{HEADER}{serial},DN100,pressure,980,970,0.01\n", "utf-8")
    assert ventlab("production", "b.csv", "--rules", "sy0511", "--by", name, "--out", "t.pdf", expect=2).kind == kind
    assert not Path("lab.db").exists()


def test_a_stored_test_is_known_again_though_its_findings_are_worded_differently(tmp_path):
    lab, technician = Lab(tmp_path / "lab.db"), Actor("Technician")
    batch = judge_batch(load(SAMPLES / "quality/batch.csv"), "sy0511")
    reworded = []
    for result in batch.results:
        checks = tuple(replace(check, message="In other words.") for check in result.checks)
        reworded.append(replace(result, checks=checks))
    assert store_batch(lab, technician, replace(batch, results=reworded)).new_tests == 4
    assert store_batch(lab, technician, batch).new_tests == 0


@pytest.mark.parametrize(
    "arguments",
    [
        ["production", "batch.csv", "--rules", "sy0511"],
        ["type-test", "type-test.toml"],
        ["compare", "round-robin.csv"],
    ],
)
def test_a_job_on_plain_files_does_not_load_the_database_library_or_pandas(arguments):
    program = (
        "import atexit, sys; from lab.cli.main import run; "
        "atexit.register(lambda: print({'sqlite_utils', 'pandas'} & set(sys.modules))); run(sys.argv[1:])"
    )
    arguments = [arguments[0], SAMPLES / "quality" / arguments[1], *arguments[2:]]
    finished = subprocess.run([sys.executable, "-c", program, *arguments, "--json"], capture_output=True, text=True)
    assert (finished.stderr, finished.stdout.splitlines()[-1]) == ("", "set()")
