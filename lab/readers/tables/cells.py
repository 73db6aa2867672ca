"""What one cell looks like: a number, a time, a quantity, a no-data mark or text."""

import re
import string
import unicodedata
from functools import lru_cache
from typing import Literal

from analysis.core.units import is_unit, split_quantity

CellKind = Literal["empty", "number", "time", "quantity", "text"]

MARKS = (
    "nan", "+nan", "-nan", "inf", "+inf", "-inf", "infinity", "-infinity", "n/a", "na", "n.a.", "#n/a", "#nv",
    "null", "none", "nodata", "no data", "missing", "bad", "err", "error", "+error", "-error", "invalid", "ol",
    "+ol", "-ol", "ovl", "ovld", "+ovld", "-ovld", "overload", "overflow", "ovf", "ovr", "over", "+over", "-over",
    "under", "overrange", "over range", "underrange", "under range", "burnout", "open", "#div/0!", "#value!",
    "#num!", "#ref!", "#name?", "#null!", "1.#inf", "-1.#inf", "1.#qnan", "-1.#ind", "–", "—", "?",
    *(sign * count for sign in "-*#+" for count in range(1, 13)),
)  # fmt: skip
_MARKS = frozenset(MARKS)
_NUMBER = re.compile(r"[+−-]?(\d[\d.,'’]*([ \u00a0\u202f]\d{3}[\d.,]*)*|[.,]\d+)([eE][+-]?\d+)?")
_DATE = r"(\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{4}年\d+月\d+日|\d{1,2}[- ][A-Za-z]{3,9}\.?[- ]\d{2,4}|[A-Za-z]{3,9}\.? \d{1,2},? \d{4})"  # noqa: E501
_CLOCK = r"\d+:\d\d(:\d\d)?([.,:]\d+)?\s*([AaPp]\.?[Mm]\.?)?\s*(Z|UTC|GMT)?([+-]\d\d(:?\d\d)?)?"
_TIME = re.compile(rf"{_DATE}([T ,_]+{_CLOCK})?|{_CLOCK}")
_ORDINARY = {ord(c) + 0xFEE0: c for c in string.ascii_letters + string.digits + ".+-"} | {
    0xA0: " ", 0x202F: " ", 0x3000: " ", 0x200B: "", 0xFEFF: "",
}  # fmt: skip
_GROUPED = re.compile(r"\d{1,3}(\.\d{3}){2,}")


def tidy(cell: str) -> str:
    """Return a cell without padding, and with the letters and digits of an East Asian keyboard as ordinary ones.

    >>> tidy(" ０．５\\u00a0in\\0")
    '0.5 in'
    """
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).translate(_ORDINARY)
    return cell.strip(" \t\r\n\0").replace("\0", "\ufffd")


@lru_cache(maxsize=8192)
def kind_of(cell: str) -> CellKind:
    """Return the kind of a trimmed cell. A no-data mark says nothing of its column, and counts as empty.

    >>> [kind_of(cell) for cell in ("1,5", "3/4/2025 13:00", "2 in", "A-1", "NAN")]
    ['number', 'time', 'quantity', 'text', 'empty']
    """
    if not cell or cell.casefold() in _MARKS:
        return "empty"
    if len(cell) > 60:
        return "text"
    if _TIME.fullmatch(cell) and not _GROUPED.fullmatch(cell):
        return "time"
    if _NUMBER.fullmatch(cell):
        return "number"
    parts = split_quantity(cell)
    return "quantity" if parts and is_unit(parts[1]) else "text"


def is_value(cell: str) -> bool:
    return kind_of(cell) not in ("empty", "text")
