import csv
import io
import re

import openpyxl
from pypdf import PdfReader

from tests.browser.visitor import number
from tests.lab.records.full_record import certified, contents
from tests.lab.vent_line import write_line
from tests.vents import area, ideal_nm3h

K = 0.5  # of every simulated run
# Each line's size in inches, set pressure in mbar, and quantity. All are set to 4 mbar of vacuum.
LINES = {
    "PV-101": (3, 10, 12),
    "PV-102": (4, 20, 10),
    "PV-103": (4, 7.5, 6),
    "PV-104": (6, 15, 8),
    "PV-105": (8, 30, 4),
}
SET_VACUUM = 4
READINGS = "serial,size,service,set pressure [mbar],opening pressure [mbar],leak [SCFH]"


def write_spreadsheet(path):
    book = openpyxl.Workbook()
    book.active.append(["Example Refinery: tank vents (simulated)"])
    pressures = ["Set Press. (mbar)", "Relief pressure (mbar)", "Vac. setting (mbar)", "Relief vacuum (mbar)"]
    book.active.append(["Item", "Tag No.", "Model", "Size", "Qty", *pressures, "Design pressure (mbar)", "Unit price"])
    for item, (tag, (inches, mbar, quantity)) in enumerate(LINES.items(), 1):
        book.active.append(
            [item, tag, "WL-1", f'{inches}"', quantity, mbar, 2 * mbar, SET_VACUUM, 2 * SET_VACUUM, 70, 950]
        )
    book.save(path)
    return path


def write_readings(path, devices, leaking=None):
    rows = [READINGS]
    for serial, tag in devices.items():
        inches, mbar, _ = LINES[tag]
        for service, setting in (("pressure", mbar), ("vacuum", SET_VACUUM)):
            leak = 2.5 if (serial, service) == (leaking, "pressure") else 0.2
            rows.append(f"{serial},{inches} in,{service},{setting},{1.01 * setting:.3f},{leak}")
    path.write_text("\n".join(rows))
    return path


def test_forty_vents_go_from_a_spreadsheet_to_their_pack(visit, ventlab, tmp_path):
    tested = dict.fromkeys((3, 4, 6, 8), (2, 10, 40))
    certificate = certified(ventlab, write_line(tmp_path / "line", tested, ("pressure", "vacuum")))["number"]
    person = visit(at="orders")
    person.fill({"Your name": "Engineer", "Customer": "Example Refinery", "Purchase order number": "PO-4711"})
    person.drop("The customer's spreadsheet", write_spreadsheet(tmp_path / "order.xlsx"))
    person.choose("Column 10 holds", "not used")
    person.sees("Design pressure", "Unit price")
    assert [line["Check"].split()[-1] for line in person.table("Lines")] == ["PASS"] * 5
    person.confirm("Take the order", "40 devices")
    person.sees("Not ready for a plate: 40 of 40 devices.")
    devices = {row["Serial"]: row["Tag"] for row in person.table("Devices")}
    leaking = list(devices)[17]
    assert len(devices) == 40

    person.switch("Bench results")
    person.choose("Rules", "Trade rules, after")
    person.fill({"Tolerance on opening pressure": "5 %", "Operator": "Bench 1", "Test date": "2026-05-04"})
    person.drop("The batch's readings", write_readings(tmp_path / "bench.csv", devices, leaking))
    person.confirm("Store the results", f"No plate until a retest passes: {leaking}.")
    person.switch("Plates and pack")
    assert [row["Serial"] for row in person.table("The plates and the pack wait for these")] == [leaking]
    assert contents(tmp_path / "lab.db")["plates"] == []

    person.switch("Bench results")
    person.fill({"Test date": "2026-05-05"})
    person.drop("The batch's readings", write_readings(tmp_path / "retest.csv", {leaking: devices[leaking]}))
    person.confirm("Store the results", "None fails.")
    person.switch("Plates and pack")
    person.choose("Format of the plates", "CSV")
    person.confirm("Make the plates and the pack", "Issue 40 plates")
    pages = [page.extract_text() for page in PdfReader(person.download("Download the pack", tmp_path)).pages]
    plates = list(csv.DictReader(io.StringIO(person.download("Download the plates", tmp_path).read_text("utf-8-sig"))))

    assert {plate["Serial no."]: plate["Tag"] for plate in plates} == devices
    assert len(contents(tmp_path / "lab.db")["plates"]) == 40
    papers = " ".join(" ".join(pages).split())
    for plate in plates:
        inches, mbar, _ = LINES[plate["Tag"]]
        assert (plate["Certificate"], plate["Set pressure"]) == (certificate, f"{mbar} mbarg")
        for service, setting in (("pressure", mbar), ("vacuum", SET_VACUUM)):
            true_nm3h = K * ideal_nm3h(service, 200 * setting, area(inches))
            assert 0.98 * true_nm3h <= number(plate[f"Capacity, {service}"]) <= true_nm3h
            assert plate[f"Capacity, {service}"] in papers
    certificates = [page for page in pages if "Test certificate: PASS" in page]
    assert [re.search(r"S\d+-\d+", page)[0] for page in certificates] == list(devices)
    assert "FAIL" not in papers and "PO-4711" in pages[0]
