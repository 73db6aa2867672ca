"""A certificate's rated curves: JSON that names them, and their numbers in binary, which reads far faster."""

import sys
from array import array
from collections.abc import Sequence
from itertools import groupby

from analysis.core.curve import Kind, RatedBy, RatedCurve
from analysis.core.nozzle import Service
from lab.records.errors import UnreadableError
from lab.records.formats.base import Document, Part

_BYTES_A_NUMBER = 8


class _Group(Part):
    """The curves of one size and service: the setting of each, and its number of points."""

    manufacturer: str
    model: str
    kind: Kind
    size: str
    inlet: float
    service: Service
    rated_by: tuple[RatedBy, ...]
    settings: tuple[float | None, ...]
    counts: tuple[int, ...]


class _Curves(Document):
    """The numbers beside it are little-endian doubles: each curve's pressures in Pa, and then its flows in Nm³/h."""

    KIND = "rated curves"

    groups: tuple[_Group, ...]


def pack_curves(curves: Sequence[RatedCurve]) -> tuple[str, bytes]:
    groups, numbers = [], array("d")
    for _, of_group in groupby(curves, key=lambda curve: (curve.size, curve.service)):
        members = list(of_group)
        first = members[0]
        groups.append(
            _Group(
                manufacturer=first.manufacturer,
                model=first.model,
                kind=first.kind,
                size=first.size,
                inlet=first.inlet,
                service=first.service,
                rated_by=tuple(curve.rated_by for curve in members),
                settings=tuple(curve.set_pressure for curve in members),
                counts=tuple(len(curve.pressures) for curve in members),
            )
        )
        for curve in members:
            numbers.extend([*curve.pressures, *curve.flows])
    if sys.byteorder == "big":
        numbers.byteswap()
    return _Curves(groups=tuple(groups)).text(), numbers.tobytes()


def unpack_curves(text: str, data: bytes) -> list[RatedCurve]:
    groups = _Curves.parse(text).groups
    if not all(len(group.rated_by) == len(group.settings) == len(group.counts) for group in groups):
        raise UnreadableError("rated curves do not each have a setting and a count")
    if len(data) != 2 * _BYTES_A_NUMBER * sum(sum(group.counts) for group in groups):
        raise UnreadableError("rated curves do not have the numbers that they list")
    numbers = array("d", data)
    if sys.byteorder == "big":
        numbers.byteswap()
    curves, start = [], 0
    for group in groups:
        for rated_by, setting, count in zip(group.rated_by, group.settings, group.counts, strict=True):
            middle, end = start + count, start + 2 * count
            curves.append(
                RatedCurve(
                    manufacturer=group.manufacturer,
                    model=group.model,
                    kind=group.kind,
                    size=group.size,
                    inlet=group.inlet,
                    service=group.service,
                    set_pressure=setting,
                    pressures=numbers[start:middle],
                    flows=numbers[middle:end],
                    origin="certified",
                    rated_by=rated_by,
                )
            )
            start = end
    return curves
