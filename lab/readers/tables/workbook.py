"""The sheets of an xlsx, xls or ods workbook, as rows of text."""

import datetime
import io
import re
from typing import Any

import numpy as np
import pyarrow as pa

from analysis.core.display import listed
from analysis.core.errors import InputError
from lab.readers import limits
from lab.readers.tables.cells import tidy
from lab.readers.tables.delimited import NO_TABLE
from lab.readers.tables.error_cells import with_errors_as_text, xls_errors
from lab.readers.tables.grid import Grid
from lab.readers.tables.shape import Layout, Row, find_layout
from lab.readers.tables.workbook_size import require_few_bytes, require_few_cells, require_small_archive

Cells = list[list[Any]]
_TAIL_ROWS = 5_000
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def read_workbook(data: bytes, sheet: str | None) -> tuple[Layout, list[Grid], list[str]]:
    """Return the table of the named sheet, or of the one sheet that holds a table, and any warnings."""
    sheets = _read_sheets(data)
    if sheet is not None:
        if sheet not in sheets:
            raise InputError(f'there is no sheet "{sheet}". Its sheets are {listed(sheets)}.')
        sheets = {sheet: sheets[sheet]}
    layouts = {name: found for name, cells in sheets.items() if (found := find_layout(_first_rows(cells)))}
    if not layouts:
        raise InputError(NO_TABLE)
    best = max(layouts, key=lambda name: layouts[name].score)
    layout = layouts[best]
    names = {header.name.casefold() for header in layout.headers}
    alike = [
        f'"{name}"'
        for name, other in layouts.items()
        if sum(header.name.casefold() in names for header in other.headers) > len(names) / 2
    ]
    if len(alike) > 1:
        raise InputError(
            f"the sheets {listed(alike)} hold the same kind of table, and ventlab reads one. "
            'Save each as a file of its own. For a run, a rig file can also name one, with sheet = "...".'
        )
    others = [f'"{name}"' for name in layouts if name != best]
    warnings = [f'Sheet "{best}" was read, and not {listed(others)}.'] if others else []
    return layout, _body(sheets[best], layout.first_line), warnings


def _read_sheets(data: bytes) -> dict[str, Cells]:
    from python_calamine import CalamineWorkbook, PasswordError, SheetVisibleEnum

    try:
        require_few_bytes(len(data))
        errors = []
        if data.startswith(b"PK"):
            require_small_archive(data)
            data = with_errors_as_text(data)
        elif xls := _open_xls(data):
            require_few_cells(sheet.nrows * sheet.ncols for sheet in xls.sheets())
            errors = list(xls_errors(xls))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets: dict[str, Cells] = {
            sheet.name: book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            for sheet in book.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible
        }
        for name, row, column, text in errors:
            if name in sheets:
                sheets[name][row][column] = text
        return sheets
    except (InputError, KeyboardInterrupt):
        raise
    except PasswordError:
        raise InputError("the workbook has a password. Save a copy without one.") from None
    except BaseException:  # a damaged archive fails in many ways, and a Rust panic is no Exception
        raise InputError(
            "this is a damaged workbook, or an archive or document of another kind. Save it again as xlsx or CSV."
        ) from None


def _open_xls(data: bytes) -> Any:
    """Return the workbook as xlrd reads it, or None for one with a password, which calamine then names."""
    import xlrd

    try:
        return xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    except xlrd.XLRDError as error:
        if "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in data:
            return None
        raise


def _first_rows(cells: Cells) -> list[Row]:
    return [Row(line, list(map(_text, row))) for line, row in enumerate(cells[: limits.PREAMBLE_LINES], 1)]


def _body(cells: Cells, first_line: int) -> list[Grid]:
    """The last part is looked at row by row, so a long sheet comes in two."""
    tail = max(first_line, len(cells) - _TAIL_ROWS)
    bulk = [_grid(cells[first_line - 1 : tail - 1], first_line)] if tail > first_line else []
    return [*bulk, _grid(cells[tail - 1 :], tail)]


def _grid(rows: Cells, first_line: int) -> Grid:
    columns = [
        pa.chunked_array([pa.array([_text(row[index]) or None for row in rows], pa.string())])
        for index in range(len(rows[0]))
    ]
    lines = np.arange(first_line, first_line + len(rows), dtype=np.int32)
    return Grid(columns, lines, np.full(len(rows), len(columns), np.int16))


def _text(cell: object) -> str:
    if isinstance(cell, float):
        text = f"{cell:.15g}"
        # A typed number is never ambiguous, so it must not look like 1.250, a thousand and a quarter.
        return f"{text}0" if text[-4:-3] == "." and _LIKE_THOUSANDS.fullmatch(text) else text
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return tidy(str(cell))
