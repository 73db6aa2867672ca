import openpyxl
import pypdf
import pytest

from tests.conftest import SAMPLES, edit

TANKS = SAMPLES / "tanks"
VENDOR = ("--curves", TANKS / "vendor.csv")


def certified(ventlab, folder, model):
    ventlab("import", folder, "--by", "Technician")
    ventlab("approve", model, "--by", "QA")
    return ventlab("certify", model, "--by", "QA", "--json").json["number"]


def offered(ventlab, *more):
    return ventlab("match", TANKS / "gasoline.toml", "--json", *more, expect=None).json["tanks"][0]["options"]


def test_a_tank_shows_its_steps_and_every_method(ventlab):
    tank = ventlab("tank", TANKS / "gasoline.toml", "--json").json["tanks"][0]
    barrels = 3.14159265 * 24**2 * 40 / 5.614583
    assert tank["outbreathing_nm3h"] * 37.3155 == pytest.approx(12 * 2000 + barrels, rel=1e-5)
    assert {"Table 1A", "Table 2A", "Table 3A"} <= {step["clause"] for step in tank["steps"]}
    shown = ventlab("tank", TANKS / "kerosene.toml", "--all-methods").out
    assert all(text in shown for text in ("HPIS-G-103", "SH/T 3007", "726.71", "2,047.3", "steam out"))


def test_a_farm_names_all_its_bad_rows_at_once(ventlab, sample):
    farm = sample("tanks") / "farm.csv"
    for old, new in (("vertical,12,", "vertical,twelve,"), ("450,400", "-450,"), ("T-4,api2000-5", "T-4,api200-5")):
        edit(farm, old, new)
    lines = ventlab("tank", farm, expect=2).err.splitlines()
    places = ['3, column "diameter"', '4, column "fill_rate"', '4, column "empty_rate"', '6, column "method"']
    assert lines[0] == "farm.csv has 3 bad rows:" and [line.split(":")[0] for line in lines[1:]] == [
        f"- row {p}" for p in places
    ]


def test_a_farm_with_decimal_commas_and_units_in_its_cells(ventlab, tmp_path):
    header = "Name;Method;Units;Capacity;Design pressure;Design vacuum;Fill rate;Empty rate"
    (tmp_path / "farm.csv").write_text(
        f"{header}\n007;API2000-5;metric;1.000 m3;7,5 mbarg;-2,5 mbarg;1,250 m3/h;0 m3/h\n"
    )
    tank = ventlab("tank", "farm.csv", "--json").json["tanks"][0]
    assert (tank["name"], tank["outbreathing_nm3h"]) == ("007", pytest.approx(169 + 2.02 * 1.25))


@pytest.mark.parametrize(
    ("old", "new", "column", "kind"),
    [
        ("flow [Nm3/h]", "flow [m3/h]", "flow", "ambiguous"),
        ("flow [Nm3/h]", "flow [Nm3/min]", "flow", "impossible"),
        ("pressure,8,8.8,", "pressure,8,0.8,", "tank pressure", "impossible"),
        ("pressure,8,8.8,", "pressure,8,40,", "flow", "impossible"),
        (",,,6.5", ",,,0.4", "loss coefficient", "impossible"),
        (",,,6.5", ",,,", "flow", "missing"),
        ("DN200,,", "Large,,", "size", "invalid"),
    ],
)
def test_a_bad_curve(ventlab, sample, old, new, column, kind):
    folder = sample("tanks")
    edit(folder / "vendor.csv", old, new)
    refused = ventlab("match", folder / "gasoline.toml", "--curves", folder / "vendor.csv", expect=2)
    assert refused.kind == kind and refused.err.startswith("vendor.csv") and f'column "{column}"' in refused.err


def test_only_a_current_certificate_is_offered(ventlab, sample):
    folder = sample("flow-curve")
    ventlab("import", folder, "--by", "Technician")
    assert offered(ventlab) == []
    certified(ventlab, folder, "WV-400")
    assert {(o["origin"], o["size"]) for o in offered(ventlab)} == {("certified", f"{n} in") for n in (4, 8, 12)}
    edit(folder / "family.toml", "Example Vents (simulated)", "Renamed")
    number = certified(ventlab, folder, "WV-400")
    assert {option["manufacturer"] for option in offered(ventlab)} == {"Renamed"}
    ventlab("withdraw", number, "--by", "QA", "--reason", "Recall")
    assert offered(ventlab) == []


def test_one_ventlab_reads_anothers_catalog(ventlab):
    for name, model in (("flow-curve", "WV-400"), ("manhole", "EH-500"), ("passing", "PV-200")):
        certified(ventlab, SAMPLES / name, model)
    ventlab("catalog", "catalog.csv")
    direct, read = offered(ventlab), offered(ventlab, "--curves", "catalog.csv", "--db", "other.db")
    assert direct
    for certified_option, option in zip(direct, read, strict=True):
        capacity, setting = certified_option["capacity_nm3h"], certified_option["set_pressure_pa"]
        assert 0.985 * capacity <= option["capacity_nm3h"] <= capacity  # the file has fewer rows, rounded down
        rounded = {"capacity_nm3h": option["capacity_nm3h"], "set_pressure_pa": pytest.approx(setting, rel=1e-5)}
        assert option == certified_option | {"origin": "vendor"} | rounded


def test_installed_vents_a_datasheet_and_a_workbook(ventlab):
    farm = ventlab(
        "match", TANKS / "farm.csv", *VENDOR, "--installed", TANKS / "installed.csv", "--json", expect=1
    ).json
    assert [tank["selection"]["complete"] for tank in farm["tanks"]] == [True, False, True, True]
    ventlab("match", TANKS / "farm.csv", *VENDOR, "--out", "farm.xlsx")
    rows = list(openpyxl.load_workbook("farm.xlsx")["Tanks"].values)
    assert dict(zip(rows[0], rows[3], strict=True))["inbreathing [Nm³/h]"] == pytest.approx(
        0.94 * 40 + 0.1688 * 63.62, rel=1e-3
    )
    ventlab("match", TANKS / "gasoline.toml", *VENDOR, "--out", "tank.pdf")
    text = " ".join(page.extract_text() for page in pypdf.PdfReader("tank.pdf").pages)
    assert all(part in text for part in ("742,000", "Recommended set", "Limit: 8 inH2O", "Table 2A"))


def test_a_match_shows_how_the_set_does_on_each_upset(ventlab):
    shown = ventlab("match", TANKS / "methanol.toml", "--curves", TANKS / "vendor.csv").out
    assert any(line.split()[:3] == ["PASS", "Steam", "coil"] for line in shown.splitlines())
