"""The sheets of an xlsx, xls or ods workbook, as rows of text. Start with `read_workbook`."""

import datetime
import io
import logging
import re
import struct
from typing import Any

from analysis.core.display import listed
from analysis.core.errors import InputError
from lab.readers import limits
from lab.readers.tables import arrays
from lab.readers.tables.cells import tidy
from lab.readers.tables.delimited import no_table_error
from lab.readers.tables.error_cells import with_errors_as_text, xls_errors
from lab.readers.tables.grid import Grid
from lab.readers.tables.shape import Layout, Row, find_layout
from lab.readers.tables.workbook_size import require_few_bytes, require_few_cells, require_small_archive

logger = logging.getLogger(__name__)

Sheet = list[list[Any]]

_TAIL_ROWS = 5_000  # at the end of a sheet, which are examined one by one
_SHARED_NAMES = 0.5  # of the table's columns. A sheet with more of them holds the same kind of table
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")

# An xls workbook is a series of records, each with a type and a length before it ([MS-XLS]).
_XLS_RECORD_HEAD = struct.Struct("<HH")
_XLS_PASSWORD_RECORD = 0x002F
_XLS_END_RECORD = 0x000A
_ENCRYPTED_XLSX_STREAM = "EncryptedPackage".encode("utf-16-le")


def read_workbook(data: bytes, sheet_name: str | None) -> tuple[Layout, list[Grid], list[str]]:
    """Return the table of the named sheet, or of the one sheet that holds a table, and any warnings."""
    sheets = _read_sheets(data)
    if sheet_name is not None:
        if sheet_name not in sheets:
            raise InputError(f'there is no sheet "{sheet_name}". Its sheets are {listed(sheets)}.', kind="unknown")
        sheets = {sheet_name: sheets[sheet_name]}
    layouts = {}
    for name, sheet in sheets.items():
        if layout := find_layout(_first_rows(sheet)):
            layouts[name] = layout
    if not layouts:
        raise no_table_error()
    best = max(layouts, key=lambda name: layouts[name].score)
    _require_one_of_its_kind(layouts[best], layouts)
    others = [f'"{name}"' for name in layouts if name != best]
    warnings = [f'Sheet "{best}" was read, and not {listed(others)}.'] if others else []
    return layouts[best], _body(sheets[best], layouts[best].first_line), warnings


def _require_one_of_its_kind(best: Layout, layouts: dict[str, Layout]) -> None:
    names = {header.name.casefold() for header in best.headers}
    alike = []
    for sheet_name, layout in layouts.items():
        shared = sum(header.name.casefold() in names for header in layout.headers)
        if shared > _SHARED_NAMES * len(names):
            alike.append(f'"{sheet_name}"')
    if len(alike) > 1:
        raise InputError(
            f"the sheets {listed(alike)} hold the same kind of table, and ventlab reads one. "
            'Save each as a file of its own. For a run, a rig file can also name one, with sheet = "...".',
            kind="ambiguous",
        )


def _read_sheets(data: bytes) -> dict[str, Sheet]:
    """Return the visible sheets by name."""
    from python_calamine import PasswordError

    require_few_bytes(len(data))
    try:
        if data.startswith(b"PK"):
            require_small_archive(data)
            return _visible_sheets(with_errors_as_text(data))
        return _read_xls(data)
    except (InputError, KeyboardInterrupt):
        raise
    except PasswordError:
        raise _password_error() from None
    except BaseException:  # a damaged archive fails in many ways, and a Rust panic is not an Exception
        logger.debug("The workbook cannot be read", exc_info=True)
        raise InputError(
            "this is a damaged workbook, or an archive or document of another kind. Save it again as xlsx or CSV.",
            kind="unreadable",
        ) from None


def _visible_sheets(data: bytes) -> dict[str, Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return {
        sheet.name: book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
        for sheet in book.sheets_metadata
        if sheet.visible == SheetVisibleEnum.Visible
    }


def _read_xls(data: bytes) -> dict[str, Sheet]:
    """xlrd measures the sheets before calamine builds them, and finds the errors that calamine leaves empty."""
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    except xlrd.XLRDError:
        if _has_password(data):
            raise _password_error() from None
        raise
    require_few_cells(sheet.nrows * sheet.ncols for sheet in book.sheets())
    sheets = _visible_sheets(data)
    for name, row, column, text in xls_errors(book):
        if name in sheets:
            sheets[name][row][column] = text
    return sheets


def _has_password(data: bytes) -> bool:
    """Whether an OLE2 file is an encrypted xls workbook, or wraps an encrypted xlsx one."""
    from xlrd.compdoc import CompDoc

    if _ENCRYPTED_XLSX_STREAM in data:
        return True
    document = CompDoc(data, logfile=io.StringIO())
    records = document.get_named_stream("Workbook") or document.get_named_stream("Book") or b""
    offset = 0
    while offset + _XLS_RECORD_HEAD.size <= len(records):
        record_type, length = _XLS_RECORD_HEAD.unpack_from(records, offset)
        if record_type == _XLS_PASSWORD_RECORD:
            return True
        if record_type == _XLS_END_RECORD:
            break
        offset += _XLS_RECORD_HEAD.size + length
    return False


def _password_error() -> InputError:
    return InputError("the workbook has a password. Save a copy without one.", kind="unreadable")


def _first_rows(sheet: Sheet) -> list[Row]:
    return [Row(line, list(map(_cell_text, row))) for line, row in enumerate(sheet[: limits.PREAMBLE_LINES], 1)]


def _body(sheet: Sheet, first_line: int) -> list[Grid]:
    """Only the last part is examined row by row, so a long sheet comes in two."""
    tail_line = len(sheet) - _TAIL_ROWS
    if tail_line <= first_line:
        return [_grid(sheet[first_line - 1 :], first_line)]
    return [_grid(sheet[first_line - 1 : tail_line - 1], first_line), _grid(sheet[tail_line - 1 :], tail_line)]


def _grid(rows: Sheet, first_line: int) -> Grid:
    columns = [arrays.from_texts([_cell_text(row[index]) or None for row in rows]) for index in range(len(rows[0]))]
    return Grid.of_columns(columns, first_line)


def _cell_text(cell: object) -> str:
    if isinstance(cell, float):
        text = f"{cell:.15g}"  # as many digits as a spreadsheet keeps
        # A number in a sheet is never ambiguous, so it must not look like 1.250, which may be 1250.
        return f"{text}0" if _LIKE_THOUSANDS.fullmatch(text) else text
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return tidy(str(cell))
