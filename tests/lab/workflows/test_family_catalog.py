import subprocess
from shutil import which

import pytest
from python_calamine import CalamineWorkbook

from analysis.core.errors import RefusedError
from analysis.rating.marking import Duty
from lab.workflows import plates
from lab.workflows.access import Lab
from lab.workflows.catalog import certified_offer, published_offer
from lab.workflows.family_catalog import family_catalogs, look_up_capacity
from lab.workflows.plates import PlateRequest, plan_plates
from tests.conftest import SAMPLES, edit, need
from tests.dashboard.screen import Screen
from tests.lab.records.full_record import QA, certified
from tests.vents import INCH, ideal_nm3h

INCH_OF_WATER_PA = 249.0889
SCFH_PER_NM3H = 35.31467 * 288.7056 / 273.15


@pytest.fixture
def lab(ventlab, tmp_path):
    return Lab(tmp_path / "lab.db")


def read_the_record_once(monkeypatch):
    """Hundreds of plates are asked for while the record stands still, so what is read from it is kept."""

    def keep_first_answer(owner, name):
        original, answers = getattr(owner, name), []

        def kept(*arguments):
            if not answers:
                answers.append(original(*arguments))
            return answers[0]

        monkeypatch.setattr(owner, name, kept)

    for name in ("load_model", "standing_of", "plate_warnings"):
        keep_first_answer(plates, name)
    keep_first_answer(plates.certificates, "frozen")
    monkeypatch.setattr(plates, "_held_against_the_rating", lambda store, batch: batch)  # it only adds warnings


def on_a_plate(lab, catalog, service, size, setting, relieving):
    unit = catalog.result.display.unit("pressure").symbol
    duty = Duty(setting and f"{setting} {unit}", f"{relieving:.10g} {unit}")
    try:
        batch = plan_plates(lab, catalog.entry.model, PlateRequest(size, {service: duty}), stored=True)
    except RefusedError:
        return None
    return batch.plates[0].marking.services[service].marked_capacity


@pytest.mark.parametrize(
    ("name", "percent"), [("passing", None), ("metric", 20), ("open", None), ("flow-curve", 60), ("manhole", 150)]
)
def test_each_cell_is_what_a_plate_says_and_no_factor_or_csv_row_gives_more(
    ventlab, lab, sample, monkeypatch, name, percent
):
    folder = sample("metric" if name == "open" else name)
    if name == "open":
        edit(folder / "family.toml", '"pilot"', '"open"')
        edit(folder / "family.toml", 'full_lift_overpressure = "10 %"', "")
    certified(ventlab, folder)
    (catalog,), _ = family_catalogs(lab, None, percent)
    read_the_record_once(monkeypatch)
    for table in catalog.tables:
        assert table.rows and bool(table.factors) == bool(percent)
        for row in table.rows:
            for column, (size, cell) in enumerate(zip(table.sizes, row.cells, strict=True)):
                plate = on_a_plate(lab, catalog, table.service, size, row.setting, row.relieving)
                assert plate == (cell and cell.marked_capacity)
                for less in table.factors:
                    if cell and less.first_setting <= row.setting <= less.last_setting:
                        relieving = row.setting * (1 + less.overpressure)
                        at_less = on_a_plate(lab, catalog, table.service, size, row.setting, relieving)
                        assert less.factors[column] * plate <= at_less * (1 + 1e-12)

    for whole, short in zip(certified_offer(lab).curves, published_offer(lab).curves, strict=True):
        for pressure in (*whole.pressures, *short.pressures):
            if flow := short.flow_at(pressure):
                assert 0.985 * whole.flow_at(pressure) <= flow <= whole.flow_at(pressure) * (1 + 1e-9)


def test_a_manholes_workbook_follows_the_energy_equation(ventlab, tmp_path):
    certified(ventlab, SAMPLES / "manhole")
    ventlab("catalog", "catalog.xlsx")
    ventlab("catalog", "catalog.xlsx", "--model", "eh-500")  # an earlier catalog is replaced
    sheet = CalamineWorkbook.from_path(tmp_path / "catalog.xlsx").get_sheet_by_name("EH-500 pressure").to_python()
    rows = [row for row in sheet if isinstance(row[0], float)]
    assert (rows[0][0], rows[-1][0]) == (1.5, 20)
    for setting, relieving, *capacities in rows:
        assert relieving == 2 * setting
        for capacity, area in zip(capacities, (291.039, 424.557), strict=True):
            expected = 0.5 * ideal_nm3h("pressure", relieving * INCH_OF_WATER_PA, area * INCH**2) * SCFH_PER_NM3H
            assert 0.987 * expected < capacity < 1.002 * expected


def test_a_size_that_cannot_be_relied_on_is_left_out_and_named(ventlab, lab, sample):
    folder = sample("manhole")
    certified(ventlab, folder)
    edit(folder / "family.toml", "291.039 in2", "250 in2")
    ventlab("import", folder, *QA)
    assert "20 in" in ventlab("catalog", "catalog.pdf", "--json").json["warnings"][0]
    with pytest.raises(RefusedError):
        look_up_capacity(lab, "EH-500", "20 in", "pressure", Duty("4 inH2O", "8 inH2O"))
    text = subprocess.check_output([need(which("pdftotext"), "poppler"), "-layout", "catalog.pdf", "-"], text=True)
    assert text.count("20 in") == 1 and "20 in: the certificate cannot be relied on" in text


def test_slips_get_a_message_and_overwrite_nothing(ventlab, tmp_path):
    certified(ventlab, SAMPLES / "manhole")
    (tmp_path / "vendor.xlsx").write_text("theirs")
    assert ventlab("catalog", "vendor.xlsx", expect=2).kind == "conflict"
    assert ventlab("catalog", "a.csv", "--overpressure", 10, expect=2).kind == "conflict"
    for percent in ("0.1", "nan"):
        assert ventlab("catalog", "a.pdf", "--overpressure", percent, expect=2).kind == "impossible"
    assert "Choose another" in ventlab("catalog", "a.pdf", "--overpressure", 10, expect=1).err
    ventlab("catalog", "a.pdf", "--model", "EH-50", expect=2)


def test_the_page_looks_up_what_a_plate_says(ventlab, lab):
    certified(ventlab, SAMPLES / "manhole")
    plate = on_a_plate(lab, family_catalogs(lab)[0][0], "pressure", "20 in", 4.3, 9.1)
    screen = Screen("catalog")
    screen.fill({"Set pressure": "4.3 inH2O", "Relieving pressure": "9.1 inH2O"})
    assert f"{plate:,.0f} SCFH (calculated)" in screen.run().text
    screen.fill({"Relieving pressure": "5 inH2O"})
    assert "not at full lift" in screen.run().text
