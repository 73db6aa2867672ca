"""What stands around a table's readings is used, refused or named, and never passed over."""

import pytest
from openpyxl.styles import Font

from analysis.core.errors import InputError
from lab.readers.descriptions.answers import Answers
from lab.readers.descriptions.farm_file import farm_outline, read_farm
from lab.readers.runs.measurements import Context
from lab.readers.tables.table import read_table
from lab.workflows.points import read_run, require_unambiguous
from lab.workflows.production import judge_batch
from lab.workflows.vendor_curves import read_vendor_file
from tests.lab.readers.tables.test_sheets import CURVE_HEADINGS, PRESSURE, VACUUM, VALVE, saved, text, workbook
from tests.lab.run_files import HEADER, POINT, ROW, changed, read, values

CURVES = [CURVE_HEADINGS, *PRESSURE, *VACUUM]
TOP = [["Maker: Acme"], ["Type: weight-loaded"], ["Model: BV"]]
BATCH = ["serial", "size", "service", "set pressure [mbar]", "opening pressure [mbar]", "leak [m3/h]"]
DEVICE = ["A", "DN100", "pressure", 20, 20, 0.005]
FARM = ["Tag", "Dia [m]", "Height [m]", "MAWP [mbar]", "MAWV [mbar]", "Pump-in [m3/h]", "Pump-out [m3/h]"]
TANK = [10, 10, 20, 6, 300, 300]
ASSUMED = Answers(facts={"method": "api2000-5", "units": "metric", "shape": "vertical"})

CHANGING = [
    "Flow reference: 20 °C, 101.325 kPa",
    "Standard temperature: 70 degF",
    "Nm3/h at 20 °C, 1.013 bar",
    "Flows at 15 °C and 1013 mbar",
    "Normal conditions: 0 °C, 1 bar",
    "Multiplier: 0.6",
    "Multiplier: 1000",
    "Divide the flows by 1000",
    "Note: multiply capacities by 0.6 when fitted with a flame arrester",
    "Reduce flows by 20 % with a weather hood",
    "Capacities in SCFH",
    "Flow unit: SCFH",
    "Flows are actual m3/h",
    "Pressures are absolute",
    "Nm³/h ref. 15°C",
    "Standard conditions are 20 degrees C",
    "流量は20℃換算",
    "With a flame arrester: 60 % of the listed flow",
]
HARMLESS = [
    "Flow reference: 0 °C, 101.325 kPa",
    "Nm3/h at 0 °C; SCFH at 60 °F and 14.7 psia",
    "Multiplier: 1.0",
    "To convert to SCFH, multiply by 37.3",
    "Reference junction: 23 °C",
    "Operating range: -20 to 200 °C",
    "Flange 4 x 100 mm",
    "Density: 0.0764 lb/ft3",
]


def curves(**sheets):
    return read_vendor_file(saved(workbook(**sheets))).curves


def grid(title, setting=10):
    return [[title], ["Set pressure [mbar]", "DN100", "DN150"], [setting, 200, 500], []]


def batch(*rows, merges=()):
    book = workbook(Batch=rows)
    for merge in merges:
        book["Batch"].merge_cells(merge)
    return judge_batch(saved(book), "trade", "5")


def tanks(**sheets):
    return list(read_farm(saved(workbook(**sheets)), ASSUMED))


@pytest.mark.parametrize("line", [*CHANGING, "Note: flow values in thousands", "Flow x1000"])
def test_a_run_is_not_rated_past_a_line_that_changes_its_flow(line):
    for run_text in (f'"{line}"\n{changed()}', f'{changed()}\n"{line}"\n'):
        with pytest.raises(InputError, match="It was not applied"):
            require_unambiguous(read(run_text))


@pytest.mark.parametrize("line", HARMLESS)
def test_a_line_that_changes_nothing_is_let_be(line):
    assert not read(f'"{line}"\n{changed()}').ambiguities
    assert len(curves(Curves=[*CURVES, [], [line]], Notes=[[line]])) == 2


def test_a_unit_with_that_reference_or_a_gain_settles_it():
    line = "Flow reference: 20 degC\n"
    run = read(line + changed("Nm3/h", "Sm3/h@20C"))
    assert not run.ambiguities and run.points[0].flow == pytest.approx(400 * 273.15 / 293.15)
    assert not read(line + changed(), rig='[channels.flow]\nunit = "Nm3/h"\ngain = 0.93178').ambiguities


@pytest.mark.parametrize(
    "line",
    [
        *CHANGING,
        "Back pressure: -10 mbar",
        "Tested against a back pressure of 5 mbar",
        "Air temperature: 200 °C",
        "Capacities are for air at 200 °C",
        "Specific gravity: 0.6",
        "All capacities are for hydrogen.",
    ],
)
def test_a_vendors_line_that_changes_the_flows_is_refused_wherever_it_stands(line):
    for sheets in ({"A": [[line], *CURVES]}, {"A": [*CURVES, [], [line]]}, {"A": CURVES, "Notes": [[line]]}):
        with pytest.raises(InputError, match="remove this line"):
            curves(**sheets)


def test_any_other_note_on_a_vendors_flows_is_quoted():
    note = "Capacities are for two valves in parallel"
    for sheets in ({"A": [*CURVES, [], [note]]}, {"A": CURVES, "Notes": [[note]]}):
        assert any(note in warning for warning in read_vendor_file(saved(workbook(**sheets))).warnings)


def test_a_batch_and_a_farm_refuse_such_a_line_too():
    with pytest.raises(InputError, match="another unit"):
        batch(["Leak in L/min"], BATCH, DEVICE)
    with pytest.raises(InputError, match="multiplier"):
        tanks(A=[FARM, ["T1", *TANK], [], ["Rates in thousands"]])


@pytest.mark.parametrize("name", ["Average", "Mean of 3", "A-1 mean", "平均", "Total", "Example"])
def test_a_summary_or_an_example_is_no_device(name):
    run = read(changed() + ROW.replace("A-1", name) + "\n")
    assert values(run) == [POINT] and "left out" in run.warnings[0]
    assert len(batch(BATCH, DEVICE, [name, *DEVICE[1:]]).results) == 1


def test_a_tag_may_be_called_an_average():
    rows = [f"{tag},{second},1.5" for second in range(3) for tag in ("Flow avg", "Average pressure", "Barometer")]
    assert not read_table(text("tag,time,value", *rows)).warnings


def test_a_run_with_a_struck_row_is_not_rated_and_a_merged_flow_is_named():
    book = workbook(Run=[HEADER.split(","), ROW.split(","), ROW.split(",")])
    book["Run"]["A3"].font = Font(strike=True)
    book["Run"].merge_cells("G2:G3")
    run = read_run(saved(book), Context())
    assert any("merged cell" in warning for warning in run.warnings)
    with pytest.raises(InputError, match="struck through in row 3"):
        require_unambiguous(run)


def test_a_merged_reading_of_a_batch_counts_once():
    judged = batch(BATCH, DEVICE, DEVICE[:5], ["B", *DEVICE[1:5]], merges=["F2:F4"])
    assert [len(result.test.leaks) for result in judged.results] == [1, 0] and "merged" in judged.warnings[0]


def test_a_device_that_the_file_calls_bad_is_named():
    rows = [[*DEVICE, "OK", "not damaged"], ["B", *DEVICE[1:], "NG", "seat cracked"]]
    judged = batch([*BATCH, "Result", "Remarks"], *rows)
    assert [result.verdict for result in judged.results] == ["pass", "incomplete"]
    (warning,) = judged.warnings
    assert 'B is marked "NG" and "seat cracked"' in warning


def test_a_bound_on_a_leak_counts_only_within_the_limit():
    assert batch(BATCH, DEVICE, ["B", *DEVICE[1:5], "<0.01"]).results[1].verdict == "pass"
    with pytest.raises(InputError, match="finer meter"):
        batch(BATCH, DEVICE, ["B", *DEVICE[1:5], "<5"])


@pytest.mark.parametrize(
    ("written", "rig", "date", "is_warned"),
    [
        ("26/03/04", None, None, True),
        ("26/03/04", 'date_order = "year-first"', "2026-03-04", False),
        ("26/03/25", None, "2025-03-26", True),
        ("26/03/25", 'date_order = "day-first"', "2025-03-26", False),
        ("14/03/25", None, "2025-03-14", False),
        ("R8.3.4", None, "2026-03-04", False),
    ],
)
def test_a_date_may_begin_with_its_year(written, rig, date, is_warned):
    run = read(f"Date: {written}\n{changed()}", rig=rig)
    assert (run.points[0].date, bool(run.warnings)) == (date, is_warned)


def test_a_sign_may_stand_apart_from_its_number():
    assert values(read(changed(",5,100,20,400", ",+ 5.00,+100.0,+  20.0,+ 400"))) == [POINT]


@pytest.mark.parametrize("words", ["100 % underpressure", "100 % over-vacuum", "double the setting"])
def test_a_grid_has_its_own_overpressure(words):
    found = curves(A=[*TOP, *grid("Capacity in Nm3/h, pressure, 20 % overpressure"), *grid(f"Vacuum at {words}", 4)])
    assert {curve.pressures for curve in found if curve.service == "vacuum"} == {(800,)}


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (grid("Vacuum capacity at 50 %"), '"overpressure"'),
        (grid("Vacuum capacity"), '"overpressure"'),
        (grid("BV-HF high flow: vacuum capacity at 100 % overpressure"), "another model"),
        (grid("Model BV-HF, vacuum capacity at 100 % overpressure"), 'model BV-HF: there is no "kind"'),
        ([["All flows are at 50 % overpressure"]], "another overpressure"),
    ],
)
def test_a_grid_does_not_take_over_what_its_title_may_contradict(rows, cause):
    with pytest.raises(InputError, match=cause):
        curves(A=[*TOP, *grid("Pressure capacity in Nm3/h at 100 % overpressure"), *rows])


def test_a_grid_is_of_the_last_model_that_is_named_above_it():
    rows = [*TOP, ["Nm3/h at 100 % overpressure"], *grid("Pressure")]
    rows += [["Model BV-HF, spring-loaded, at 50 % overpressure"], *grid("Pressure"), *grid("Vacuum", 4)]
    vacuum = {(curve.model, curve.kind, curve.pressures) for curve in curves(A=rows) if curve.service == "vacuum"}
    assert vacuum == {("BV-HF", "spring-loaded", (600,))}


def test_rows_under_another_models_name_are_not_given_the_model_above():
    with pytest.raises(InputError, match='"Model XL" may name another model'):
        curves(A=[*CURVES, ["Model XL"], [None, None, None, "DN250", *PRESSURE[0][4:]]])


def test_a_title_may_give_the_setting_and_a_grid_may_have_one_size():
    by_title = [["Pressure capacity, Nm3/h, set pressure 10 mbar"], ["Size", "15 mbar", "20 mbar"], ["DN100", 150, 200]]
    one_size = [["Pressure capacity, Nm3/h"], ["Set pressure [mbar]", "Overpressure [%]", "DN100"]]
    for rows in (by_title, [*one_size, [10, 50, 150], [10, 100, 200]]):
        (curve,) = curves(A=[*TOP, *rows])
        assert (curve.size, curve.set_pressure, curve.pressures) == ("DN100", 1000, (1500, 2000))
        assert curve.flows == (150, 200)


def test_each_service_may_have_its_own_columns():
    headings = [*CURVE_HEADINGS[:4], *CURVE_HEADINGS[5:7], "Pressure flow (Nm3/h)"]
    headings += ["Set vacuum (mbar)", "Tank vacuum (mbar)", "Vacuum flow (Nm3/h)"]
    rows = [[*VALVE, 10, 11, 800, 2, 3, 400], [*[None] * 5, 20, 3000, None, 6, 1500]]
    assert curves(A=[headings, *rows]) == curves(A=CURVES)


def test_a_setting_may_hold_for_both_services_and_a_dash_is_no_point():
    headings = ["Size", "Setting (mbar)", "Outbreathing (Nm3/h)", "Inbreathing (Nm3/h)"]
    found = curves(A=[*TOP, ["At 100 % overpressure"], headings, ["DN100", 5, 300, 200], [None, 10, 400, "-"]])
    points = [(curve.service, *curve.pressures, *curve.flows) for curve in found]
    assert points == [("pressure", 1000, 300), ("pressure", 2000, 400), ("vacuum", 1000, 200)]


@pytest.mark.parametrize(
    ("size", "typed", "flows"),
    [
        ("DN200", ("800", "3,500"), (800, 3500)),
        ("DN200", ("1,200", "3,500"), (1200, 3500)),
        ("DN25", ("2", "3,500"), (2, 3.5)),
    ],
)
def test_a_curve_or_its_size_settles_a_comma(size, typed, flows):
    rows = [
        f"Maker;PV;pilot;{size};pressure;10;{pressure};{flow}" for pressure, flow in zip((15, 20), typed, strict=True)
    ]
    file = read_vendor_file(text(";".join(CURVE_HEADINGS), *rows))
    assert file.curves[0].flows == flows and "decimal mark" in file.warnings[-1]


def test_an_elevation_that_may_be_above_the_sea_is_not_taken_silently():
    with pytest.raises(InputError, match="sea level"):
        tanks(A=[[*FARM, "Elevation [m]"], ["T1", *TANK, 120]])
    low, high = tanks(A=[[*FARM, "Elevation [m]"], ["T1", *TANK, 0.5], ["T2", *TANK, 12]])
    assert not low.warnings and "sea level" in high.warnings[0]


def test_a_farm_may_have_several_sheets_and_dashes_for_what_is_not_given():
    headings = [*FARM, "Flash point [°C]"]
    sheets = {"North": [headings, ["T1", *TANK, 60], ["T2", *TANK, "n/a"]], "South": [headings, ["T3", *TANK, "-"]]}
    found = tanks(**sheets)
    assert [(entry.tank.name, entry.tank.flash_point) for entry in found] == [
        ("T1", 333.15),
        ("T2", None),
        ("T3", None),
    ]
    assert len(farm_outline(saved(workbook(**sheets)), ASSUMED).columns) == len(headings)
    with pytest.raises(InputError, match="twice"):
        tanks(North=sheets["North"], South=sheets["North"])


def test_a_clock_that_passes_midnight_shows_that_its_dates_begin_with_the_year():
    stamps = [f"26/03/24 23:59:{second}" for second in range(40, 60)]
    stamps += [f"26/03/25 00:00:{second:02}" for second in range(20)]
    rows = "".join(f"{stamp},{ROW}\n" for stamp in stamps)
    (point,) = read(f"time,{HEADER}\n{rows}").points
    assert point.date in ("2026-03-24", "2026-03-25")
