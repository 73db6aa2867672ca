import pytest

from lab.records.runs import list_runs
from lab.workflows.access import Lab
from lab.workflows.rigs import latest_rigs
from tests.conftest import SAMPLES
from tests.dashboard.screen import Screen

FACTS = {"Serial": "N-1", "Set pressure": "1.8 psig", "Barometer": "14.4 psia", "Temperature": "70 degF"}


def log(flow=28000, clock="Tick"):
    """Return a minute at 2 psig, from a logger whose headings say nothing."""
    rows = (f"{500 * row},{2 + row % 2 / 1000},{flow + row % 3}" for row in range(120))
    return "\n".join([f"{clock},A1,A2", *rows, ""]).encode()


def mapping(*files):
    screen = Screen("upload", model="PV-200")
    screen.widget("file_uploader", "Run files").set_value([(*file, "text/csv") for file in files])
    return screen.run().fill({"Name of the rig": "Bench"})


def mapped(*files):
    screen = mapping(*files).choose("Tank pressure: column", "A1").choose("Flow: column", "A2")
    screen.choose("Time: column", "Tick").fill(
        {"Time: unit": "ms", "Tank pressure: unit": "psig", "Flow: unit": "SCFH"}
    )
    return screen.press("Save the rig")


def described(screen):
    return screen.choose("Size", "2 in").choose("Service", "pressure").fill(FACTS)


def rigs_chosen(screen):
    return [element.value for element in screen.app.selectbox if element.label == "Rig"]


def test_a_rig_that_cannot_read_its_file_is_not_saved(demo):
    screen = mapping(("a.csv", log())).choose("Tank pressure: column", "A1").press("Save the rig")
    assert "no unit" in screen.fault("Tank pressure: unit")
    assert "missing" in screen.fault("Flow: column")
    assert "Bench" not in latest_rigs(Lab(demo.path))


def test_a_clock_with_an_unknown_heading_can_be_mapped(demo):
    described(mapped(("a.csv", log()))).confirm("Store 1 run")
    assert (list_runs(demo, "PV-200")[-1].file, list_runs(demo, "PV-200")[-1].points) == ("a.csv", 1)


def test_files_from_one_logger_are_mapped_once(demo):
    assert rigs_chosen(mapped(("a.csv", log()), ("b.csv", log(29000)))) == ["Bench", "Bench"]


def test_files_from_two_rigs_each_find_their_own(demo):
    names = ("log-pressure-W4-041.csv", "pressure-8in.csv")
    screen = Screen("upload", model="PV-200")
    files = [(name, (SAMPLES / "flow-curve" / name).read_bytes(), "text/csv") for name in names]
    screen.widget("file_uploader", "Run files").set_value(files)
    assert rigs_chosen(screen.run()) == ["Rig 2", "Rig 1"]


def test_a_file_that_holds_the_others_back_is_named(demo):
    screen = described(mapped(("a.csv", log()), ("junk.csv", b"\x00\x01\xff" * 50)))
    assert "complete or remove junk.csv" in screen.text


def test_an_ambiguous_decimal_mark_can_be_settled_in_the_form(demo):
    data = b"tank pressure [psig];flow [SCFH]\n2;28,000\n"
    screen = Screen("upload", model="PV-200").drop("Run files", "a.csv", data)
    assert "ambiguous" in screen.text
    screen.choose("Rig", "A new rig: map the columns").choose("Decimal mark", ".")
    assert "28,000" in described(screen.fill({"Name of the rig": "Bench"}).press("Save the rig")).text
    assert latest_rigs(Lab(demo.path))["Bench"][1].hints.decimal == "."


def test_a_stored_rig_is_found_and_saved_again_intact(demo):
    data = (SAMPLES / "flow-curve" / "log-pressure-W4-041.csv").read_bytes().replace(b"Simulated", b"Other simulated")
    screen, before = (
        Screen("upload", model="WV-400").drop("Run files", "again.csv", data),
        latest_rigs(Lab(demo.path))["Rig 2"][1],
    )
    assert rigs_chosen(screen) == ["Rig 2"]
    screen.widget("toggle", "Change this rig").set_value(True)
    assert "Saved the rig Rig 2" in screen.run().fill({"Flow: due": "2027-11-30"}).press("Save the rig").text
    after = latest_rigs(Lab(demo.path))["Rig 2"][1]
    assert (after.channels, after.hints, after.min_hold) == (before.channels, before.hints, before.min_hold)
    assert after.instruments["flow"].due == "2027-11-30"
    assert after.instruments | {"flow": before.instruments["flow"]} == before.instruments


def test_two_people_do_not_overwrite_a_rig(demo):
    second = mapping(("b.csv", log(29000))).choose("Tank pressure: column", "A1").choose("Flow: column", "A2")
    second.choose("Rig", "A new rig: map the columns")
    mapped(("a.csv", log()))
    second.fill({"Tank pressure: unit": "kPa", "Flow: unit": "SCFH"}).press("Save the rig")
    assert "stored already" in second.fault("Name of the rig")
    assert latest_rigs(Lab(demo.path))["Bench"][1].channels["tank_pressure"].unit == "psig"


@pytest.mark.parametrize("model", ["PV-200", "WV-400"])
def test_the_point_under_review_is_named_on_the_curve(demo, model):
    screen = Screen("review", model=model)
    point = screen.widget("selectbox", "Point").value
    datasets = screen.app.get("vega_lite_chart")[-1].proto.datasets
    assert any(f"(point {point})".encode() in dataset.data.data for dataset in datasets)
