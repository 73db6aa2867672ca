from pathlib import Path
from unittest.mock import patch

import pytest

from lab.readers.runs import measurements
from tests.conftest import SAMPLES
from tests.lab.records.full_record import QA, TECHNICIAN, storing_points_as_1_0
from tests.lab.run_files import changed, read, refused

FACTS = ("barometer=1005 hPa", "temperature=21 degC", "service=pressure")
CHANNELS = "tank pressure [Pa],flow [Nm3/h]"
LOGGER = "Recorder: R4\nSerial Number: 0012\n"


def log(clock="time [s]", stamp=str, preamble=""):
    """Return a minute at 1,000 Pa and 150 Nm³/h."""
    rows = (f"{stamp(row)},{1000 + row % 3},{150 + row % 2 / 10}\n" for row in range(60))
    return f"{preamble}{clock},{CHANNELS}\n{''.join(rows)}"


def origins(run):
    return {origin.fact: (origin.kind, origin.place) for origin in run.origins}


def past_midnight(row):
    days, seconds = divmod(86_380 + row, 86_400)
    return f"{46085 + days},{seconds / 86_400:.8f}"


@pytest.mark.parametrize(
    ("clock", "stamp"),
    [
        ("Date", lambda row: f"{46085.5 + row / 86_400:.7f}"),
        ("Date,Time", lambda row: f"46085,{0.5 + row / 86_400:.7f}"),
        ("Date,Time", past_midnight),
        ("Date,Time", lambda row: f"2026-03-04,{0.5 + row / 86_400:.7f}"),
    ],
)
def test_a_spreadsheets_serial_dates_are_a_clock(clock, stamp):
    (point,) = read(log(clock, stamp), *FACTS).points
    assert (point.date, point.stretch.end - point.stretch.start) == ("2026-03-04", pytest.approx(59, abs=3))


def test_t1_and_t2_are_own_clocks_if_they_rise():
    rows = [f"{row},{1000 + 500 * (row >= 60) + row % 3},{2 * row},{150 + 99 * (row >= 30)}\n" for row in range(120)]
    run = read(f"t1,tank pressure [Pa],t2,flow [Nm3/h]\n{''.join(rows)}", *FACTS)
    assert [point.flow for point in run.points] == pytest.approx([150, 249], rel=0.003)


def test_t1_and_t2_that_creep_as_temperatures_do_are_no_clocks():
    rows = [
        f"{20 + row // 5 / 10},{21 + row // 6 / 10},{1000 + row // 30 * 500},{150 + row // 30 * 99}\n"
        for row in range(90)
    ]
    with refused("missing", "run.csv", "time [s]"):
        read(f"T1,T2,{CHANNELS}\n{''.join(rows)}", *FACTS)


def test_durations_that_only_fall_are_no_clock():
    rows = [f"{90 - 10 * row},{1000 + 100 * row},{150 + 9 * row}\n" for row in range(6)]
    run = read(f"time [s],{CHANNELS}\n{''.join(rows)}", *FACTS)
    assert [point.flow for point in run.points] == [150 + 9 * row for row in range(6)]
    assert "no clock" in run.warnings[0]


def test_a_short_log_with_its_newest_row_first_stays_a_log():
    rows = [f"{60 - row},{1000 + row % 3},150\n" for row in range(25)]
    assert len(read(f"time [s],{CHANNELS}\n{''.join(rows)}", *FACTS).points) == 1


def test_each_fact_says_where_it_came_from():
    text = log(preamble="Size: 2 in\nStart time: 2026-03-04 13:00\n")
    assert origins(read(text.replace(",100", ",-100"), *FACTS[:2], rig='name = "Rig 2"')) == {
        "size": ("preamble", "run.csv, line 1"),
        "date": ("preamble", "run.csv, line 2"),
        "service": ("readings", "the tank pressure's sign"),
        "rig": ("rig", "rig.toml"),
        "barometer": ("typed", "--fact"),
        "temperature": ("typed", "--fact"),
    }
    assert origins(read(changed()))["barometer"] == ("column", 'run.csv, column "barometer [kPa]"')


def test_a_start_line_can_be_released():
    text = log(preamble="Start time: 2000-01-01 00:00\n")
    assert read(text, *FACTS).points[0].date == "2000-01-01"
    assert read(text, *FACTS, rig='ignore_preamble = ["Start time"]').points[0].date is None


def test_a_loggers_serial_number_is_never_the_vents():
    assert read(log(preamble=LOGGER), *FACTS).points[0].serial is None
    assert read(log(preamble=LOGGER), *FACTS, "serial=0012").points[0].serial == "0012"


def stored_as_1_0(ventlab, text, lenient):
    """Import a log while `lenient` takes the place of a check that 1.0.0 did not make."""
    folder = Path("family")
    folder.mkdir()
    (folder / "family.toml").write_bytes((SAMPLES / "passing" / "family.toml").read_bytes())
    (folder / "run.csv").write_text(text)
    (folder / "sheet.csv").write_text(
        "file,size,set pressure,service,barometer,temperature\nrun.csv,2 in,500 Pa,pressure,1005 hPa,21 degC\n"
    )
    with storing_points_as_1_0(), lenient:
        ventlab("import", folder, *TECHNICIAN)


CORRECTION = ("correct", 1, "--start", 10, "--end", 40, *QA, "--reason", "Still settling")


def test_a_run_of_1_0_with_the_loggers_serial_number_can_be_corrected(ventlab):
    lenient = patch.object(measurements, "without_logger_serial", lambda table, stated, *_: (stated, []))
    stored_as_1_0(ventlab, log(preamble=LOGGER), lenient)
    assert "0012" in ventlab(*CORRECTION).out


def test_a_run_of_1_0_that_is_now_refused_says_so_and_can_be_rejected(ventlab):
    rows = [f"{row},{1000 + row % 3},{500 + row},150\n" for row in range(60)]
    text = f"Vent serial: A-1\ntime [s],tank pressure [Pa],flow time [s],flow [Nm3/h]\n{''.join(rows)}"
    stored_as_1_0(
        ventlab,
        text,
        patch.object(measurements, "on_one_clock", lambda _, columns, series, rig: (columns["time"], series)),
    )
    error = " ".join(ventlab(*CORRECTION, expect=2).err.split())
    assert "earlier ventlab" in error and "never meet" in error
    ventlab("verify")
    ventlab("reject", "PV-200", "--run", 1, *QA, "--reason", "Two clocks")
