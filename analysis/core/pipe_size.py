"""Nominal pipe sizes, however they are typed."""

import math
import re
import unicodedata

from analysis.core.units import INCH

_INCHES = re.compile(r"(nps)?\s*(\d+(?:[.,]\d+)?)?[ -]*?(?:(\d)/([1-9]))?[ -]*(in\.?|inch|inches|\"|”|′′|'')?")
_MILLIMETERS = re.compile(r"dn[ -]*(\d+)|(\d+(?:[.,]\d+)?)\s*mm")


def bore_area(diameter: float) -> float:
    return math.pi / 4 * diameter**2


def nominal_diameter(name: str) -> float | None:
    """Return the diameter in m that a name such as "2 in", "1-1/2 in" or "DN50" gives, if any.

    >>> nominal_diameter("DN50"), round(nominal_diameter('1-1/2"'), 4), nominal_diameter("Large")
    (0.05, 0.0381, None)
    """
    text = unicodedata.normalize("NFKC", re.sub(r"(?=[¼½¾])", " ", name)).replace("⁄", "/").casefold().strip()
    if found := _MILLIMETERS.fullmatch(text):
        return float((found[1] or found[2]).replace(",", ".")) / 1000 or None
    if (found := _INCHES.fullmatch(text)) and (found[1] or found[5]):
        inches = float((found[2] or "0").replace(",", ".")) + (int(found[3]) / int(found[4]) if found[3] else 0)
        return inches * INCH or None
    return None


def size_key(name: str) -> str:
    """Return what two spellings of one size share.

    >>> size_key('2"') == size_key("2 IN") != size_key("DN50")
    True
    """
    diameter = nominal_diameter(name)
    return f"{diameter:.5f} m" if diameter else "".join(name.casefold().split())
