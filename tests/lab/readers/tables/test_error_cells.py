"""A spreadsheet's error is never an empty cell: in a farm, that would mean no extra flow."""

import struct
import zipfile

import openpyxl
import pytest
import xlwt

from lab.readers.source import load
from lab.readers.tables.table import read_table
from tests.lab.cli.test_tank_slips import TANK

ROWS = [[*TANK, "extra_inbreathing [Nm3/h]"], list(TANK.values())]


def xlsx(value):
    book = openpyxl.Workbook()
    book.active.append(ROWS[0])
    book.active.append([*ROWS[1], value])
    book.save("farm.xlsx")
    return "farm.xlsx"


def xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Tanks")
    for row, cells in enumerate(ROWS):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    sheet.row(1).set_cell_error(len(TANK), "#DIV/0!")
    book.save("farm.xls")
    return "farm.xls"


def ods(stored):
    """LibreOffice stores an error as an empty text or as a zero, by its version."""

    def row(cells, more=""):
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        return f"<table:table-row>{''.join(map(cell.format, cells))}{more}</table:table-row>"

    error = f'<table:table-cell {stored} calcext:value-type="error"><text:p>#DIV/0!</text:p></table:table-cell>'
    with zipfile.ZipFile("farm.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml", f'<table:table table:name="T">{row(ROWS[0])}{row(ROWS[1], error)}</table:table>'
        )
    return "farm.ods"


@pytest.mark.parametrize(
    ("write", "shown"),
    [
        (lambda: xlsx("#DIV/0!"), "#DIV/0!"),
        (lambda: xlsx("=20*30"), "a formula whose result was never saved"),
        (xls, "#DIV/0!"),
        (lambda: ods('office:value-type="string" office:string-value=""'), "#DIV/0!"),
        (lambda: ods('office:value-type="float" office:value="0"'), "#DIV/0!"),
    ],
)
def test_an_error_in_an_optional_column_is_refused(ventlab, write, shown):
    message = ventlab("tank", write(), expect=2).err
    assert 'row 2, column "extra_inbreathing"' in message
    assert shown in message


def test_a_formula_that_gives_an_empty_text_is_an_empty_cell(ventlab):
    with zipfile.ZipFile(xlsx('=""')) as original, zipfile.ZipFile("saved.xlsx", "w") as saved:
        for name in original.namelist():
            saved.writestr(name, original.read(name).replace(b'"><f>', b'" t="str"><f>'))
    assert ventlab("tank", "saved.xlsx", "--json").json == ventlab("tank", xlsx(None), "--json").json


@pytest.mark.parametrize(
    ("author", "result", "shown"),
    [
        ("A lab", None, "a formula whose result was never saved"),
        ("A lab", 0.0, "a formula whose result was never saved"),
        ("A lab", 600.0, "600"),
        ("Calc", 0.0, "0"),
    ],
)
def test_a_formula_in_an_xls_workbook_counts_only_if_it_was_calculated(tmp_path, author, result, shown):
    book = xlwt.Workbook()
    book.owner = author
    book.add_sheet("Cover")
    sheet = book.add_sheet("Tanks")
    for row, cells in enumerate([["name", "fill", "extra"], ["T-1", 5, xlwt.Formula("20*30")]]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    path = tmp_path / "farm.xls"
    book.save(path)
    if result is not None:
        path.write_bytes(path.read_bytes().replace(b"\x03\0\0\0\0\0\xff\xff", struct.pack("<d", result)))
    assert read_table(load(path)).columns[2].texts() == [shown]


@pytest.mark.parametrize(
    ("generator", "shown"), [("ODFPY/1.4.1", "a formula whose result was never saved"), ("LibreOffice/7.6", "0")]
)
def test_a_zero_in_an_ods_workbook_is_a_result_only_if_a_spreadsheet_saved_it(tmp_path, generator, shown):
    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
    zero = '<table:table-cell {} office:value-type="float" office:value="0">'.format
    rows = [
        text("fill") + text("extra"),
        "".join(
            zero(formula) + "<text:p>0</text:p></table:table-cell>" for formula in ("", 'table:formula="of:=20*30"')
        ),
    ]
    content = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(tmp_path / "farm.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("meta.xml", f"<meta:generator>{generator}</meta:generator>")
        archive.writestr("content.xml", f'<table:table table:name="T">{content}</table:table>')
    assert read_table(load(tmp_path / "farm.ods")).columns[1].texts() == [shown]
