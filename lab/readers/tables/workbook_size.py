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


def require_few_cells(cells: Iterable[int]) -> None:
    """Take the count of cells in each sheet's rectangle."""
    if sum(cells) > limits.WORKBOOK_CELLS:
        raise InputError(
            f"the workbook has more than the limit of {limits.WORKBOOK_CELLS:,} cells, counted from A1 to each "
            "sheet's last row and column. Delete stray cells, or save the table as CSV."
        )


def require_few_bytes(size: int) -> None:
    if size > limits.WORKBOOK_BYTES:
        raise InputError(
            f"the workbook has {size / 1e6:,.0f} MB unpacked, and the limit is {limits.WORKBOOK_BYTES / 1e6:g} MB. "
            "Save the table as CSV."
        )


def require_small_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        require_few_bytes(sum(member.file_size for member in archive.infolist()))
        names = archive.namelist()
        require_few_cells(_ods_cells(archive.read(name)) for name in names if name == "content.xml")
        require_few_cells(_xlsx_cells(archive.read(name)) for name in names if name.startswith("xl/worksheets/"))


def _xlsx_cells(xml: bytes) -> int:
    written = xml.count(b"</c>") + xml.count(b":c>")
    if written > limits.WORKBOOK_CELLS:
        return written
    letters = max(set(_XLSX_COLUMN.findall(xml)), key=lambda text: (len(text), text), default=b"A")
    columns = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
    # A row's tag may be there for its height alone, so only the last row with a value counts.
    rows = _XLSX_ROW.findall(xml, 0, max(xml.rfind(b"</c>"), xml.rfind(b":c>"), 0))
    return max(written, int(columns) * max(map(int, rows), default=0))


def _ods_cells(xml: bytes) -> int:
    total = row = column = rows = columns = 0
    for tag in _ODS_TAG.finditer(xml):
        attributes = tag[2] or b""
        repeat = int(found[1]) if (found := _ODS_REPEAT.search(attributes)) else 1
        if tag[1] == b"table":
            total, row, rows, columns = total + rows * columns, 0, 0, 0
        elif tag[1] == b"table-row":
            row, column = row + repeat, 0
        else:
            column += repeat
            if b"value-type" in attributes:
                rows, columns = row, max(columns, column)
    return total + rows * columns
