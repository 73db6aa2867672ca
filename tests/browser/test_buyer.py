import openpyxl
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.visitor import number
from tests.conftest import SAMPLES
from tests.tanks import KEROSENE, SCFH

VENDOR = SAMPLES / "tanks" / "vendor.csv"
OUT, IN = "1,144.8", "726.71"  # the study note's 1,144.7 and 726.7 Nm³/h, as a requirement is rounded up


def required(person):
    return [number(text) for text in person.main.get_by_test_id("stMetricValue").all_inner_texts()[:2]]


def test_from_a_tank_to_its_study(visit, tmp_path):
    person = visit()
    person.follow("Size your first tank")
    person.switch("Metric")
    person.choose("The standard's tables", "metric")
    person.choose("Shape", "not known")
    person.fill({"Name": "T-201"})
    keys = ("capacity", "design_pressure", "design_vacuum", "fill_rate", "empty_rate", "flash_point")
    person.fill({key.replace("_", " ").capitalize(): KEROSENE[key] for key in keys})
    person.sees(f"{OUT} Nm³/h", f"{IN} Nm³/h")
    assert required(person) == pytest.approx([1144.7, 726.7], abs=0.11)
    person.sees("No vent is on offer yet")
    person.unfold("Fire and insulation")
    person.fill({"Wetted area": "400 m2"})

    person.unfold("A vendor's curves")
    person.drop("Vendor's files", VENDOR)
    person.sees("BV-1")
    duties = person.table("Duties")
    assert [row["Result"] for row in duties] == ["✓ PASS"] * 3
    assert all(number(row["Credited [Nm³/h]"]) >= number(row["Required [Nm³/h]"]) for row in duties)

    person.switch("US")
    person.sees("SCFH")
    assert required(person) == pytest.approx([1144.7 / SCFH, 726.7 / SCFH], rel=1e-3)
    expect(person.field("Capacity")).to_have_value("3200 m3")
    assert [row["Margin"] for row in person.table("Duties")] == [row["Margin"] for row in duties]
    person.switch("Metric")

    saved = person.download("Save the tank", tmp_path)
    person.fill({"Fill rate": "900 m3/h"})
    expect(person.main).not_to_contain_text(OUT)
    person.unfold("Load a saved tank")
    person.drop("A tank's file", saved)
    person.sees(OUT)
    expect(person.field("Fill rate")).to_have_value("300 m3/h")
    study = PdfReader(person.download("Download the study", tmp_path))
    text = " ".join(page.extract_text() for page in study.pages)
    assert all(part in text for part in ("T-201", OUT, IN, "BV-1"))

    farm = tmp_path / "tanks.csv"
    farm.write_text(
        "\n".join(",".join(row) for row in (KEROSENE, KEROSENE.values(), (KEROSENE | {"name": "U"}).values()))
    )
    person.open("farm")  # a new visit, which keeps the units and nothing else
    person.unfold("A vendor's curves")
    person.drop("Vendor's files", VENDOR)
    person.drop("The farm", farm)
    person.sees("BV-1")
    assert [row["Outbreathing [Nm³/h]"] for row in person.table("Requirements")] == [OUT] * 2
    workbook = openpyxl.load_workbook(person.download("Download the results", tmp_path))
    cells = [cell for sheet in workbook for row in sheet.values for cell in row if isinstance(cell, float)]
    assert pytest.approx(1144.7, abs=0.1) in cells and pytest.approx(726.7, abs=0.1) in cells
