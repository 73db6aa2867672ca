"""Deep and labeled headers, and names in the preamble: each gives the same columns as one plain row of headings."""

import pytest

from lab.readers.runs.channels import candidates, named_columns
from lab.readers.source import load
from lab.readers.tables.table import read_table

ROWS = 30
NAMES, UNITS, TAGS, CHANNELS = "Tank pressure,Flow,Barometer", "kPa,Nm3/h,hPa", "PT-101,FT-201,PT-401", "CH1,CH2,CH3"
LEGEND = "CH1: Tank pressure, kPa\nCH2: Flow, Nm3/h\nCH3: Barometer, hPa\n"
NUMBERED = "# Column 1: Time (s)\n# Column 2: Tank pressure (kPa)\n# Column 3: Flow (Nm3/h)\n# Column 4: Baro (hPa)\n"


def body(clock=lambda row: row / 2, delimiter=","):
    return "".join(delimiter.join([str(clock(row)), "1.25", "150.5", "1013.2"]) + "\n" for row in range(ROWS))


STAMPED = body(lambda row: f"2025/03/18 10:15:{row:02}")
FILES = {
    "deep": f",Tank,Supply,Room\n,{TAGS}\nTime,{NAMES}\ns,{UNITS}\n,0..10,0..500,800..1100\n,AI,AI,RS485\n{body()}",
    "names on top": f"Time,{NAMES}\n,{CHANNELS}\n,{TAGS}\n,Acme,Best,Acme\n,AI,AI,AI\ns,{UNITS}\n{body()}",
    "labeled": f"Channel,{CHANNELS}\nTag,{TAGS}\nName,{NAMES}\nUnit,{UNITS}\n{body()}",
    "limits": f"Name,{NAMES}\nUnit,{UNITS}\nMin,0,0,800\nMax,10,500,1100\nDecimals,2,1,1\n{STAMPED}",
    "colons": f"Name:,{NAMES}\nUnit:,{UNITS}\nTime [s],,,\n{body()}",
    "units first": f"Unit,{UNITS}\nName,{NAMES}\n{STAMPED}",
    "comments": f"CH,{CHANNELS}\nComment,{NAMES}\nRatio,1,50,2\nTime,CH1[kPa],CH2[Nm3/h],CH3[hPa]\n{body()}",
    "legend": f"{LEGEND}Time,{CHANNELS}\n{body()}",
    "legend alone": LEGEND + STAMPED,
    "numbered": NUMBERED + body(),
    "numbered with spaces": NUMBERED + body(delimiter=" "),
    "listed": f"# Columns: time,{NAMES}\n# Units: s,{UNITS}\n" + body(delimiter="\t"),
    "symbols": f"P = Tank pressure [kPa]\nQ = Flow [Nm3/h]\nB = Barometer [hPa]\nTime,P,Q,B\n{body()}",
    "tags": f"PT-101,Tank pressure,kPa\nFT-201,Flow,Nm3/h\nPT-401,Barometer,hPa\nTime,{TAGS}\n{STAMPED}",
    "table of channels": "Channel,Function,Name\n101,DCV,Tank pressure\n102,DCV,Flow\n103,DCV,Barometer\n"
    f"Time,101 (kPa),102 (Nm3/h),103 (hPa)\n{STAMPED}",
}


@pytest.fixture
def read(tmp_path):
    def read(text):
        path = tmp_path / "log.csv"
        path.write_text(text, encoding="utf-8")
        return read_table(load(path))

    return read


@pytest.mark.parametrize("kind", FILES)
def test_the_columns_are_found_with_their_units(read, kind):
    table = read(FILES[kind])
    found = candidates(table)
    assert found.pop("time") == table.columns[:1]
    assert {name: (column.header.unit, column.texts()) for name, (column,) in found.items()} == {
        "tank_pressure": ("kPa", ["1.25"] * ROWS),
        "flow": ("Nm3/h", ["150.5"] * ROWS),
        "barometer": ("hPa", ["1013.2"] * ROWS),
    }
    assert table.warnings == []


@pytest.mark.parametrize(("kind", "heading"), [("legend", "CH2"), ("labeled", "CH2"), ("deep", "FT-201")])
def test_a_rig_file_may_still_name_the_channel(read, kind, heading):
    table = read(FILES[kind])
    assert named_columns(table, heading) == [table.columns[2]]


@pytest.mark.parametrize(("stated", "unit"), [("V", "V"), ("psi", "kPa or psi")])
def test_the_preamble_does_not_overrule_the_unit_in_a_heading(read, stated, unit):
    assert read(f"{LEGEND}Time,CH1 [{stated}],CH2,CH3\n{body()}").columns[1].header.unit == unit


def test_a_group_or_a_qualifier_changes_the_meaning(read):
    grouped = f"Group,Meter,Supply,Room\nTag,{TAGS}\nName,Pressure,Flow,Barometer\nUnit,{UNITS}\n{body()}"
    assert set(candidates(read(grouped))) == {"time", "meter_pressure", "flow", "barometer"}
    assert "flow" not in candidates(read(FILES["legend"].replace("Flow,", "Flow, set point,")))


def test_a_factor_and_a_clock_that_may_be_a_count_are_named(read):
    factor, clock = read(f"Name,{NAMES}\nUnit,{UNITS}\nMultiplier,1,10,1.0\n{body(int)}").warnings
    assert '"Flow" the multiplier 10, which was not applied' in factor
    assert "read as the time in seconds" in clock


HEADINGS = "Tank pressure [kPa],Flow [Nm3/h],Barometer [hPa]"


def stamped(stamp):
    lines = [HEADINGS, *["1.25,150.5,1013.2"] * ROWS]
    return "".join(f"{stamp.format(second)}{line}\n" for second, line in enumerate(lines))


def tall(header, line):
    readings = [("Tank pressure", "1.25", "kPa"), ("Flow", "150.5", "Nm3/h"), ("Barometer", "1013.2", "hPa")]
    rows = [f"10:15:{second:02},{line.format(*reading)}" for second in range(ROWS) for reading in readings]
    return "\n".join([header, *rows, ""])


@pytest.mark.parametrize(
    "text",
    [
        stamped("[{:5}.000] "),
        stamped("[2025-03-18T10:15:{:02}.000Z] "),
        stamped("(10:15:{:02}) "),
        stamped("2025-03-18 10:15:{:02},000 - "),
        stamped("10:15:{:02}.000 [RX] - "),
        stamped("10:15:{:02}\t"),
        f"time;{HEADINGS.replace(',', ';')}\n" + body(lambda row: f"10:15:{row:02};050", ";"),
        "Name Pressure Flow Baro\nUnit kPa Nm3/h hPa\nTag PT1 FT1 PT2\n" + body(delimiter=" "),
        f"Time,{NAMES}\ns,{UNITS}\n,10,500,1100\n,0.1 %,1 %,0.1 %\n{body()}",
        f"Name,{NAMES}\nUnit,{UNITS}\nTare,0,0,0\n{STAMPED}",
        tall("ts,metric,result,EngUnits", "{},{},{}"),
        tall("Time,Source,Description,PV,Units", "{0[0]}T1,{0},{1},{2}"),
        tall("日時,項目,測定値,単位", "{},{},{}"),
    ],
    ids=lambda text: text[:24],
)
def test_other_loggers_ways_give_the_same_columns(read, text):
    found = candidates(read(text))
    assert "time" in found
    assert [(column.header.unit, column.texts()) for column in found["flow"]] == [("Nm3/h", ["150.5"] * ROWS)]


def test_shift_jis_is_known_by_a_sign_alone(tmp_path):
    path = tmp_path / "farm.csv"
    path.write_bytes("name,flash point [degC]\nT-1,－20\nT-2,5\n".encode("cp932"))
    assert read_table(load(path)).columns[1].texts() == ["-20", "5"]
