"""Where each word and the QR code stand on a plate, in mm from its top left corner. Every format draws this."""

import re
import unicodedata
from dataclasses import dataclass
from itertools import groupby

import segno

from analysis.core.errors import InputError, key_error, keyed
from analysis.core.units import quantity
from analysis.rating.plate import DRAFT, Plate
from lab.documents.blocks import printable

USUAL_SIZE = "100 x 70 mm"
_MARGIN = 4.0
_SMALLEST_TEXT = 1.8  # mm to the em, about 5 points
_LEADING = 1.15  # ems, which clears an accented capital
_QUIET_ZONE = 4  # modules, around a QR code


@dataclass(frozen=True)
class PlacedText:
    """`y` is the baseline, `size` the em, and `room` the width that the text may take."""

    text: str
    x: float
    y: float
    size: float
    room: float
    bold: bool = False


@dataclass(frozen=True)
class Drawing:
    """`boxes` are the dark parts of the QR code, as x, y, width and height."""

    width: float
    height: float
    texts: list[PlacedText]
    boxes: list[tuple[float, float, float, float]]


def read_plate_size(text: str) -> tuple[float, float]:
    """Return the width and height in mm.

    >>> read_plate_size("4 x 3 in")
    (101.6, 76.2)
    """
    with keyed("plate size"):
        found = re.fullmatch(r"\s*([\d.,]+)\s*[a-z]*?\s*[x×]\s*([\d.,]+)\s*(\S+)\s*", text, re.I)
        if not found:
            raise InputError(f'"{text}" is no size. Give the width and the height, as in "{USUAL_SIZE}".')
        width, height = (round(1000 * quantity(f"{found[n]} {found[3]}", "length"), 3) for n in (1, 2))
        if not (40 <= width <= 500 and 25 <= height <= 500):
            raise InputError(f"{text} is outside 40 x 25 to 500 x 500 mm. Check its unit.")
    return width, height


def qr_text(plate: Plate) -> str:
    serial = f"; serial {plate.serial}" if plate.serial else ""
    return f"Certificate {plate.certificate}{serial}" if plate.certificate else f"{DRAFT}{serial}"


def _ems(text: str) -> float:
    """Return a text's width in bold Arial, a little generously."""

    def em(letter: str) -> float:
        if unicodedata.east_asian_width(letter) in "WF" or letter in "MWmw%@" or ord(letter) > 0x2000:
            return 1.0
        return 0.34 if letter in " .,:;il()'/!|tfjI-" else 0.76 if letter.isupper() else 0.6

    return sum(map(em, text))


def _fitted(text: str, x: float, y: float, size: float, room: float, bold: bool = False) -> list[PlacedText]:
    """Return a text made smaller, or set in two lines, until it fits."""
    text = printable(text)
    lines, fit = [text], min(size, room / max(_ems(text), 1))
    if fit < size / 2:
        spaces = [index for index, letter in enumerate(text) if letter == " " and 0.3 < index / len(text) < 0.7]
        cut = min(spaces, key=lambda index: abs(2 * index - len(text)), default=len(text) // 2)
        lines = [text[:cut], text[cut:].lstrip()]
        fit = min(0.6 * size, room / max(map(_ems, lines)))
    if fit < _SMALLEST_TEXT:
        raise key_error("plate size", f'"{text}" would be too small to read. Choose a larger plate.')
    top = y if len(lines) == 1 else y - 0.9 * fit
    return [
        PlacedText(line, x, round(top + i * _LEADING * fit, 3), round(fit, 3), room, bold)
        for i, line in enumerate(lines)
    ]


def draw(plate: Plate, size: tuple[float, float]) -> Drawing:
    width, height = size
    inner, rows = width - 2 * _MARGIN, plate.marking.rows
    # The maker takes two lines, and the foot five: the serial number, certificate and footnote, beside the code.
    pitch = min((height - 2 * _MARGIN) / (len(rows) + 6.6), inner / 19)
    em, y = 0.76 * pitch, _MARGIN + 1.2 * pitch
    texts = _fitted(plate.marking.manufacturer, _MARGIN, y, 1.7 * em, inner, bold=True)
    y += 0.4 * pitch
    labels = min(0.36 * inner, 10.5 * em)
    label_em = min(em, (labels - 1) / max(_ems(label) for label, _ in rows))
    for label, value in rows:
        y += pitch
        texts += _fitted(label, _MARGIN, y, label_em, labels - 1)
        texts += _fitted(value, _MARGIN + labels, y, em, inner - labels, bold=True)
    matrix = segno.make(qr_text(plate), error="m", micro=False, encoding="utf-8").matrix
    bottom = height - _MARGIN
    module = min(bottom - y - 0.3 * pitch, 6 * pitch) / (len(matrix) + _QUIET_ZONE)
    left, top = width - _MARGIN - module * len(matrix), bottom - module * len(matrix)
    room = left - _QUIET_ZONE * module - _MARGIN
    foot = [("Serial no.", plate.serial or ""), ("Certificate", plate.certificate or DRAFT)]
    for line, (label, value) in zip((2.7, 1.6), foot, strict=True):
        texts += _fitted(label, _MARGIN, bottom - line * pitch, label_em, 5.8 * em)
        texts += _fitted(value, _MARGIN + 6 * em, bottom - line * pitch, 1.1 * em, room - 6 * em, bold=True)
    texts += _fitted(plate.marking.footnote, _MARGIN, bottom, em, room)
    boxes = []
    for row, modules in enumerate(matrix):
        column = 0
        for dark, run in groupby(modules):
            length = len(list(run))
            if dark:
                boxes.append((left + column * module, top + row * module, length * module, module))
            column += length
    return Drawing(width, height, [text for text in texts if text.text], boxes)
