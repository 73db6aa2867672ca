"""A workbook's cells that are formatted as a percentage. One that shows 30 % holds 0.3, and becomes "30 %"."""

import re
from collections.abc import Collection, Iterator
from typing import Any
from xml.etree import ElementTree

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}  # by their numbers in ECMA-376
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')  # in a number format. A % among these does not scale the value
_ODS_PERCENTAGE = re.compile(rb'<table:table-cell\s[^<>]*office:value-type="percentage"[^<>]*>')
_ODS_VALUE = re.compile(rb'office:value="([^"]+)"')


def xlsx_percent_styles(styles_xml: bytes) -> list[int]:
    """Return the numbers of the cell styles that show a percentage."""
    styles = ElementTree.fromstring(styles_xml)
    custom = {item.get("numFmtId", ""): item.get("formatCode", "") for item in styles.iterfind("{*}numFmts/*")}
    formats = _BUILT_IN_FORMATS | custom
    return [
        index
        for index, style in enumerate(styles.iterfind("{*}cellXfs/*"))
        if _is_percent_format(formats.get(style.get("numFmtId", ""), ""))
    ]


def xlsx_percentages_as_text(xml: bytes, styles: Collection[int]) -> bytes:
    if not styles:
        return xml
    # A cell <c> of such a style, perhaps with a formula <f>. Groups: the prefix, the attributes, the value <v>.
    cell = (
        rb"""<((?:\w+:)?)c(\s(?:[^<>]*?\s)?s=["'](?:%b)["'][^<>/]*)>\s*"""
        rb"(?:<\1f\b[^<>]*>(?:[^<]*</\1f>)?\s*)?<\1v>([^<]+)</\1v>\s*</\1c>"
    )
    return re.sub(cell % b"|".join(b"%d" % style for style in styles), _xlsx_cell_as_text, xml)


def ods_percentages_as_text(xml: bytes) -> bytes:
    return _ODS_PERCENTAGE.sub(_ods_cell_as_text, xml) if b'"percentage"' in xml else xml


def xls_percentages(book: Any) -> Iterator[tuple[str, int, int, str]]:
    """Yield the sheet, row, column and text of each percentage in an xls workbook that xlrd has opened."""
    import xlrd

    formats = {key for key, item in book.format_map.items() if _is_percent_format(item.format_str or "")}
    styles = {index for index, style in enumerate(book.xf_list) if style.format_key in formats}
    for sheet in book.sheets() if styles else ():
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_NUMBER and sheet.cell_xf_index(row, column) in styles:
                    yield sheet.name, row, column, _as_shown(sheet.cell_value(row, column))


def _is_percent_format(code: str) -> bool:
    return "%" in _LITERAL.sub("", code)


def _as_shown(fraction: float) -> str:
    """
    >>> _as_shown(0.3), _as_shown(0.01125)
    ('30 %', '1.1250 %')
    """
    digits = f"{100 * fraction:.13g}"
    may_be_thousands = len(digits.partition(".")[2]) == 3 and "e" not in digits
    return f"{digits}0 %" if may_be_thousands else f"{digits} %"


def _xlsx_cell_as_text(cell: re.Match[bytes]) -> bytes:
    prefix, attributes, value = cell.groups()
    attributes = re.sub(rb"""\st=["']n["']""", b"", attributes)
    if re.search(rb"\st=", attributes):  # it holds no number
        return cell[0]
    text = _as_shown(float(value)).encode()
    return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (prefix, attributes, prefix, text, prefix, prefix)


def _ods_cell_as_text(cell: re.Match[bytes]) -> bytes:
    value = _ODS_VALUE.search(cell[0])
    if value is None:
        return cell[0]
    text = b'office:string-value="%b"' % _as_shown(float(value[1])).encode()
    return cell[0].replace(value[0], text).replace(b'value-type="percentage"', b'value-type="string"')
