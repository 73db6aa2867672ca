import contextlib
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.core.errors import InputError
from lab.documents.starting_rig import starting_rig
from lab.readers.descriptions.rig import Rig
from lab.readers.descriptions.rig_file import read_rig
from lab.readers.runs.facts import given_fact
from lab.readers.runs.inspection import inspect_table
from lab.readers.runs.measurements import Context
from lab.readers.source import Source
from lab.readers.tables.table import read_table
from lab.workflows.folders import read_folder
from lab.workflows.points import read_run
from tests.conftest import SAMPLES

HEADER = "serial,size,service,tank pressure [kPa],barometer [kPa],temperature [degC],flow [Nm3/h]"
ROW = "A-1,2 in,pressure,5,100,20,400"
LOG = SAMPLES / "flow-curve" / "log-pressure-W4-041.csv"
LOG_RIG = (SAMPLES / "flow-curve" / "rig.toml").read_text(encoding="utf-8")
LOG_FACTS = ("service=pressure", "barometer=99 kPa")


def read(text, *facts, rig=None):
    rig = read_rig(Source("rig.toml", rig.encode())) if rig else Rig()
    source = Source("run.csv", text if isinstance(text, bytes) else text.encode())
    return read_run(source, Context(rig, tuple(map(given_fact, facts))))


def changed(*pairs, header=HEADER, row=ROW):
    text = f"{header}\n{row}\n"
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    return text


def values(run):
    return [
        (p.service, *(pytest.approx(v, rel=1e-5) for v in (p.pressure, p.barometer, p.temperature, p.flow)))
        for p in run.points
    ]


@pytest.mark.parametrize(
    "text",
    [
        changed("tank pressure [kPa]", "Inlet Press. (PSIG)", ",5,", ",0.725189,", "[degC]", "°F", ",20,", ",68,"),
        changed(
            "flow [Nm3/h]", "flow_rate_scfh", ",400", ",14926.2", "serial", "S/N", "barometer [kPa]", "Baro kPa(a)"
        ),
        changed("tank pressure [kPa]", "tank pressure abs [kPa]", ",5,", ",105,", ",service", "", ",pressure,", ","),
        changed("[Nm3/h]", "[kg/h]", ",400", f",{400 * 28.9647 / 22.41397}"),
        changed("[Nm3/h]", "[Am3/h],meter pressure [barg],meter temp [K]", ",400", f",{300 * 1.01325},1,409.725"),
        changed("pressure [kPa]", "pressure", ",5,", ",50 mbar,"),
        "Barometer (mbar): 1000\n# service = Pressure\n"
        + changed(",barometer [kPa]", "", ",100", "", ",service", "", ",pressure,", ","),
        "barometer,1000,hPa\n" + changed(",barometer [kPa]", "", ",100", ""),
        "barometer: 100,0 kPa\n" + changed(",barometer [kPa]", "", ",100", ""),
        changed("[Nm3/h]", "[Nm3/h],theoretical flow [Nm3/h],time", ",400", ",400,700,2025-03-14 10:00"),
    ],
)
def test_one_point_however_it_is_written(text):
    assert values(read(text)) == [("pressure", 5000, 100_000, 293.15, 400)]


def test_vacuum_by_sign_takes_the_rooms_temperature():
    text = changed(",service", "", ",pressure,5", ",-5", "[Nm3/h]", "[Nm3/h],ambient temp [degC]", ",400", ",400,10")
    assert values(read(text)) == [("vacuum", 5000, 100_000, 283.15, 400)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (changed("barometer [kPa]", "spare"), "no barometer"),
        (changed("[Nm3/h]", "[m3/h]"), r'column "flow \[m3/h\]": m3/h may be actual or normal'),
        (changed("[Nm3/h]", "[ACFH]"), "no meter pressure"),
        (changed("[Nm3/h]", "[bogus]"), "not a unit"),
        (changed(" [Nm3/h]", ""), "no unit"),
        (changed("[Nm3/h]", "[Nm3/h],corrected flow [SCFH]", ",400", ",400,9"), "could each be the flow"),
        (changed("barometer [kPa]", "barometer [psig]"), "must be absolute"),
        (changed(",100,", ",14.7,"), "line 2: the barometer reads 14.7 kPa"),
        (changed(",20,", ",293,"), "temperature is 293"),
        (changed(",400", ",0"), "zero or negative"),
        (changed(",400", ",-4"), "zero or negative"),
        (changed(",5,", ",0,"), "is zero"),
        (changed(",5,", ",5000,"), "beyond anything"),
        (changed(",pressure,5", ",vacuum,101"), "full vacuum"),
        (changed(",5,", ",-5,"), "negative, which means vacuum"),
        (changed(",5,", ",,"), "line 2.*cell is empty"),
        (changed(",service", "", ",pressure,", ","), "service is not stated"),
        (changed(",pressure,", ",both,"), "is not a service"),
        (changed("[Nm3/h]", "[Nm3/h],outlet pressure [kPa]", ",400", ",400,6"), "outlet pressure"),
        ("barometer: 90 kPa\n" + changed(), "line 1"),
        ("serial: B-2\n" + changed(), '"A-1".*"B-2"'),
    ],
)
def test_bad_input_names_the_file_and_the_cause(text, cause):
    with pytest.raises(InputError, match=f"run.csv.*{cause}"):
        read(text)


def test_facts_that_disagree_are_an_error_unless_the_rig_ignores_the_preamble():
    text = "Serial number: DL-77\n" + changed("serial,", "", "A-1,", "")
    with pytest.raises(InputError, match="ignore_preamble"):
        read(text, "serial=A-1")
    assert read(text, "serial=A-1", rig='ignore_preamble = ["serial"]').points[0].serial == "A-1"


def test_a_recorders_own_serial_number_is_not_the_devices():
    assert read("Model,GP10\nSerial No.,S5X\n" + changed("serial,", "", "A-1,", "")).points[0].serial is None


def test_a_row_with_a_mark_makes_no_point_and_says_so():
    run = read(f"{HEADER}\n{ROW}\nA-2,2 in,pressure,6,100,20,-9999\n")
    assert len(run.points) == 1 and "1 no-data" in run.warnings[0] and "Line 3" in run.warnings[1]


def log_rows(flow=lambda i: 400, extra=""):
    return "".join(f"{i / 2},{5 + (-1) ** i / 100},{20 + i % 3 / 100},{flow(i)}{extra}\n" for i in range(80))


LOG_HEADER = "time [s],tank pressure [kPa],temperature [degC],flow [Nm3/h]"


def test_a_log_with_a_serial_on_each_row_is_still_a_log():
    run = read(f"{LOG_HEADER},serial,comment\n" + log_rows(extra=",A-1,LOST COMMUNICATION"), *LOG_FACTS)
    assert [p.serial for p in run.points] == ["A-1"] and run.points[0].stretch.samples > 70
    assert "LOST COMMUNICATION" in run.warnings[-1]


def test_a_log_that_never_holds_says_so():
    with pytest.raises(InputError, match="no steady stretch"):
        read(f"{LOG_HEADER}\n" + log_rows(lambda i: 100 + 5 * i), *LOG_FACTS)


def test_a_log_with_its_newest_row_first():
    rows = reversed(log_rows().splitlines(keepends=True))
    assert values(read(f"{LOG_HEADER}\n{''.join(rows)}", *LOG_FACTS)) == [("pressure", 5000, 99_000, 293.16, 400)]


def test_ripple_on_a_differential_meter_does_not_read_high():
    rig = '[meter]\ntype = "orifice"\ntaps = "D and D/2"\npipe_diameter = "150 mm"\nbore = "75 mm"'
    header = LOG_HEADER.replace("flow [Nm3/h]", "meter dp [Pa]")
    facts = (*LOG_FACTS, "meter pressure=10 kPa", "meter temperature=20 degC")
    calm, rippled = (
        read(f"{header}\n" + log_rows(lambda i, a=a: 4000 * (1 + a * (-1) ** i) ** 2), *facts, rig=rig).points[0].flow
        for a in (0, 0.1)
    )
    assert rippled == pytest.approx(calm, rel=1e-6)


def test_volts_and_current_are_scaled_to_the_simulated_levels():
    points = read(LOG.read_bytes(), *LOG_FACTS, rig=LOG_RIG).points
    assert [p.pressure / 249.0889 for p in points] == pytest.approx([1.1, 1.2, 1.5, 2, 3], rel=0.007)


@pytest.mark.parametrize(
    ("rig", "cause"),
    [
        ('[channels.flwo]\ncolumn = "x"', 'Did you mean "flow"'),
        ('[channels.flow]\ncolum = "x"', 'Did you mean "column"'),
        ('[channels.flow]\ncolumn = "flo [Nm3/h]"', "no column"),
        ("[channels.flow]\ngain = 2", "unit: this is missing"),
        ('[channels.flow]\nunit = "SCFH"', "heading says Nm3/h"),
        ("min_hold = 10", "needs a number and a unit"),
        ("name = Rig 2", "not valid TOML"),
    ],
)
def test_a_bad_rig_file(rig, cause):
    with pytest.raises(InputError, match=cause):
        read(changed(), rig=rig)


def test_a_starting_rig_file_works_as_it_is_written():
    rig = starting_rig(inspect_table(read_table(Source("run.csv", changed().encode()))))
    assert "[channels.flow]" in rig and values(read(changed(), rig=rig)) == [("pressure", 5000, 100_000, 293.15, 400)]


RESAVES = {
    "semicolons": lambda text: "\n".join(
        line if ": " in line else line.replace(",", ";").replace(".", ",").replace(",csv", ".csv")
        for line in text.split("\n")
    ).encode("cp1252"),
    "utf-16 tabs": lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "upper case": lambda text: text.upper().encode(),
    "blank rows": lambda text: text.replace("\n", "\n\n").encode(),
    "title": lambda text: f"试验记录\n\n{text}".encode("gbk"),
}


@pytest.mark.parametrize("resave", RESAVES.values(), ids=RESAVES)
@pytest.mark.parametrize("name", ["passing", "failing", "incomplete", "metric", "flow-curve"])
def test_each_sample_gives_the_same_points_however_it_is_saved(sample, name, resave):
    folder = sample(name)
    for path in folder.glob("*.csv"):
        path.write_bytes(resave(path.read_text(encoding="utf-8")))
    assert values(read_folder(SAMPLES / name)) == [
        (p.service, p.pressure, p.barometer, p.temperature, p.flow) for p in read_folder(folder).points
    ]


@settings(max_examples=250)
@given(st.booleans(), st.data())
def test_a_damaged_file_gives_sound_points_or_a_message(is_log, data):
    good = (LOG if is_log else SAMPLES / "passing" / "pressure-2in.csv").read_bytes()
    at = data.draw(st.integers(0, len(good)) | st.integers(0, 200))
    junk = data.draw(st.binary(max_size=6) | st.sampled_from([b",", b'"', b"\n", b";", b"e999", b"-", b":"]))
    damaged = good[:at] if data.draw(st.booleans()) else good[:at] + junk + good[at + data.draw(st.integers(0, 9)) :]
    with contextlib.suppress(InputError):
        inspect_table(read_table(Source("run.csv", damaged)))
    with contextlib.suppress(InputError):
        run = read(damaged, *LOG_FACTS, rig=LOG_RIG) if is_log else read(damaged)
        assert all(0 < value < math.inf for p in run.points for value in (p.pressure, p.flow, p.temperature))


def test_a_table_cut_at_any_byte_never_gives_a_wrong_value():
    good = (SAMPLES / "passing" / "pressure-6in.csv").read_bytes()
    whole = read(good).points
    for at in range(good.rindex(b"\n", 0, -1), len(good)):
        with contextlib.suppress(InputError):
            assert set(read(good[:at]).points) <= set(whole)
