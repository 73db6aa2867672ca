"""The Python API gives what the commands give, which other tests hold to their sources."""

import json

import pytest

from lab import api
from tests.conftest import SAMPLES

LOGGED, TANKS = SAMPLES / "flow-curve", SAMPLES / "tanks"
LOG, RIG, FARM, VENDOR = (
    LOGGED / "log-pressure-W4-041.csv",
    LOGGED / "rig.toml",
    TANKS / "farm.csv",
    TANKS / "vendor.csv",
)
PLATE = {"set_pressure": "1 psig", "relieving_pressure": "1.1 psig"}


@pytest.mark.parametrize(
    ("call", "command"),
    [
        (lambda: api.inspect(LOG, rig=RIG), ["inspect", LOG, "--rig", RIG]),
        (
            lambda: api.points(str(LOG), rig=RIG, facts={"service": "pressure", "barometer": "14.3 psia"}),
            ["points", LOG, "--rig", RIG, "--fact", "service=pressure", "--fact", "barometer=14.3 psia"],
        ),
        (lambda: api.rate(SAMPLES / "passing", at="2 psig"), ["rate", SAMPLES / "passing", "--at", "2 psig"]),
        (lambda: api.rate(SAMPLES / "failing"), ["rate", SAMPLES / "failing"]),
        (
            lambda: api.nameplate(SAMPLES / "passing", "4 in", **PLATE),
            ["nameplate", SAMPLES / "passing", "--size=4 in", "--set-pressure=1 psig", "--relieving-pressure=1.1 psig"],
        ),
        (lambda: api.tank(FARM, all_methods=True), ["tank", FARM, "--all-methods"]),
        (lambda: api.match(FARM, curves=VENDOR, max_count=2), ["match", FARM, "--curves", VENDOR, "--max-count", 2]),
        (
            lambda: api.match(FARM, curves=[VENDOR], installed=TANKS / "installed.csv"),
            ["match", FARM, "--curves", VENDOR, "--installed", TANKS / "installed.csv"],
        ),
    ],
)
def test_a_function_returns_its_commands_json(ventlab, call, command):
    returned = call()
    assert returned == ventlab(*command, "--json", expect=None).json == json.loads(json.dumps(returned))


def test_the_record_is_the_one_that_the_commands_use(ventlab, tmp_path):
    assert api.runs() == {"runs": []}
    imported = api.import_folder(SAMPLES / "metric", by="Technician 1")
    assert imported == ventlab("import", SAMPLES / "metric", "--by", "A", "--db", "other.db", "--json").json
    assert api.runs(imported["model"]) == ventlab("runs", "--json").json != api.runs(db=tmp_path / "other.db")
    assert api.verify() == ventlab("verify", "--json").json
    assert api.rate(imported["model"])["verdict"] == "pass"


@pytest.mark.parametrize(
    ("call", "error", "kind", "place"),
    [
        (lambda: api.points("missing.csv"), api.InputError, "missing", "missing.csv: "),
        (lambda: api.rate(SAMPLES / "passing", at=[2]), api.InputError, "missing", "--at: "),
        (
            lambda: api.nameplate(SAMPLES / "passing", "4 in", set_pressure=1),
            api.InputError,
            "missing",
            "relieving pressure: ",
        ),
        (lambda: api.match(FARM, max_count=0), api.InputError, "invalid", "max count: "),
        (lambda: api.import_folder(SAMPLES / "metric", by=" "), api.InputError, "missing", "by: "),
        (lambda: api.nameplate(SAMPLES / "failing", "2 in", **PLATE), api.RefusedError, "not-passed", "band"),
    ],
)
def test_the_two_ways_to_decline(ventlab, tmp_path, call, error, kind, place):
    with pytest.raises(error) as raised:
        call()
    assert raised.value.kind == kind and place in str(raised.value)
    assert not list(tmp_path.iterdir())


def records(frame):
    """Return a frame's rows as JSON would give them, with None for NaN."""
    return frame.astype(object).where(frame.notna(), None).to_dict("records")


def assert_quantities_are_numbers(frame):
    quantities = [column for column in frame.columns if column.endswith(("_pa", "_nm3h", "_margin"))]
    assert quantities and all(frame[column].dtype == float for column in quantities)


@pytest.mark.parametrize(
    ("file", "options"),
    [
        (SAMPLES / "passing/vacuum-2in.csv", {}),
        (LOG, {"rig": RIG, "facts": {"service": "pressure", "barometer": "14.3 psia"}}),
    ],
    ids=["table", "log"],
)
def test_the_points_frame_holds_the_points_of_the_json(file, options):
    run, frame = api.points(file, **options), api.points_frame(file, **options)
    for point in run["points"]:
        stretch = point.pop("stretch", None) or {}
        point.update({f"stretch_{key}": value for key, value in stretch.items()})
    assert run["points"] and records(frame) == run["points"]
    assert frame.attrs["warnings"] == run["warnings"]
    assert_quantities_are_numbers(frame)


@pytest.mark.parametrize(
    ("name", "at"), [("passing", ()), ("flow-curve", ()), ("metric", ("100 mbar", "1 bar")), ("failing", "2 psig")]
)
def test_the_capacity_frame_holds_the_capacities_of_the_json(ventlab, name, at):
    result, frame = api.rate(SAMPLES / name, at=at), api.capacity_frame(SAMPLES / name, at=at)
    expected = [
        {"model": result["model"], "verdict": result["verdict"], "service": rating["service"], **capacity}
        for rating in result["ratings"]
        for capacity in rating["capacities"]
    ]
    assert expected and records(frame) == expected
    checks = [check for rating in result["ratings"] for check in rating["checks"]]
    failed = [check["message"] for check in checks if check["status"] != "pass"]
    assert bool(failed) == (name == "failing")
    assert frame.attrs["warnings"] == [*failed, *result["warnings"]]
    assert_quantities_are_numbers(frame)


def test_an_empty_capacity_frame_still_has_its_columns(ventlab):
    one_run = {"files": SAMPLES / "passing/vacuum-2in.csv"}
    assert not any(rating["capacities"] for rating in api.rate(SAMPLES / "passing", **one_run)["ratings"])
    frame = api.capacity_frame(SAMPLES / "passing", **one_run)
    assert frame.empty and list(frame.columns) == list(api.capacity_frame(SAMPLES / "passing").columns)
    assert_quantities_are_numbers(frame)


@pytest.mark.parametrize("file", [FARM, TANKS / "gasoline.toml"], ids=["farm", "one tank"])
def test_the_tank_frame_holds_the_requirements_of_the_json(file):
    keys = ("name", "method", "outbreathing_nm3h", "inbreathing_nm3h", "emergency_nm3h")
    frame = api.tank_frame(file)
    assert records(frame) == [
        {key: tank[key] for key in keys} | {"warnings": " ".join(tank["warnings"])} for tank in api.tank(file)["tanks"]
    ]
    assert_quantities_are_numbers(frame)


@pytest.mark.parametrize(
    "options",
    [{"curves": VENDOR, "max_count": 2}, {"curves": [VENDOR], "installed": TANKS / "installed.csv"}],
    ids=["selected", "installed"],
)
def test_the_match_frame_holds_the_sets_of_the_json(ventlab, options):
    frame = api.match_frame(FARM, **options)
    for row, tank in zip(records(frame), api.match(FARM, **options)["tanks"], strict=True):
        selection = tank["selection"]
        assert (row["name"], row["complete"]) == (tank["name"], selection["complete"])
        assert row["warnings"] == " ".join(tank["warnings"])
        assert all(device["model"] in row["devices"] for device in selection["devices"])
        for result in selection["duties"]:
            duty = result["duty"]
            assert row[f"{duty}_nm3h"] == tank[f"{duty}_nm3h"]
            assert (row[f"{duty}_capacity_nm3h"], row[f"{duty}_margin"]) == (result["capacity_nm3h"], result["margin"])
    assert_quantities_are_numbers(frame)
