"""One simulated log, as scripts, terminals, controllers and historians write it."""

import pytest

from tests.lab.readers.runs.test_loggers import CHANNELS, FACTS, assert_holds, hold, stamp
from tests.lab.run_files import read, refused

RIG = '[channels.tank_pressure]\ncolumn = "PT"\nunit = "mbar"\n[channels.flow]\ncolumn = "FT"\nunit = "Nm3/h"\n'


def written(header, row):
    rows = (row.format(s=second, t=stamp(second), p=hold(second)[0], q=hold(second)[1]) for second in range(120))
    return "\n".join([header, *rows, ""])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("# bench 2\ntime(s) pressure(mbar) flow(Nm3/h)", "{s} {p} {q}"),
        ("# time [s] tank pressure [mbar] flow [Nm3/h]", "  {s:4} {p:8.2f} {q:8.2f} \r"),
        ("time  tank pressure  flow\n[s] [mbar] [Nm3/h]\n-------", "{s},0 {p},0 {q},0"),
        ("Date Time pressure(mbar) flow(Nm3/h)", "2026-03-04 {t} {p} {q}"),
        ("Timestamp pressure(mbar) flow(Nm3/h)", "2026-03-04 {t} {p} {q}"),
        (f"06:59:58.100 -> ready\n06:59:59.100 -> {CHANNELS}", "{t}.100 -> {p},{q}"),
        (f"[2026-03-04 06:59:59.100] time [s],{CHANNELS}", "[2026-03-04 {t}.100] {s},{p},{q}\r"),
        (f"[Wed Mar 04 06:59:59.100 2026] {CHANNELS}", "[Wed Mar 04 {t}.100 2026] {p},{q}"),
        (f"2026-03-04 06:59:59 {CHANNELS}", "2026-03-04 {t} {p},{q}"),
        ("[06:59:59] pressure(mbar) flow(Nm3/h)", "[{t}] {p} {q}"),
        ("time [s],tank pressure [mbar],Mass Flowrate [Nm3/h]", "{s},{p},{q}"),
    ],
)
def test_a_log_gives_its_holds(header, row):
    run = read(written(header, row), *FACTS)
    assert_holds(run)
    assert not run.warnings


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ('Trend Name:,"A"\nHeader:,Date,Time,"PT","FT"', 'Data,03/18/2025,{t};500,"{p}","{q}"'),
        ("path,value,quality,timestamp", "PT,{p},192,2025-03-18 {t}\nFT,{q},192,2025-03-18 {t}"),
        ("_time,_field,_value,host", "2025-03-18 {t},PT,{p},a\n2025-03-18 {t},FT,{q},a"),
    ],
)
def test_a_mapped_log_gives_its_holds(header, row):
    assert_holds(read(written(header, row), *FACTS, rig=RIG))


def test_tags_that_follow_one_another_are_paired_by_time():
    text = written("tag,value,timestamp", "PT,{p},18.03.2025 {t}.100") + written("", "FT,{q},18.03.2025 {t}.400")[1:]
    assert_holds(read(text, *FACTS, rig=RIG))


def test_a_row_with_spaces_that_lacks_a_cell_does_not_shift():
    run = read(written("time(s) pressure(mbar) flow(Nm3/h)", "{s} {p} {q}").replace("\n20 10 ", "\n20 "), *FACTS)
    assert_holds(run)
    assert any("line 22" in warning for warning in run.warnings)


def test_headings_that_cannot_be_told_apart_are_refused():
    with refused("unreadable", "run.csv"):
        read(written("run time tank pressure flow", "{s} {p} {q}"), *FACTS)


@pytest.mark.parametrize("encoding", ["cp932", "euc_jp", "utf-8"])
def test_japanese(encoding):
    text = written("時間［s］,圧力（mbar）,流量［Nm3/h］,温度（℃）", "{s},{p},{q},20")
    assert_holds(read(text.encode(encoding), "barometer=100 kPa", "service=pressure"))


@pytest.mark.parametrize("mark", ".,")
def test_a_temperature_settles_the_decimal_mark(mark):
    text = f"tank pressure [mbar];flow [Nm3/h];temperature [degC]\n12{mark}125;150;18{mark}771\n"
    point = read(text, "barometer=100 kPa", "service=pressure").points[0]
    assert (point.pressure, point.temperature) == pytest.approx((1212.5, 291.921))
