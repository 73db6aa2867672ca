"""One awkward name, as every name that a user gives, through every output."""

import csv
import io
import json
import shutil
import subprocess
from pathlib import Path

import openpyxl

from tests.conftest import SAMPLES, edit, need
from tests.dashboard.screen import Screen
from tests.lab.documents.test_plates import FORMATS, words

ONE_LINE = "=1+\"a\" 'b' <b>2*3*4 [red] #c $d %%d ../呼吸阀"
NAME = f"{ONE_LINE}\nx;--"
BY = ("--by", NAME)
DUTY = (
    "--size",
    "DN50",
    "--set-pressure",
    "50 mbarg",
    "--relieving-pressure",
    "60 mbarg",
    "--plate-size",
    "200 x 90 mm",
)


def shows(text, name=NAME):
    """A line break may become a space, and a document may wrap anywhere."""
    return "".join(name.split()) in "".join(text.split())


def rename(path, *names):
    for name in names:
        edit(path, f'"{name}"', json.dumps(NAME, ensure_ascii=False))


def text_cells(path):
    cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f"]
    return [cell.value for cell in cells if cell.data_type == "s"]


def test_an_awkward_name_stays_as_it_was_typed(ventlab, sample, tmp_path, monkeypatch):
    fonts = shutil.which("fc-list") and subprocess.run(["fc-list", ":lang=zh-cn"], capture_output=True).stdout
    need(fonts, "a Chinese font")
    folder, tank = sample("metric"), Path(shutil.copy(SAMPLES / "tanks/gasoline.toml", "tank.toml"))
    rename(folder / "family.toml", "Example Vents (simulated)", "PM-80", "Lab supervisor")
    rename(tank, "T-101 gasoline")
    batch = io.StringIO()
    csv.writer(batch).writerows(
        [["serial", "size", "service", "set pressure [Pa]", "opening pressure [Pa]", "leak [m3/h]"]]
        + [[ONE_LINE, "DN50", "pressure", 5000, 4990, 0.01]] * 9
    )
    Path("batch.csv").write_text(batch.getvalue(), encoding="utf-8", newline="")
    out = tmp_path / "deep" / "out"
    out.mkdir(parents=True)
    before = set(tmp_path.rglob("*"))

    # The terminal
    for command in (
        ["rate", folder],
        ["import", folder, *BY],
        ["exclude", 1, *BY, "--reason", NAME],
        ["restore", 1, *BY, "--reason", NAME],
        ["approve", NAME, *BY],
        ["certify", NAME, *BY, "--out", out / "certificate.pdf"],
        ["plan", NAME],
        ["tank", tank, "--out", out / "tank.pdf"],
        ["catalog", out / "catalog.csv"],
    ):
        assert shows(ventlab(*command).out), command
    assert shows(ventlab("rate", f"{NAME} and more", expect=2).err)
    assert ventlab("rate", NAME, "--json").json["model"] == NAME
    assert {entry["by"] for entry in ventlab("history", "--json").json["entries"]} == {NAME}

    # Plates, with a file for each serial number
    ventlab("production", "batch.csv", "--rules", "sy0511", *BY, "--out", out / "test.pdf")
    for ending in FORMATS:
        ventlab(
            "nameplate", NAME, *DUTY, "--serial", ONE_LINE, "--serial", "../../2", *BY, "--out", out / f"p.{ending}"
        )
        plates = sorted(out.glob(f"p*.{ending}"))
        assert len(plates) == (2 if ending in ("svg", "dxf") else 1)
        if ending == "dxf":  # %%% is one percent sign, and ezdxf does not undo that itself
            texts = [path.read_text(encoding="utf-8").replace("%%%", "\0") for path in plates]
            assert not any("%%" in text for text in texts)
            assert all(shows(text.replace("\0", "%")) for text in texts)
        elif ending == "csv":
            with plates[0].open(encoding="utf-8-sig", newline="") as file:
                assert next(csv.DictReader(file))["Serial no."] == f"'{ONE_LINE}"
        else:
            assert all(shows(words(path)) for path in plates), ending
    assert shows(ventlab("trace", ONE_LINE).out)

    # Documents and spreadsheets
    assert all(shows(words(path), ONE_LINE) for path in out.glob("*.pdf"))
    assert len(list(out.glob("*.pdf"))) == 4
    ventlab("export", out / "export")
    ventlab("match", tank, "--out", out / "tank.xlsx", expect=None)
    assert NAME in text_cells(out / "export/record.xlsx")
    assert NAME in text_cells(out / "tank.xlsx")

    # Another ventlab reads the catalog, and gets the name back.
    edit(tank, '"8 inH2O"', '"80 inH2O"')
    matched = ventlab("match", tank, "--curves", out / "catalog.csv", "--db", "none.db", "--json", expect=None).json
    assert {option["model"] for option in matched["tanks"][0]["options"]} == {NAME}

    # File names
    written = {path for path in set(tmp_path.rglob("*")) - before if not path.name.startswith("lab.db")}
    assert all(out in path.parents for path in written)
    assert not [path for path in written if set(path.name) & set('<>:"\\|?*\n') or path.name.endswith((".", " "))]

    # Pages
    monkeypatch.delenv("VENTLAB_CATALOG", raising=False)
    screen = Screen("home", name=NAME)
    for page, query in (("family", {"model": NAME}), ("record", {}), ("serial", {"serial": ONE_LINE}), ("catalog", {})):
        assert shows(screen.open(page, **query).text), page
        assert not any("2*3*4" in element.value for element in (*screen.app.markdown, *screen.app.caption))
    ventlab("verify")
