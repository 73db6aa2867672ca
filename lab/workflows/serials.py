"""The serial numbers of a batch of plates, as they are typed."""

import re
from collections.abc import Sequence

from analysis.core.errors import key_error
from analysis.core.point import serial_key

MOST_PLATES = 1000
LONGEST_SERIAL = 64
_RANGE = re.compile(r"(?P<prefix>.*?)(?P<first>\d{1,12})\s*\.\.\s*(?P=prefix)(?P<last>\d{1,12})")
_LIKE_A_RANGE = re.compile(r"\d\s*\.\.\s*\S*\d$")


def read_serials(texts: Sequence[str]) -> list[str]:
    """Return each serial number of a batch.

    >>> read_serials(["B-7", "A-098..A-100"])
    ['B-7', 'A-098', 'A-099', 'A-100']
    """
    serials = [serial for text in texts for serial in _expanded(text.strip())]
    for serial in serials:
        if len(serial) > LONGEST_SERIAL or not serial.isprintable():
            cause = f'"{serial[:20]}" cannot be marked. Give at most {LONGEST_SERIAL} printable characters.'
            raise key_error("serial", cause)
    if len(serials) > MOST_PLATES:
        raise key_error("serial", f"a batch may have {MOST_PLATES:,} plates. Split it.", kind="too-large")
    if len(set(map(serial_key, serials))) < len(serials):
        raise key_error("serial", "a serial number is in the batch twice. Give each once.", kind="conflict")
    return serials


def _expanded(text: str) -> list[str]:
    span = _RANGE.fullmatch(text)
    if span:
        numbers = range(int(span["first"]), int(span["last"]) + 1)
        if not numbers:
            raise key_error("serial", f'"{text}" runs backward. Give the lower number first.')
        digits = len(span["first"])
        return [f"{span['prefix']}{number:0{digits}}" for number in numbers[: MOST_PLATES + 1]]
    if not text or _LIKE_A_RANGE.search(text):
        raise key_error("serial", f'"{text}" is not a serial number or a range. Write a range as in A-001..A-020.')
    return [text]
