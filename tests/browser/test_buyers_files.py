from playwright.sync_api import expect

from tests.conftest import SAMPLES

OWN_LIST = """Tank,Volume,Design press. (mbar),Design vac. (mbar),Pump-in (m3/h),Draw (m3/h),Flash point (°C)
T-1,"3,200",20,6,300,200,37
"""
GRID = """Acme Vents weight-loaded valves
Pressure relief capacity in Nm3/h at 100 % overpressure
Set pressure (mbar),DN100,DN200
5,400,1600
10,560,2240
"""


def test_a_buyers_own_list_and_a_catalogs_grid(visit, tmp_path):
    (tmp_path / "ours.csv").write_text(OWN_LIST, encoding="utf-8")
    (tmp_path / "acme.csv").write_text(GRID, encoding="utf-8")
    person = visit()
    person.open("farm")
    person.drop("The farm", SAMPLES / "tanks" / "farm.csv")
    person.sees("Requirements")
    expect(person.main).not_to_contain_text("cannot tell")

    person.drop("The farm", tmp_path / "ours.csv")
    person.sees("About ours.csv", "Still to choose: Unit of column 2, Column 6 holds")
    person.choose("Unit of column 2", "m3")
    person.choose("Column 6 holds", "empty rate")
    person.sees("Still to fill in: Method")
    person.choose("Method", "5th edition")
    person.choose("The standard's tables", "metric")
    person.switch("Metric")
    assert person.table("Requirements")[0]["Outbreathing [Nm³/h]"] == "1,144.8"  # the study note's 1,144.7, rounded up
    person.sees("3,200 m3 was read as 3200 m3")

    person.unfold("A vendor's curves")
    person.drop("Vendor's files", tmp_path / "acme.csv")
    person.fill({"Model": "PV-10"})
    person.sees("acme.csv, 4 curves", "manufacturer Acme Vents")
