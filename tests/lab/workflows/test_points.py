"""From a run file to its points."""

import contextlib
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.core.errors import InputError
from lab.readers.runs.inspection import inspect_table
from lab.readers.source import Source
from lab.readers.tables.table import read_table
from lab.workflows.folders import read_folder
from lab.workflows.points import read_log
from tests.conftest import SAMPLES
from tests.lab.run_files import HEADER, POINT, ROW, changed, quantities, read, refused, source, values

LOG = SAMPLES / "flow-curve" / "log-pressure-W4-041.csv"
LOG_RIG = (SAMPLES / "flow-curve" / "rig.toml").read_text(encoding="utf-8")
LOG_FACTS = ("service=pressure", "barometer=99 kPa")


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
    assert values(read(text)) == [POINT]


def test_vacuum_by_sign_takes_the_rooms_temperature():
    text = changed(",service", "", ",pressure,5", ",-5", "[Nm3/h]", "[Nm3/h],ambient temp [degC]", ",400", ",400,10")
    assert values(read(text)) == [("vacuum", 5000, 100_000, 283.15, 400)]


FILE = "run.csv"
LINE = "run.csv, line 2"


@pytest.mark.parametrize(
    ("text", "kind", "place", "named"),
    [
        (changed("barometer [kPa]", "spare"), "missing", FILE, "barometer"),
        (changed("[Nm3/h]", "[m3/h]"), "ambiguous", 'run.csv, column "flow [m3/h]"', "Am3/h"),
        (changed("[Nm3/h]", "[ACFH]"), "missing", FILE, "meter pressure"),
        (changed("[Nm3/h]", "[bogus]"), "unknown", 'run.csv, column "flow [bogus]"', "Nm3/h"),
        (changed(" [Nm3/h]", ""), "missing", 'run.csv, column "flow"', "Nm3/h"),
        (changed("[Nm3/h]", "[Nm3/h],corrected flow [SCFH]", ",400", ",400,9"), "ambiguous", FILE, "corrected flow"),
        (changed("barometer [kPa]", "barometer [psig]"), "invalid", 'run.csv, column "barometer [psig]"', "psia"),
        (changed(",100,", ",14.7,"), "impossible", LINE, "14.7 kPa"),
        (changed(",20,", ",293,"), "impossible", LINE, "293 °C"),
        (changed(",400", ",0"), "impossible", LINE, "flow"),
        (changed(",400", ",-4"), "impossible", LINE, "flow"),
        (changed(",5,", ",0,"), "impossible", LINE, "tank pressure"),
        (changed(",5,", ",5000,"), "impossible", LINE, "5,000 kPa"),
        (changed(",pressure,5", ",vacuum,101"), "impossible", LINE, "101 kPa"),
        (changed(",5,", ",-5,"), "conflict", LINE, "service"),
        (changed(",5,", ",,"), "missing", 'run.csv, line 2, column "tank pressure [kPa]"', ""),
        (changed(",service", "", ",pressure,", ","), "missing", LINE, "service"),
        (changed(",pressure,", ",both,"), "unknown", LINE, '"both"'),
        (changed("[Nm3/h]", "[Nm3/h],outlet pressure [kPa]", ",400", ",400,6"), "impossible", LINE, "outlet pressure"),
        (changed("[Nm3/h]", "[Nm3/h],set pressure [kPa]", ",400", ",400,-4"), "conflict", LINE, "service"),
        ("barometer: 90 kPa\n" + changed(), "conflict", "run.csv, line 3", "line 1"),
        ("serial: B-2\n" + changed(), "conflict", "run.csv, line 3", '"B-2"'),
    ],
)
def test_bad_input_is_refused_at_its_place(text, kind, place, named):
    with refused(kind, place, named):
        read(text)


def test_facts_that_disagree_are_an_error_unless_the_rig_ignores_the_preamble():
    text = "Serial number: DL-77\n" + changed("serial,", "", "A-1,", "")
    with refused("conflict", "--fact", "ignore_preamble"):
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
    with refused("missing", FILE, "min_hold"):
        read(f"{LOG_HEADER}\n" + log_rows(lambda i: 100 + 5 * i), *LOG_FACTS)


def test_a_log_with_its_newest_row_first():
    rows = reversed(log_rows().splitlines(keepends=True))
    assert values(read(f"{LOG_HEADER}\n{''.join(rows)}", *LOG_FACTS)) == [("pressure", 5000, 99_000, 293.16, 400)]


def test_a_chosen_stretch_of_a_log_is_averaged_as_it_is():
    text = f"{LOG_HEADER}\n" + log_rows(lambda i: 400 + i / 100)
    log = read_log(source(text), read(text, *LOG_FACTS).context)
    (point,) = log.points_between([(10, 20)])
    assert (point.stretch.samples, point.flow) == (21, pytest.approx(400.3))
    with refused("impossible", FILE, "10 to 12 s"):
        log.points_between([(10, 12)])


def test_a_table_of_points_has_no_stretches():
    with refused("invalid", FILE):
        read_log(source(changed()), read(changed()).context)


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
    ("rig", "kind", "place", "named"),
    [
        ('[channels.flwo]\ncolumn = "x"', "unknown", "rig.toml: channels.flwo", '"flow"'),
        ('[channels.flow]\ncolum = "x"', "unknown", "rig.toml: channels.flow.colum", '"column"'),
        ('[channels.flow]\ncolumn = "flo [Nm3/h]"', "missing", FILE, '"flow [Nm3/h]"'),
        ("[channels.flow]\ngain = 2", "missing", "rig.toml: channels.flow.unit", ""),
        ('[channels.flow]\nunit = "SCFH"', "conflict", 'run.csv, column "flow [Nm3/h]"', "SCFH"),
        ("min_hold = 10", "missing", "rig.toml: min_hold", '"10 s"'),
        ("name = Rig 2", "unreadable", "rig.toml", "line 1"),
    ],
)
def test_a_bad_rig_file(rig, kind, place, named):
    with refused(kind, place, named):
        read(changed(), rig=rig + "\n")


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
    resaved = [(point.service, *quantities(point)) for point in read_folder(folder).points]
    assert resaved == values(read_folder(SAMPLES / name))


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
    intact = read(good).points
    for at in range(good.rindex(b"\n", 0, -1), len(good)):
        with contextlib.suppress(InputError):
            assert set(read(good[:at]).points) <= set(intact)
