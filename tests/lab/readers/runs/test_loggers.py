"""Simulated logs with the clocks, dates and preambles that loggers write."""

import numpy as np
import pytest

from analysis.rig.alignment import at_times
from lab.readers.runs.inspection import inspect_table
from lab.readers.tables.table import read_table
from tests.lab.run_files import read, refused, source

FACTS = ("barometer=100 kPa", "temperature=20 degC", "service=pressure")
HOLDS = [(10, 100), (20, 150), (30, 190)]  # mbar and Nm3/h, for 40 s each
CHANNELS = "tank pressure [mbar],flow [Nm3/h]"


def hold(seconds):
    return HOLDS[min(int(seconds // 40), 2)]


def log(heading, cell, preamble=""):
    rows = [f"{cell(second)},{hold(second)[0]},{hold(second)[1]}\n" for second in range(120)]
    return f"{preamble}{heading},{CHANNELS}\n{''.join(rows)}"


def stamp(second):
    return f"07:{second // 60:02}:{second % 60:02}"


def assert_holds(run):
    found = [(point.pressure / 100, point.flow) for point in run.points]
    assert found == [pytest.approx(expected, rel=2e-3) for expected in HOLDS]


def two_clocks(header, pressure_step, flow_step, write=str, flow_shift=0):
    rows = []
    for row in range(int(120 / min(pressure_step, flow_step))):
        first, second = row * pressure_step, row * flow_step
        pressure = f"{write(first)},{hold(first)[0]}" if first < 120 else ","
        flow = f"{write(second + flow_shift)},{hold(second)[1]}" if second < 120 else ","
        rows.append(f"{pressure},{flow}\n")
    return header.format("tank pressure [mbar]", "flow [Nm3/h]") + "\n" + "".join(rows)


@pytest.mark.parametrize("steps", [(1, 2), (2, 1)])
@pytest.mark.parametrize(
    ("header", "write"),
    [
        ("pressure time [s],{},flow time [s],{}", str),
        ("Time,{},Time,{}", str),
        ("X_Value,{},X_Value,{}", str),
        ("Time1,{},Time2,{}", str),
        ("time [s],{},meter time [s],{}", str),
        ("pressure time,{},flow time,{}", lambda second: f"{second} s"),
        ("t1 [s],{},t2 [s],{}", str),
        ("Time,{},Time,{}", lambda second: f"2026-03-04 {stamp(second)}"),
    ],
)
def test_channels_with_their_own_clocks_are_aligned(header, write, steps):
    run = read(two_clocks(header, *steps, write), *FACTS)
    assert_holds(run)
    assert not run.warnings


def test_clocks_that_never_meet_are_refused():
    with refused("conflict", 'run.csv, column "flow time [s]"'):
        read(two_clocks("time [s],{},flow time [s],{}", 1, 2, flow_shift=5000), *FACTS)


def test_a_damaged_cell_does_not_hide_a_clock():
    text = two_clocks("pressure time [s],{},flow time [s],{}", 1, 2).replace("\n7,", "\nabout 7,")
    with refused("invalid", 'run.csv, line 9, column "pressure time [s]"'):
        read(text, *FACTS)


def test_a_counter_between_the_channels_is_no_clock():
    run = read(two_clocks("time [s],{},blower time [s],{}", 1, 1, flow_shift=20), *FACTS)
    assert_holds(run)
    assert ["blower time" in warning for warning in run.warnings] == [True]


def test_a_set_point_in_a_controllers_preamble_is_doubted():
    assert len(read(log("time [s]", str, "Controller: C1\nSet Point: 8 mbar\n"), *FACTS).warnings) == 1
    assert not read(log("time [s]", str, "Controller: C1\nSet pressure: 8 mbar\n"), *FACTS).warnings


def test_nothing_is_interpolated_across_a_gap():
    seconds = np.array([0.0, 1, 2, 12, 13])
    values = at_times(seconds, 2 * seconds, np.array([0.5, 2, 7, 12.5, 20]))
    np.testing.assert_array_equal(values, [1, 4, np.nan, 25, np.nan])


@pytest.mark.parametrize(
    "text",
    [
        log("time", lambda second: f"2026-03-04T{stamp(second)}+08:00"),
        log("time", lambda second: f"2026-03-04T23:{stamp(second)[3:]}-0500"),
        log("timestamp,elapsed [s]", lambda second: f"2026-03-04 {stamp(second)},{second}"),
        log("time", lambda second: f"{46085.3 + second / 86400:.8f}"),
        log("timestamp,elapsed [s]", lambda second: f"{46085.3 + second / 86400:.8f},{second}"),
        log("date,time [s]", lambda second: f"46085,{second}"),
        log("Day,time [s]", lambda second: f"2026-03-04,{second}"),
        log("time [s]", str, "Start time: 2026-03-04 07:00:00\n"),
        log("time", lambda second: f"2026-03-04 {stamp(second)};000"),
        f"serial,date,{CHANNELS}\nA,46085,10,100\n",
        f"serial,date time,{CHANNELS}\nA,46085.4,10,100\n",
    ],
    ids=range(11),
)
def test_the_date_is_the_labs_own(text):
    run = read(text, *FACTS)
    assert {point.date for point in run.points} == {"2026-03-04"}
    assert not run.warnings


@pytest.mark.parametrize("cell", [lambda second: f"04/03/2026 {stamp(second)}", lambda second: 1772600000 + second])
def test_an_open_date_is_warned_of_until_it_is_given(cell):
    run = read(log("time", cell), *FACTS)
    assert (run.points[0].date, len(run.warnings)) == (None, 1)
    assert not read(log("time", cell), *FACTS, "date=2026-03-04").warnings


@pytest.mark.parametrize(("heading", "index"), [("Set Point [mbar]", 0), ("set pressure [mbar]", 0), ("Setpoint", 1)])
def test_a_controllers_set_point_is_not_the_vents(heading, index):
    text = log(f"time [s],{heading}", lambda second: f"{second},{hold(second)[index]}")
    run = read(text, *FACTS, "set pressure=8 mbar")
    assert {point.set_pressure for point in run.points} == {800}
    assert [heading in warning for warning in run.warnings] == [True]
    assert not read(text, *FACTS, rig=f'ignore_columns = ["{heading}"]').warnings


def test_a_vents_set_point_is_kept():
    run = read(log("time [s],Set Point [mbar]", lambda second: f"{second},8"), *FACTS)
    assert ({point.set_pressure for point in run.points}, run.warnings) == ({800}, ())


def test_a_loggers_serial_number_is_doubted_and_gives_way():
    text = log("time [s]", str, "Recorder: R4\nSerial Number: 0012\n")
    assert ["line 2" in warning for warning in read(text, *FACTS).warnings] == [True]
    assert read(text, *FACTS, "serial=A-1").points[0].serial == "A-1"
    assert not read(text, *FACTS, "serial=0012").warnings
    assert inspect_table(read_table(source(text))).fact_lines == {"serial": 2}


def test_one_line_of_a_preamble_can_be_released():
    text = log("time [s]", str, "Serial Number: 0012\nVent serial: A-1\n")
    assert read(text, *FACTS, rig='ignore_preamble = ["Serial Number"]').points[0].serial == "A-1"


def test_durations_are_no_clock():
    rows = [f"{10 + row},{100 + row},{30 + row % 2}\n" for row in range(12)]
    assert len(read(f"{CHANNELS},Time (s)\n{''.join(rows)}", *FACTS).points) == 12
