import shutil
from pathlib import Path

import pytest

from lab import api
from tests.conftest import SAMPLES, edit
from tests.lab.records.full_record import QA, TECHNICIAN
from tests.lab.run_files import refused
from tests.lab.two_loggers import FACTS, HOLDS, START, add_pair, flow_log, iso, pressure_log

EPOCH_S = 1772629200  # START, taken as UTC
ELAPSED = {"clock": "time [s]", "stamp": "{:.1f}".format}


@pytest.fixture
def read(tmp_path):
    def points(first, second, rig=None, shift=None, facts=FACTS):
        for name, text in (("p.csv", first), ("q.csv", second), ("rig.toml", rig or "")):
            (tmp_path / name).write_text(text)
        files = {"second_file": tmp_path / "q.csv", "rig": tmp_path / "rig.toml" if rig else None}
        return api.points(tmp_path / "p.csv", facts=facts, clock_shift=shift, **files)

    return points


def assert_holds(run, holds=HOLDS):
    found = [(point["pressure_pa"], point["flow_nm3h"]) for point in run["points"]]
    assert found == [pytest.approx(hold, rel=0.003) for hold in holds]


@pytest.mark.parametrize(
    ("pressure", "flow"),
    [
        ({}, {}),
        ({"step_s": 1}, {"step_s": 0.1}),
        ({}, {"stamp": lambda s: iso(s)[11:]}),
        ({}, {"stamp": lambda s: f"04/03/2026 {iso(s)[11:]}"}),
        ({"stamp": lambda s: f"{iso(s)}+00:00"}, {"stamp": lambda s: f"{iso(s + 3600)}+01:00"}),
        ({}, {"stamp": lambda s: f"{EPOCH_S + s:.1f}"}),
        ({}, {"stamp": lambda s: f"{46085 + (13 * 3600 + s) / 86400:.8f}", "clock": "Date"}),
        ({}, {"stamp": lambda s: f"{s - 5:.1f}", "preamble": "Start time: 2026-03-04 13:00:05\n"}),
        ({}, {"stamp": lambda s: f"{iso(s)[11:]},{s + 40:.1f}", "clock": "clock,time [s]"}),
    ],
)
def test_two_files_are_aligned_by_time_in_either_order(read, pressure, flow):
    logs = pressure_log(**pressure), flow_log(**flow)
    for run in (read(*logs), read(*reversed(logs))):
        assert_holds(run)
        assert run["warnings"] == []
        assert {point["date"] for point in run["points"]} == {"2026-03-04"}


def test_each_file_keeps_its_own_format_and_direction(read):
    header, *rows = flow_log().splitlines()
    assert_holds(read(pressure_log(), "\n".join([header, *rows[::-1], ""]).replace(",", ";").replace(".", ",")))


def test_another_time_zone_is_named_with_its_remedy(read):
    logs = pressure_log(), flow_log(lambda s: iso(s + 3600))
    with refused("conflict", "q.csv", "time zone", '"-1 h"'):
        read(*logs)
    assert_holds(read(*logs, shift="-1 h"))


def test_another_time_zone_is_seen_in_logs_that_still_overlap(read):
    with refused("conflict", "q.csv", "time zone", '"-1 h"'):
        read(pressure_log(step_s=1, end_s=4000), flow_log(lambda s: iso(s + 3600), end_s=4000))


def test_files_of_different_days_are_refused(read):
    with refused("conflict", "p.csv", "do not overlap", str(START), "2026-03-07"):
        read(pressure_log(), flow_log(lambda s: iso(s + 3 * 86400)))


def test_elapsed_times_need_a_common_start(read):
    logs = pressure_log(**ELAPSED), flow_log(clock="time [s]", stamp=lambda s: f"{s - 6:.1f}")
    with refused("ambiguous", "p.csv", "no common start", "--clock-shift"):
        read(*logs)
    run = read(*logs, shift="6 s")
    assert_holds(run)
    assert run["warnings"] == []


@pytest.mark.parametrize("off_s", [-40, -8, 20, 45])
def test_a_clock_that_is_off_is_warned_of(read, off_s):
    warnings = read(pressure_log(), flow_log(lambda s: iso(s + off_s)))["warnings"]
    assert any(f'"{-off_s + slack} s"' in warning for warning in warnings for slack in (-1, 0, 1)), warnings


def test_a_hold_that_one_file_misses_is_warned_of(read):
    run = read(pressure_log(), flow_log(end_s=102))
    assert_holds(run, HOLDS[:2])
    assert any(warning.startswith("q.csv: It has no readings") for warning in run["warnings"])


def test_a_slow_meter_invents_no_point(read):
    run = read(pressure_log(), flow_log(step_s=12))
    assert all(any(point["flow_nm3h"] == pytest.approx(flow, rel=0.01) for _, flow in HOLDS) for point in run["points"])
    assert any("only every 12 s" in warning for warning in run["warnings"])


def test_a_mark_in_the_second_file_is_no_reading(read):
    lines = flow_log().splitlines(keepends=True)
    lines[30] = f"{lines[30].split(',')[0]},OVER\n"
    run = read(pressure_log(), "".join(lines))
    assert_holds(run)
    assert any("overload" in warning for warning in run["warnings"])


def test_one_rig_file_maps_both_files(read):
    rig = """[channels]
    time = {column = "Tick", unit = "ms"}
    tank_pressure = {column = "A1", unit = "Pa"}
    flow = {column = "B1", unit = "Nm3/h", gain = 2}"""
    flow = flow_log(lambda s: f"{1000 * s:.0f}", "Tick", heading="B1")
    run = read(pressure_log(**ELAPSED, heading="A1"), flow, rig, shift="0 s")
    assert_holds(run, [(pa, 2 * flow) for pa, flow in HOLDS])


def test_the_facts_of_both_files_count_and_must_agree(read):
    run = read(pressure_log(), flow_log(preamble="Vent serial: A-1\n"))
    assert {"fact": "serial", "text": "A-1", "origin": "preamble", "place": "q.csv, line 1"} in run["fact_origins"]
    with refused("conflict", "q.csv, line 1", "p.csv, line 1"):
        read(pressure_log(preamble="Vent serial: A-2\n"), flow_log(preamble="Vent serial: A-1\n"))


def test_the_second_loggers_serial_number_is_not_the_vents(read):
    logs = pressure_log(), flow_log(preamble="Flow meter: F4\nSerial Number: 0012\n")
    assert read(*logs)["points"][0]["serial"] is None
    confirmed = read(*logs, facts={**FACTS, "serial": "0012"})
    assert (confirmed["points"][0]["serial"], confirmed["warnings"]) == ("0012", [])


def test_a_slow_weather_log_gives_a_whole_log_its_barometer(read):
    rows = "".join(f"{iso(row)},{1000 + row % 3},{150 + row % 2 / 10}\n" for row in range(60))
    weather = f"time,barometer [hPa]\n{iso(-570)},1000.0\n{iso(630)},1002.0\n{iso(1830)},1002.0\n"
    facts = {"temperature": "21 degC", "service": "pressure"}
    run = read(f"time,tank pressure [Pa],flow [Nm3/h]\n{rows}", weather, facts=facts)
    assert (run["points"][0]["barometer_pa"], run["warnings"]) == (pytest.approx(100_100, abs=1), [])


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "family"
    folder.mkdir()
    shutil.copy(SAMPLES / "passing" / "family.toml", folder)
    add_pair(folder)
    return folder


def test_halves_in_a_folder_are_told_how_to_pair(ventlab, folder):
    (folder / "sheet.csv").unlink()
    assert '"second file"' in ventlab("rate", folder, expect=2).err


@pytest.mark.parametrize(("second", "cause"), [("qq.csv", "q.csv"), ("p.csv", "two different files")])
def test_a_slip_in_the_sheet_is_named(ventlab, folder, second, cause):
    edit(folder / "sheet.csv", "q.csv", second)
    error = ventlab("rate", folder, expect=2).err
    assert "sheet.csv, line 2" in error and cause in " ".join(error.split())


def test_both_originals_are_kept_exported_and_read_again(ventlab, folder):
    add_pair(folder, shift="-1 h", stamp=lambda s: iso(s + 3600))
    imported = ventlab("import", folder, *TECHNICIAN, "--json").json
    origins = {origin["fact"]: origin["origin"] for origin in imported["fact_origins"]}
    assert (origins["serial"], origins["operator"], origins["date"]) == ("sheet", "preamble", "column")
    assert ventlab("import", folder, *TECHNICIAN, "--json").json["unchanged"] == [1]
    originals = {name: (folder / name).read_bytes() for name in ("p.csv", "q.csv")}
    shutil.rmtree(folder)
    ventlab("correct", 1, "--start", 25, "--end", 45, *QA, "--reason", "Still settling")
    ventlab("verify")
    ventlab("export", "out")
    assert {path.name: path.read_bytes() for path in Path("out").rglob("?.csv")} == originals


def test_a_changed_or_swapped_pair_replaces_its_run(ventlab, folder):
    ventlab("import", folder, *TECHNICIAN)
    add_pair(folder, end_s=149)
    ventlab("import", folder, *TECHNICIAN)
    edit(folder / "sheet.csv", "p.csv,q.csv", "q.csv,p.csv")
    ventlab("import", folder, *TECHNICIAN)
    assert [run["status"] for run in ventlab("runs", "--json").json["runs"]] == ["replaced", "replaced", "pending"]
