"""A spreadsheet's error is never an empty cell: in a farm, that would mean no extra flow."""

import zipfile

import openpyxl
import pytest
import xlwt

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
