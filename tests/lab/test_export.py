import hashlib

import openpyxl

from tests.conftest import SAMPLES, edit
from tests.lab.records.full_record import TECHNICIAN, build_record, contents


def test_every_stored_file_comes_out_byte_for_byte(ventlab, tmp_path):
    build_record(ventlab, tmp_path)
    edit(tmp_path / "flow-curve/rig.toml", "2025-12-01", "2025-12-02")
    ventlab("import", tmp_path / "flow-curve", *TECHNICIAN)
    ventlab("export", "out")
    written = {path.read_bytes() for path in (tmp_path / "out").rglob("*.*") if path.suffix != ".xlsx"}
    stored = contents(tmp_path / "lab.db")
    assert {hashlib.sha256(data).hexdigest() for data in written} == {row["sha256"] for row in stored["files"]}
    assert {path.read_bytes() for path in (SAMPLES / "flow-curve").iterdir()} <= written
    book = openpyxl.load_workbook(tmp_path / "out/record.xlsx")
    for sheet, table in {
        "Runs": "runs",
        "Certificates": "certificates",
        "Plates": "plates",
        "History": "audit",
        "Nozzles": "nozzles",
        "Rig checks": "rig_checks",
        "Flags": "flags",
        "Production tests": "production_tests",
        "Type tests": "type_tests",
    }.items():
        assert book[sheet].max_row == len(stored[table]) + 1
    head, *rows = book["Rig checks"].values
    checks = [dict(zip(head, row, strict=True)) for row in rows]
    assert [(check["verdict"], check["voided"]) for check in checks] == [
        ("pass", None),
        ("fail", "The nozzle was fouled"),
    ]
    assert (tmp_path / "out" / checks[1]["path"]).read_bytes() == (SAMPLES / "quality/reads-high.csv").read_bytes()


def test_a_name_is_neither_a_path_nor_a_formula(ventlab, sample, tmp_path):
    folder = sample("metric")
    edit(folder / "family.toml", "PM-80", "../呼吸阀")
    ventlab("import", folder, "--by", "=1+1")
    ventlab("import", SAMPLES / "manhole", *TECHNICIAN)
    ventlab("export", "out", "../呼吸阀")
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"呼吸阀", "record.xlsx"}
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "out/record.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    refused = ventlab("export", "out", expect=2)
    assert refused.kind == "unwritable" and refused.err.startswith("out: ")
    assert (tmp_path / "out/record.xlsx").exists()
