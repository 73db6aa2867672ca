import csv
import json
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import typst
import zxingcpp
from pypdf import PdfReader

from tests.conftest import SAMPLES, edit, need
from tests.lab.records.full_record import COVER, QA, TECHNICIAN, certified, contents
from tests.vents import INCH, PRINTED, ideal_nm3h

FORMATS = ["svg", "pdf", "dxf", "csv", "json"]
DRAFT = "DRAFT: NOT CERTIFIED"


def words(path):
    """Return a plate's text, as a program that reads its format sees it."""
    path = Path(path)
    match path.suffix:
        case ".svg":
            parts = ElementTree.parse(path).getroot().itertext()
        case ".pdf":
            parts = (page.extract_text() for page in PdfReader(path).pages)
        case ".dxf":
            parts = (text.plain_text() for text in ezdxf.readfile(path).query("TEXT"))
        case ".csv":
            parts = (cell for row in csv.reader(path.read_text("utf-8-sig").splitlines()) for cell in row)
        case _:
            parts = (line for plate in json.loads(path.read_bytes())["plates"] for line in plate["lines"])
    return " ".join(" ".join(parts).split())


def picture(path):
    """Return a plate in gray, at 10 pixels to the mm."""
    if path.endswith(".dxf"):
        image = np.full((700, 1000), 255, np.uint8)
        for solid in ezdxf.readfile(path).query("SOLID"):
            xs, ys = zip(*((round(10 * v.x), round(700 - 10 * v.y)) for v in solid.vertices()), strict=True)
            image[min(ys) : max(ys), min(xs) : max(xs)] = 0
        return image
    if path.endswith(".svg"):
        typst.compile(
            b"#set page(width: auto, height: auto, margin: 0mm)\n#image(bytes(sys.inputs.svg))",
            "svg.pdf",
            sys_inputs={"svg": Path(path).read_text("utf-8")},
        )
        path = "svg.pdf"
    command = [need(shutil.which("pdftoppm"), "pdftoppm"), "-r", "254", "-gray", path]
    _, size, _, data = subprocess.run(command, capture_output=True, check=True).stdout.split(b"\n", 3)
    return np.frombuffer(data, np.uint8).reshape([int(n) for n in reversed(size.split())])


@pytest.fixture
def number(ventlab):
    return certified(ventlab, SAMPLES / "manhole")["number"]


def issue(ventlab, *options, expect=0):
    return ventlab("nameplate", "EH-500", *COVER, *TECHNICIAN, *options, expect=expect)


@pytest.mark.parametrize(("options", "mm"), [((), (100, 70)), (("--plate-size", "4 x 3 in"), (101.6, 76.2))])
def test_true_size(ventlab, options, mm):
    for ending in ("svg", "pdf", "dxf"):
        ventlab("nameplate", SAMPLES / "manhole", *COVER, *options, "--out", f"plate.{ending}")
    root = ElementTree.parse("plate.svg").getroot()
    assert (root.get("width"), root.get("height")) == (f"{mm[0]}mm", f"{mm[1]}mm")
    box = PdfReader("plate.pdf").pages[0].mediabox
    assert (box.width * 25.4 / 72, box.height * 25.4 / 72) == pytest.approx(mm, abs=0.01)
    drawing = ezdxf.readfile("plate.dxf")
    assert drawing.header["$INSUNITS"] == 4  # millimeters
    assert max(drawing.query("LWPOLYLINE")[0].vertices()) == pytest.approx(mm)
    assert not drawing.audit().has_errors


@pytest.mark.parametrize("ending", FORMATS)
def test_a_plate_without_a_certificate_is_a_draft_and_is_not_recorded(ventlab, ending):
    ventlab("import", SAMPLES / "manhole", *TECHNICIAN)
    for target in (SAMPLES / "manhole", "EH-500"):
        assert DRAFT in ventlab("nameplate", target, *COVER, "--serial", "E-1", "--out", f"plate.{ending}").out
        assert DRAFT in words(f"plate.{ending}")
    ventlab("trace", "E-1", expect=1)


def test_every_format_states_the_same_capacity_and_the_code_reads_back(ventlab, number):
    scfh = 0.5 * ideal_nm3h("pressure", 8 * 249.0889, 291.039 * INCH**2) * 37.3155
    marked = int(scfh * (1 - PRINTED) // 1000 * 1000)
    for ending in FORMATS:
        issue(ventlab, "--serial", "É-1", "--out", f"plate.{ending}")
        text = words(f"plate.{ending}")
        assert all(part in text for part in (f"{marked:,} SCFH (calculated)", number, "É-1", "20 in", "8 inH2O"))
        assert "DRAFT" not in text
    for ending in ("dxf", "svg", "pdf"):
        assert zxingcpp.read_barcode(picture(f"plate.{ending}")).text == f"Certificate {number}; serial É-1"


@pytest.mark.parametrize("ending", FORMATS)
@pytest.mark.parametrize("name", ["Évents & Söhne <b>#x *y* $z$", "5 % %%d %%u ^J, Ltd", "江苏呼吸阀有限公司"])
def test_a_name_stays_text(ventlab, sample, ending, name):
    folder = sample("manhole")
    edit(folder / "family.toml", "Example Vents (simulated)", name)
    outcome = ventlab("nameplate", folder, *COVER, "--out", f"plate.{ending}", expect=None)
    need(outcome.status == 0 or outcome.kind != "unwritable", "a Chinese font")
    assert name in words(f"plate.{ending}")


def test_a_long_name_stays_inside_the_plate_or_is_refused(ventlab, sample):
    folder = sample("manhole")
    edit(folder / "family.toml", "Example Vents (simulated)", "Société Générale des Évents WWW " * 3)
    refused = ventlab("nameplate", folder, *COVER, "--out", "p.svg", "--plate-size", "40 x 25 mm", expect=2)
    assert (refused.kind, list(refused.error.faults)) == ("impossible", ["plate size"])
    assert "Société" in refused.err
    for name in ("plate.svg", "plate.pdf"):
        ventlab("nameplate", folder, *COVER, "--out", name)
        assert picture(name)[10:690, 970:990].min() == 255


def test_a_batch_has_a_file_a_page_or_a_row_for_each_serial(ventlab, number, tmp_path):
    serials = ["E-098", "E-099", "E-100"]
    for ending in FORMATS:
        issue(ventlab, "--serial", "E-098..E-100", "--out", f"batch.{ending}")
    for serial, page in zip(serials, PdfReader("batch.pdf").pages, strict=True):
        assert serial in page.extract_text()
        for name in (f"batch-{serial}.svg", f"batch-{serial}.dxf", "batch.csv", "batch.json"):
            assert serial in words(name)
    assert [row["serial"] for row in contents(tmp_path / "lab.db")["plates"]] == serials


def test_a_reprint_is_free_and_another_plate_needs_a_reason(ventlab, number, tmp_path):
    assert "1 newly recorded" in issue(ventlab, "--serial", "E-2").out
    assert "0 newly recorded" in issue(ventlab, "--serial", "E-2").out
    other = ("--size", "24 in", "--serial", "E-1..E-3", "--out", "other.csv")
    refused = issue(ventlab, *other, expect=1)
    assert refused.kind == "duplicate" and "E-2" in refused.err
    assert not (tmp_path / "other.csv").exists()
    ventlab("trace", "E-1", expect=1)
    issue(ventlab, *other, "--reason", "Wrong size")
    plates = ventlab("trace", " e-2", "--json").json["plates"]
    assert [(p["size"], p["reason"]) for p in plates] == [("20 in", None), ("24 in", "Wrong size")]


@pytest.mark.parametrize(
    "serial", ["", "E-9..E-1", "E-1..F-2", "E-1..E-5000", "E\n1", "E\udcff", "9" * 3000], ids=range(7)
)
def test_a_bad_serial_number_is_refused(ventlab, serial):
    outcome = ventlab("nameplate", SAMPLES / "manhole", *COVER, "--serial", serial, "--out", "plate.svg", expect=2)
    assert outcome.err.startswith("serial: ") and list(outcome.error.faults) == ["serial"]


def test_a_changed_record_never_leaves_a_capacity_too_high(ventlab, number, sample):
    family = sample("manhole") / "family.toml"

    def after(old, new, expect):
        edit(family, old, new)
        ventlab("import", family.parent, *TECHNICIAN)
        return issue(ventlab, "--serial", "E-1", expect=expect)

    assert "Certifying again" in after("1 Example Road", "2 Example Road", 0).out
    smaller = after("291.039", "219.039", 1)
    assert smaller.kind == "not-reliable" and number in smaller.err and "20 in" in smaller.err
    after("219.039", "291.039", 0)
    narrower = after('"3 inH2O"', '"10 inH2O"', 1)
    assert narrower.kind == "not-reliable" and number in narrower.err and "3 inH2O" in narrower.err


def test_a_serial_leads_to_its_files_and_a_rejected_run_stops_plates(ventlab, sample):
    folder = sample("metric")
    number = certified(ventlab, folder)["number"]
    plate = ("nameplate", "PM-80", "--size", "DN50", "--set-pressure", "50 mbarg", "--relieving-pressure", "60 mbarg")
    nameless = ventlab(*plate, "--serial", "P-1", expect=2)
    assert (nameless.kind, list(nameless.error.faults)) == ("missing", ["by"])
    ventlab(*plate, "--serial", "P-1", *QA)
    assert all(part in ventlab("trace", "P-1").out for part in (number, "M8-101", "pressure-dn50.csv", "approved by"))
    ventlab("reject", "PM-80", "--run", 2, *QA, "--reason", "Meter out of calibration")
    edit(folder / "pressure-dn100.csv", "Simulated", "Edited")
    ventlab("import", folder, *TECHNICIAN)
    refused = ventlab(*plate, "--serial", "P-2", *QA, expect=1)
    assert refused.kind == "not-reliable" and number in refused.err and "DN50" in refused.err
