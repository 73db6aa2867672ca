"""Refusing a workbook that would fill the memory: each sheet is unpacked, and held as one full rectangle."""

import io
import re
import zipfile
from collections.abc import Iterable

from analysis.core.errors import InputError
from lab.readers import limits

_XLSX_COLUMN = re.compile(rb' r="([A-Z]{1,3})\d+"[^>/]*>')
_XLSX_ROW = re.compile(rb'<(?:\w+:)?row [^>]*?r="(\d{1,9})"[^>]*(?<!/)>')
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)([\s/][^<>]*)?>")
_ODS_REPEAT = re.compile(rb'-repeated="(\d{1,12})"')


def require_few_cells(cells_by_sheet: Iterable[int]) -> None:
    if sum(cells_by_sheet) > limits.WORKBOOK_CELLS:
        raise InputError(
            f"the workbook has more than the limit of {limits.WORKBOOK_CELLS:,} cells, counted from A1 to each "
            "sheet's last row and column. Delete stray cells, or save the table as CSV.",
            kind="too-large",
        )


def require_few_bytes(size_bytes: int) -> None:
    if size_bytes > limits.WORKBOOK_BYTES:
        raise InputError(
            f"the workbook has {size_bytes / 1e6:,.0f} MB unpacked, and the limit is "
            f"{limits.WORKBOOK_BYTES / 1e6:g} MB. Save the table as CSV.",
            kind="too-large",
        )


def require_small_archive(data: bytes) -> None:
    """Check an xlsx or ods workbook without building its sheets."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        require_few_bytes(sum(member.file_size for member in archive.infolist()))
        names = archive.namelist()
        require_few_cells(_ods_cells(archive.read(name)) for name in names if name == "content.xml")
        require_few_cells(_xlsx_cells(archive.read(name)) for name in names if name.startswith("xl/worksheets/"))


def _xlsx_cells(xml: bytes) -> int:
    written = xml.count(b"</c>") + xml.count(b":c>")
    if written > limits.WORKBOOK_CELLS:
        return written
    last_column = max(map(_column_number, set(_XLSX_COLUMN.findall(xml))), default=1)
    # A row's tag may be there for its height alone, so only the last row with a value counts.
    last_cell_end = max(xml.rfind(b"</c>"), xml.rfind(b":c>"), 0)
    last_row = max(map(int, _XLSX_ROW.findall(xml, 0, last_cell_end)), default=0)
    return max(written, last_column * last_row)


def _column_number(letters: bytes) -> int:
    """Return 1 for column A, and 27 for AA."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def _ods_cells(xml: bytes) -> int:
    """Add up each sheet's rectangle, as far as its last value. One tag may stand for many rows or cells."""
    earlier_sheets = row = column = last_row = last_column = 0
    for tag in _ODS_TAG.finditer(xml):
        name, attributes = tag[1], tag[2] or b""
        repeated = _ODS_REPEAT.search(attributes)
        count = int(repeated[1]) if repeated else 1
        if name == b"table":
            earlier_sheets += last_row * last_column
            row = last_row = last_column = 0
        elif name == b"table-row":
            row += count
            column = 0
        else:
            column += count
            if b"value-type" in attributes:
                last_row, last_column = row, max(last_column, column)
    return earlier_sheets + last_row * last_column
