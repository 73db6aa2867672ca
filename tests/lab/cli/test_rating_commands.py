import os
import subprocess
import sys

import pytest

from tests.conftest import SAMPLES, VENTLAB, edit

PLATE = ("--size", "4 in", "--set-pressure", "1 psig", "--relieving-pressure", "1.1 psig")


@pytest.mark.parametrize(
    ("name", "verdict"),
    [
        ("passing", "pass"),
        ("metric", "pass"),
        ("flow-curve", "pass"),
        ("manhole", "pass"),
        ("failing", "fail"),
        ("incomplete", "incomplete"),
    ],
)
def test_each_sample_has_the_verdict_that_it_was_made_for(ventlab, tmp_path, name, verdict):
    status = int(verdict != "pass")
    assert ventlab("rate", SAMPLES / name, "--json", expect=status).json["verdict"] == verdict
    assert ventlab("rate", SAMPLES / name, expect=status).out.endswith(f"Verdict: {verdict.upper()}\n")
    assert list(tmp_path.iterdir()) == []


def test_a_pressure_with_no_rating_leaves_the_status_as_it_was(ventlab):
    rating = ventlab("rate", SAMPLES / "metric", "--at", "100 mbar", "--at", "1 bar", "--json").json["ratings"][0]
    assert [(bool(c["flow_nm3h"]), bool(c["reason"])) for c in rating["capacities"]] == [(True, False), (False, True)]


def test_us_and_metric_inputs_agree(ventlab, sample):
    folder = sample("metric")
    for path in folder.glob("*.csv"):
        lines = path.read_text().splitlines()[4:]
        rows = [
            "serial,size,set pressure [inH2O],tank pressure [oz/in2],barometer [inHg],temperature [degF],flow [SCFM]"
        ]
        for serial, size, _, *numbers in (line.split(",") for line in lines):
            setting, tank, barometer, celsius, flow = map(float, numbers)
            typed = (setting / 2.490889, tank / 4.309223, barometer / 3.386389, 32 + 1.8 * celsius, flow * 37.3155 / 60)
            rows.append(",".join([serial, size, *map(str, typed)]))
        path.write_text("\n".join([*rows, ""]))
    edit(folder / "family.toml", '"metric"', '"us"')
    us, metric = (ventlab("rate", f, "--at", "9 kPa", "--json").json["ratings"] for f in (folder, SAMPLES / "metric"))
    assert [r["capacities"][0]["flow_nm3h"] for r in us] == pytest.approx(
        [r["capacities"][0]["flow_nm3h"] for r in metric], rel=1e-5
    )


def test_files_replace_the_folders_runs(ventlab):
    answer = ventlab("rate", SAMPLES / "passing", SAMPLES / "passing/vacuum-2in.csv", "--json", expect=1).json
    assert [len(rating["points"]) for rating in answer["ratings"]] == [0, 3]


def test_a_stored_model_rates_like_its_folder_and_a_folder_of_its_name_wins(ventlab, sample):
    ventlab("import", SAMPLES / "passing", "--by", "QA")
    stored, folder = (ventlab("rate", target, "--json").json for target in ("pv-200", SAMPLES / "passing"))
    assert stored["ratings"][1]["capacities"] == folder["ratings"][1]["capacities"] and "stored" in stored["source"]
    sample("metric").rename("PV-200")
    assert ventlab("rate", "PV-200", "--json").json["source"] == "folder PV-200"


def test_a_plate_from_a_folder_is_a_draft(ventlab):
    assert "DRAFT" in ventlab("nameplate", SAMPLES / "passing", *PLATE).out
    refused = ventlab("nameplate", SAMPLES / "failing", *PLATE, "--json", expect=1)
    assert refused.kind == "not-passed" and refused.json == {"refused": str(refused.error)}


@pytest.mark.parametrize(
    ("arguments", "kind", "place"),
    [
        (["rate", "nowhere"], "missing", "nowhere"),
        (["rate", "."], "missing", "family.toml"),
        (["rate", SAMPLES / "passing", "gone.csv"], "missing", "gone.csv: "),
        (["rate", SAMPLES / "passing", "--at", "5"], "missing", "--at: "),
        (["nameplate", SAMPLES / "passing", *PLATE[2:], "--size", "5 in"], "unknown", '"5 in"'),
        (["points", SAMPLES / "passing/vacuum-2in.csv", "--fact", "colour=red"], "unknown", "colour=red"),
        (["import", SAMPLES / "passing", "--by", " "], "missing", "by: "),
    ],
)
def test_bad_input_is_one_line_and_leaves_nothing_behind(ventlab, tmp_path, arguments, kind, place):
    outcome = ventlab(*arguments, expect=2)
    assert outcome.kind == kind and place in outcome.err
    assert outcome.err.count("\n") == 1 and outcome.out == ""
    assert list(tmp_path.iterdir()) == []


def test_inspect_writes_a_rig_file_once(ventlab, tmp_path):
    log = SAMPLES / "flow-curve/log-vacuum-W4-041.csv"
    assert "101 <PT-1> (VDC)" in ventlab("inspect", log, "--write-rig", "rig.toml").out
    assert "# [channels.flow]" in (tmp_path / "rig.toml").read_text(encoding="utf-8")
    refused = ventlab("inspect", log, "--write-rig", "rig.toml", expect=2)
    assert refused.kind == "conflict" and refused.err.startswith("rig.toml: ")


def test_the_demo_can_run_twice_and_keeps_out_of_a_labs_own_database(ventlab, sample):
    for _ in range(2):
        assert "simulated" in ventlab("demo", "--no-dashboard").out
    assert len(ventlab("runs", "PV-200", "--json").json["runs"]) == 6
    folder = sample("metric")
    edit(folder / "family.toml", "Example Vents (simulated)", "A maker")
    ventlab("import", folder, "--by", "QA", "--db", "own.db")
    refused = ventlab("demo", "--no-dashboard", "--db", "own.db", expect=2)
    assert refused.kind == "conflict" and "own.db" in refused.err


def test_the_installed_command_works_on_a_console_without_unicode():
    environment = {**os.environ, "PYTHONIOENCODING": "cp437", "PYTHONUTF8": "0"}
    done = subprocess.run([VENTLAB, "rate", SAMPLES / "metric"], env=environment, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"") and b"Verdict: PASS" in done.stdout
    assert b"Nm3/h" in done.stdout and b"x = 1 - P2/P1" in done.stdout and b"?" not in done.stdout


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_progress_shows_on_a_terminal():
    screen, terminal = os.openpty()
    arguments = [VENTLAB, "rate", SAMPLES / "flow-curve", "--json"]
    subprocess.run(
        arguments, stdout=subprocess.DEVNULL, stderr=terminal, env={**os.environ, "TERM": "xterm"}, check=True
    )
    assert b"Reading" in os.read(screen, 4096)


def test_a_folder_that_hides_a_stored_model_says_so(ventlab, sample):
    sample("metric").rename("PM-80")
    assert "--stored" not in ventlab("rate", "PM-80").out
    refused = ventlab("rate", "PM-80", "--stored", expect=2)
    assert refused.kind == "missing" and "lab.db: " in refused.err
    ventlab("import", "PM-80", "--by", "A")
    ventlab("exclude", 1, "--by", "A", "--reason", "Leak")
    plate = ("nameplate", "PM-80", "--size", "DN100", "--set-pressure", "20 mbar", "--relieving-pressure", "50 mbar")
    for command in (("rate", "PM-80"), plate):
        assert "--stored" in ventlab(*command, "--json").json["warnings"][0]
        assert "incomplete" in ventlab(*command, "--stored", "--json", expect=1).out
    assert "still needed" in ventlab("plan", "PM-80", "--stored").out.replace(" 0 still needed", "")


def test_a_draft_plate_carries_the_warnings_on_its_runs(ventlab):
    duty = ("--size", "4 in", "--set-pressure", "2 inH2O", "--relieving-pressure", "4 inH2O")
    assert "no-data or overload mark" in ventlab("nameplate", SAMPLES / "flow-curve", *duty, "--json").out
