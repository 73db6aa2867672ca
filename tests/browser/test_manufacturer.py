import pytest
from pypdf import PdfReader

from tests.browser.visitor import number
from tests.vents import PRINTED, area, ideal_nm3h

K = 0.6
FACTS = ("Laboratory", "Address", "Supervisor", "Mounting", "Inlet piping", "Outlet piping")


def write_runs(path):
    """Write three devices in each of three sizes, all with the same K, evenly from 20 to 180 mbar."""
    lines = ["serial,size,set pressure [Pa],tank pressure [Pa],barometer [Pa],temperature [K],flow [Nm3/h]"]
    for index in range(9):
        inches, gauge = (2, 4, 6)[index % 3], 2000 * (index + 1)
        flow = K * ideal_nm3h("pressure", gauge, area(inches), 295)
        lines.append(f"S{index},{inches} in,{gauge / 1.1:.1f},{gauge},101325,295,{flow:.2f}")
    path.write_text("\n".join([*lines, ""]))
    return path


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(pdf).pages).split())


def test_from_a_description_to_a_plate(visit, tmp_path):
    person = visit()
    person.follow("Describe your first family")
    person.switch("Metric")
    person.fill({"Your name": "Engineer", "Manufacturer": "<b>Maker</b>", "Model": "M-2*3*4"})
    person.choose("Kind", "pilot")
    person.choose("Rated in", "Nm³/h")
    person.fill({"Lowest flowing pressure": "20 mbarg", "Highest flowing pressure": "180 mbarg"})
    person.fill({"Overpressure at full lift, on pressure": "10 %", **dict.fromkeys(FACTS, "None")})
    for index, inches in enumerate((2, 4, 6), 1):
        person.fill({f"Size {index}": f"{inches} in", f"Flow area {index}, pressure": f"{1e4 * area(inches):.4f} cm2"})
    person.press("Store the family")
    person.press("Yes, store it", clicks=2)
    person.sees("M-2*3*4", "<b>Maker</b>", "INCOMPLETE", "to do")
    assert person.main.locator(".tile.incomplete").count() == 9
    assert "20 mbarg" in person.main.locator(".tile").first.inner_text()

    person.follow("Add runs to this family")
    person.drop("Run files", write_runs(tmp_path / "runs.csv"))
    person.confirm("Store 1 run")
    person.press("Approve")
    person.follow("Home")
    person.sees("Passed, on approved runs")
    person.follow("Families")
    person.sees("Figure 1 for M-2*3*4", "Deviation from the fit", "Rated curves")
    assert [number(row["K"]) for row in person.table("Points")] == pytest.approx([K] * 9, abs=K * PRINTED + 5e-5)
    person.switch("Test plan")
    person.sees("S8")
    assert person.main.locator(".tile.pass").count() == 9

    person.switch("Certificate")
    person.press("Issue the certificate")
    person.press("Yes, issue it", clicks=2)
    person.sees("is current")
    (entry,) = person.table("Certificates")
    certificate = text_of(person.download("Download the certificate", tmp_path))
    assert all(text in certificate for text in (entry["Number"], "M-2*3*4", "<b>Maker</b>", "Engineer"))
    assert "Page 2 of 2" in certificate
    assert "How to check a capacity" in text_of(person.download("Download the full report", tmp_path))

    person.switch("Plates")
    person.choose("Size", "4 in")
    person.fill({"Set pressure": "100 mbarg", "Relieving pressure": "110"})
    assert "unit" in person.fault("Relieving pressure")
    person.fill({"Relieving pressure": "110 mbarg", "Serial numbers": "A-001..A-003"})
    person.choose("Format", "PDF")
    person.press("Issue the plates")
    person.press("Yes, issue them", clicks=2)
    plates = text_of(person.download("Download the plates", tmp_path))
    assert all(text in plates for text in ("A-001", "A-003", entry["Number"]))
    marked = plates.split("Capacity, pressure ")[1].split()[0]
    # API 2000, 5th edition, 4.6.1.2: "95 percent of the corresponding coefficient of discharge".
    assert number(marked) == pytest.approx(0.95 * K * ideal_nm3h("pressure", 11_000, area(4)), rel=0.006)

    person.switch("History")
    person.sees("A-001, A-002, A-003")
    assert person.main.get_by_text("Plates under").count() == 1
    person.follow("Look up a serial")
    person.fill({"Serial number": "A-002"})
    person.sees(entry["Number"], marked, "runs.csv")
    assert text_of(person.download("Download the certificate", tmp_path)) == certificate
