"""What a buyer's page shows is what its files hold, however the person got there."""

import io
import tomllib

import openpyxl
from playwright.sync_api import expect
from pypdf import PdfReader

from lab.workflows.access import Actor, Lab
from lab.workflows.certificates import register, withdraw
from lab.workflows.demo import load_samples
from lab.workflows.tanks import save_tank
from tests.conftest import SAMPLES
from tests.tanks import KEROSENE

# Its title misleads: the maker is Acme, the model PV-10, and the flows are in Nm³/h.
MISTITLED = """Special Offer X-1, weight-loaded
Pressure relief capacity in SCFH at 100 % overpressure
Set pressure (mbar),DN100,DN200
5,400,1600
10,560,2240
"""


def pdf_text(path):
    return " ".join(page.extract_text() for page in PdfReader(path).pages)


def workbook_text(path):
    book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()))
    return " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)


def test_the_files_of_a_tank_have_what_its_fields_have(visit, tmp_path):
    seventh = KEROSENE | {"method": "api2000-7", "storage_temperature": "20 degC"}
    (tmp_path / "seventh.toml").write_bytes(save_tank(seventh))
    person = visit(at="tank")
    person.unfold("Load a saved tank")
    person.drop("A tank's file", tmp_path / "seventh.toml")
    person.fill({"Latitude": "61"})
    by_seventh = person.main.locator("tr", has_text="7th edition").text_content()
    person.choose("Method", "5th edition")
    expect(person.main.locator("tr", has_text="7th edition")).to_have_text(by_seventh)

    person.field("Name").fill("T-777")  # with no Enter
    datasheet = person.download("Download the datasheet", tmp_path)
    assert datasheet.name == "T-777-datasheet.pdf" and "T-777" in pdf_text(datasheet)
    person.field("Fill rate").fill("450 m3/h")
    saved = person.download("Save the tank", tmp_path)
    changes = {"name": "T-777", "method": "api2000-5", "latitude": "61", "fill_rate": "450 m3/h"}
    assert tomllib.loads(saved.read_text()).items() >= (seventh | changes).items()

    person.press("Load the sample tank")
    person.reload()
    expect(person.field("Name")).to_have_value("T-101 gasoline")
    person.unfold("More about the tank")
    expect(person.field("Storage temperature")).to_have_value("")
    person.unfold("Load a saved tank")
    person.drop("A tank's file", saved)
    expect(person.field("Storage temperature")).to_have_value("20 degC")


def test_files_and_their_corrections_last_until_they_are_removed(visit, tmp_path):
    (tmp_path / "acme.csv").write_text(MISTITLED)
    (tmp_path / "ours.csv").write_text(
        ",".join(KEROSENE).replace("empty_rate", "Draw") + "\n" + ",".join(KEROSENE.values())
    )
    person = visit(at="farm")
    person.drop("The farm", tmp_path / "ours.csv")
    person.sees("Not in use: ours.csv")
    person.choose(f"Column {list(KEROSENE).index('empty_rate') + 1} holds", "empty rate")
    person.unfold("A vendor's curves")
    person.drop("Vendor's files", tmp_path / "acme.csv")
    person.sees("In use: acme.csv, 4 curves of Special Offer X-1")
    person.press("Done")
    with person.answered():
        person.main.get_by_role("button", name="Change how it is read").last.click()
    person.choose("Unit of flow", "Nm3/h")
    person.fill({"Manufacturer": "Acme", "Model": "PV-10"})
    person.press("Done")

    corrected = ("In use: acme.csv, 4 curves of Acme PV-10", "flow in Nm3/h, not SCFH")
    person.follow("Size a tank")
    person.sees(*corrected)
    person.follow("Tank farm")
    person.sees("In use: ours.csv", "Requirements", *corrected)
    person.reload()
    person.sees("In use: ours.csv", "Requirements", *corrected)

    with person.answered():
        person.main.get_by_role("button", name="Remove").last.click()
    person.sees("No vent is on offer yet")
    expect(person.main).not_to_contain_text("acme.csv")
    assert "PV-10" not in workbook_text(person.download("Download the results", tmp_path))


def test_an_open_page_offers_nothing_of_a_withdrawn_certificate(visit, tmp_path):
    lab = Lab(tmp_path / "lab.db")
    load_samples(lab)
    at_tank, at_farm = visit("--catalog"), visit("--catalog", at="farm")
    at_catalog = visit("--catalog", at="catalog?certified=WV-400")
    at_tank.unfold("Load a saved tank")
    at_tank.press("Load the sample tank")
    at_farm.drop("The farm", SAMPLES / "tanks" / "farm.csv")
    at_tank.sees("WV-400")
    at_farm.sees("WV-400")
    at_catalog.sees("It is current")

    withdraw(lab, Actor("Tester"), register(lab, "WV-400")[-1].entry.number, "Issued by mistake.")
    assert "WV-400" not in pdf_text(at_tank.download("Download the study", tmp_path))
    assert "WV-400" not in workbook_text(at_farm.download("Download the results", tmp_path))
    at_catalog.press("Download the certificate")
    at_catalog.sees("Nothing was downloaded")
    curves = at_catalog.download("Download all curves", tmp_path).read_text()
    assert "EH-500" in curves and "WV-400" not in curves
