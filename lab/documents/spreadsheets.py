"""Rows as xlsx or CSV, in which text never becomes a formula."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

Records = Sequence[Mapping[str, Any]]

_WIDEST_COLUMN_PX = 420  # so that one long note does not push the other columns off the screen
_FORMULA_START = re.compile(r"\s*[=+\-@]")


class Percent(float):
    """A fraction that a workbook shows as a percentage."""


def _columns(records: Records) -> list[str]:
    """Return the keys that hold a plain value in some record."""
    keys = dict.fromkeys(key for record in records for key in record)
    plain = {key for record in records for key, value in record.items() if isinstance(value, str | int | float)}
    return [key for key in keys if key in plain]


def workbook(sheets: Mapping[str, Records]) -> bytes:
    """Return an xlsx file with a sheet for each name, and a row for each record."""
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        header_format = book.add_format({"bold": True, "bottom": 1})
        percent_format = book.add_format({"num_format": "0.0%"})
        for name, records in sheets.items():
            _fill_sheet(book.add_worksheet(name), records, header_format, percent_format)
    return file.getvalue()


def _fill_sheet(sheet: Any, records: Records, header_format: Any, percent_format: Any) -> None:
    for column, key in enumerate(_columns(records)):
        sheet.write_string(0, column, key, header_format)
        for row, record in enumerate(records, 1):
            value = record.get(key)
            if isinstance(value, str):
                sheet.write_string(row, column, value)  # `write` would make a formula of "=..."
            elif isinstance(value, Percent):
                sheet.write_number(row, column, value, percent_format)
            elif value is not None:
                sheet.write(row, column, value)
    sheet.freeze_panes(1, 0)
    sheet.autofit(_WIDEST_COLUMN_PX)


def csv_file(records: Records) -> bytes:
    """Return UTF-8 with a byte-order mark, which Excel needs. Text that starts like a formula gets an apostrophe."""
    columns = _columns(records)
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(columns)
    for record in records:
        writer.writerow([_csv_cell(record.get(key)) for key in columns])
    return file.getvalue().encode("utf-8-sig")


def _csv_cell(value: object) -> object:
    if isinstance(value, str) and _FORMULA_START.match(value):
        return f"'{value}"
    return value
