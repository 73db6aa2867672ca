"""The rows of a workbook that are hidden or have a struck-through cell. calamine gives them as any others."""

import io
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree

_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_XLSX_HIDDEN = re.compile(rb"""hidden=["'](?:1|true)["']""")


@dataclass(frozen=True)
class RowMarks:
    """Numbers of rows, from 1. `merged` has, under a column's heading, the rows that repeat a merged value."""

    struck: frozenset[int] = frozenset()
    hidden: frozenset[int] = frozenset()
    merged: Mapping[str, frozenset[int]] = field(default_factory=dict)


def archive_marks(parts: Mapping[str, bytes]) -> dict[str, RowMarks]:
    """Return the marks of an xlsx or ods workbook's sheets, by their names."""
    if "content.xml" in parts:
        return _ods_marks(parts["content.xml"])
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= parts.keys():
        return {}
    styles = _xlsx_struck_styles(parts["xl/styles.xml"]) if "xl/styles.xml" in parts else set()
    links = ElementTree.fromstring(parts["xl/_rels/workbook.xml.rels"])
    paths = {link.get("Id"): "xl/" + link.get("Target", "").removeprefix("/").removeprefix("xl/") for link in links}
    marks = {}
    for sheet in ElementTree.fromstring(parts["xl/workbook.xml"]).iterfind("{*}sheets/*"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        xml = parts.get(paths.get(link, ""), b"")
        if xml and (styles or _XLSX_HIDDEN.search(xml)):
            marks[sheet.get("name", "")] = _xlsx_marks(xml, styles)
    return marks


def _xlsx_struck_styles(styles_xml: bytes) -> set[str]:
    styles = ElementTree.fromstring(styles_xml)
    fonts = {
        str(index)
        for index, font in enumerate(styles.iterfind("{*}fonts/*"))
        if any(strike.get("val") not in ("0", "false") for strike in font.iterfind("{*}strike"))
    }
    return {str(index) for index, style in enumerate(styles.iterfind("{*}cellXfs/*")) if style.get("fontId") in fonts}


def _xlsx_marks(xml: bytes, struck_styles: set[str]) -> RowMarks:
    struck, hidden, line = set(), set(), 0
    for _, row in ElementTree.iterparse(io.BytesIO(xml)):
        if row.tag.rpartition("}")[2] == "row":
            line = int(row.get("r", line + 1))
            if row.get("hidden") in ("1", "true"):
                hidden.add(line)
            if any(len(cell) and cell.get("s") in struck_styles for cell in row):
                struck.add(line)
            row.clear()
    return RowMarks(frozenset(struck), frozenset(hidden))


def _ods_marks(xml: bytes) -> dict[str, RowMarks]:
    if not re.search(rb'line-through-style="(?!none)|table:visibility="', xml):
        return {}
    content = ElementTree.fromstring(xml)
    styles = {
        style.get(f"{_ODS_STYLE}name")
        for style in content.iter(f"{_ODS_STYLE}style")
        if any(part.get(f"{_ODS_STYLE}text-line-through-style", "none") != "none" for part in style)
    }
    marks = {}
    for sheet in content.iter(f"{_ODS}table"):
        struck, hidden, line = set[int](), set[int](), 1
        for row in sheet.iter(f"{_ODS}table-row"):
            lines = range(line, line + int(row.get(f"{_ODS}number-rows-repeated", "1")))
            filled = [cell for cell in row if len(cell)]
            if filled and row.get(f"{_ODS}visibility", "visible") != "visible":
                hidden.update(lines)
            if any(cell.get(f"{_ODS}style-name") in styles for cell in filled):
                struck.update(lines)
            line = lines.stop
        marks[sheet.get(f"{_ODS}name", "")] = RowMarks(frozenset(struck), frozenset(hidden))
    return marks


def xls_marks(book: Any) -> dict[str, RowMarks]:
    """Return the marks of an xls workbook that xlrd has opened."""
    styles = {index for index, style in enumerate(book.xf_list) if book.font_list[style.font_index].struck_out}
    marks = {}
    for sheet in book.sheets():
        struck = (
            row + 1
            for row in range(sheet.nrows if styles else 0)
            if any(cell.value != "" and cell.xf_index in styles for cell in sheet.row(row))
        )
        hidden = (row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden)
        marks[sheet.name] = RowMarks(frozenset(struck), frozenset(hidden))
    return marks
