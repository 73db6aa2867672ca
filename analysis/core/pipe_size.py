"""Nominal pipe sizes, however they are typed."""

import math
import re
import unicodedata

from analysis.core.units import INCH

_INCHES = re.compile(
    r"""
    (?P<nps>nps)? \s*
    (?P<number>\d+(?:[.,]\d+)?)? [ -]*?
    (?:(?P<numerator>\d)/(?P<denominator>[1-9]))? [ -]*
    (?P<unit>in\.?|inch|inches|"|”|′′|'')?
    """,
    re.VERBOSE,
)
_MILLIMETERS = re.compile(r"dn[ -]*(?P<dn>\d+)|(?P<number>\d+(?:[.,]\d+)?)\s*mm")


def bore_area(diameter: float) -> float:
    """Return the area in m² of a round bore, from its diameter in m: π D² / 4."""
    return math.pi / 4 * diameter**2


def nominal_diameter(name: str) -> float | None:
    """Return the diameter in m that a name such as "2 in", "1-1/2 in" or "DN50" gives, if any.

    Policy: it is the figure in the name, and not a pipe's true bore. A bare number gives none, as it has no unit.

    >>> nominal_diameter("DN50"), round(nominal_diameter('1-1/2"'), 4), nominal_diameter("Large")
    (0.05, 0.0381, None)
    """
    text = re.sub(r"(?=[¼½¾])", " ", name)  # or else 1½ would become 11/2
    text = unicodedata.normalize("NFKC", text).replace("⁄", "/").casefold().strip()
    diameter = _millimeters(text) / 1000 or _inches(text) * INCH
    return diameter or None


def _millimeters(text: str) -> float:
    """Return the figure of a size in millimeters, or zero for any other text."""
    match = _MILLIMETERS.fullmatch(text)
    if match is None:
        return 0.0
    return float((match["dn"] or match["number"]).replace(",", "."))


def _inches(text: str) -> float:
    """Return the figure of a size in inches, or zero for any other text."""
    match = _INCHES.fullmatch(text)
    if match is None or not (match["nps"] or match["unit"]):
        return 0.0
    inches = 0.0
    if match["number"]:
        inches += float(match["number"].replace(",", "."))
    if match["numerator"]:
        inches += int(match["numerator"]) / int(match["denominator"])
    return inches


def size_key(name: str) -> str:
    """Return a key that two spellings of one size share.

    Policy: sizes are the same if their nominal diameters are, or else their names apart from case and spaces.

    >>> size_key('2"') == size_key("2 IN") != size_key("DN50")
    True
    """
    diameter = nominal_diameter(name)
    if diameter:
        return f"{diameter:.5f} m"
    return "".join(name.casefold().split())
