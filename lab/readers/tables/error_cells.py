"""A workbook's cells that hold an error, or a formula without a result.

calamine gives these as empty cells, and an empty cell of a farm means "take the default".
"""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

# A cell <c> of the type "e". Any tag may have a namespace prefix.
_XLSX_ERROR = re.compile(rb"""(<(?:\w+:)?c\s[^<>]*?\bt=)["']e["']""")
# A cell <c> with a formula <f>, whose value <v> is empty or absent. Groups: the prefix, the attributes, the value.
_XLSX_NO_RESULT = re.compile(
    rb"<((?:\w+:)?)c((?:\s+[\w:]+=\"[^\"<>]*\")*)\s*><\1f\b[^<>]*>(?:[^<]*</\1f>)?(<\1v\s*/>|<\1v></\1v>)?</\1c>"
)
_ODS_ERROR = re.compile(rb'<table:table-cell\s[^<>]*calcext:value-type="error"[^<>]*>')


def with_errors_as_text(data: bytes) -> bytes:
    """Return an xlsx or ods workbook in which such cells hold text, as in "#DIV/0!"."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        changed = {}
        for name in archive.namelist():
            if name == "content.xml" or name.startswith("xl/worksheets/"):
                xml = archive.read(name)
                rewritten_xml = _rewrite_sheet(xml)
                if rewritten_xml != xml:
                    changed[name] = rewritten_xml
        if not changed:
            return data
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as rewritten:
            for name in archive.namelist():
                rewritten.writestr(name, changed.get(name) or archive.read(name))
    return copy.getvalue()


def _rewrite_sheet(xml: bytes) -> bytes:
    """Each slow substitution runs only if a quick search shows that it may apply."""
    if b'calcext:value-type="error"' in xml:
        return _ODS_ERROR.sub(_ods_error_as_text, xml)
    if re.search(rb"""t=["']e["']""", xml):
        xml = _XLSX_ERROR.sub(rb'\1"str"', xml)
    if re.search(rb"[<:]f[ >/]", xml):
        xml = _XLSX_NO_RESULT.sub(_missing_result_as_text, xml)
    return xml


def _ods_error_as_text(cell: re.Match[bytes]) -> bytes:
    bare = re.sub(rb'\s(office|calcext):[\w-]+="[^"]*"', b"", cell[0])
    return bare.replace(b"<table:table-cell", b'<table:table-cell office:value-type="string"')


def _missing_result_as_text(cell: re.Match[bytes]) -> bytes:
    prefix, attributes, value = cell.groups()
    if value and b' t="str"' in attributes:  # its result is the empty text
        return cell[0]
    attributes = re.sub(rb'\st="\w+"', b"", attributes)
    text = b"a formula whose result was never saved"
    return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (prefix, attributes, prefix, text, prefix, prefix)


def xls_errors(book: Any) -> Iterator[tuple[str, int, int, str]]:
    """Yield the sheet, row, column and text of each error in an xls workbook that xlrd has opened."""
    import xlrd

    for sheet in book.sheets():
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    yield sheet.name, row, column, xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
