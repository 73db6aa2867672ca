"""The settings and pressures at which a size has a capacity. They can be fewer than its maker declares."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

from analysis.core.checks import within
from analysis.core.curve import RatedBy
from analysis.core.errors import RefusedError
from analysis.core.nozzle import Service
from analysis.rating.family import Size
from analysis.rating.flow_curve import FlowCurveRating
from analysis.rating.rating import Rating
from analysis.rating.result import FamilyRating

Span = tuple[float, float]
_ALIKE = 0.05  # two tests that follow one plan end within this share of each other, and are stated as one range


@dataclass(frozen=True)
class RatedRange:
    """Where one size is rated on one service, or the `reason` why it is not. Settings and pressures are in Pa.

    A flow curve has `multiples` of its setting, and any other rating has flowing `pressures`. An open vent has no
    `settings`, and those of a rating at full lift start at 0.
    """

    service: Service
    size: str
    rated_by: RatedBy | None = None
    settings: Span | None = None
    pressures: Span | None = None
    multiples: Span | None = None
    reason: str | None = None


def rated_ranges(result: FamilyRating, rating: Rating, size: Size) -> list[RatedRange]:
    """Return a size's ranges, by rising setting (4.6.1.6.1). Each is read from the curves that plates are made of.

    Policy: a flow curve's range gives the multiples that hold at every one of its settings.
    """
    if isinstance(rating, FlowCurveRating) and rating.verdict == "pass":
        return _joined(_pieces(result, rating, size))
    try:
        curve = result.curve(rating.service, size)
    except RefusedError as refusal:
        return [RatedRange(rating.service, size.name, reason=str(refusal))]
    settings = None if result.family.kind == "open" else (0.0, rating.set_range()[1])
    return [RatedRange(rating.service, size.name, curve.rated_by, settings, (curve.pressures[0], curve.pressures[-1]))]


def _pieces(result: FamilyRating, rating: FlowCurveRating, size: Size) -> list[RatedRange]:
    """Return a range for each setting that has a curve of its own, for each gap between two, and for the two ends."""
    ends = sorted({*rating.set_range(), *filter(None, rating.listed_settings())})
    spans = [(ends[0], ends[0])]
    for low, high in pairwise(ends):
        spans += [(low, high), (high, high)]
    return [_piece(result, rating, size, span) for span in spans]


def _piece(result: FamilyRating, rating: FlowCurveRating, size: Size, settings: Span) -> RatedRange:
    low, high = settings
    probes = (low, math.sqrt(low * high), high)
    try:
        curves = [result.curve(rating.service, size, setting) for setting in probes]
    except RefusedError as refusal:
        return RatedRange(rating.service, size.name, settings=settings, reason=str(refusal))
    first = max(curve.pressures[0] / setting for curve, setting in zip(curves, probes, strict=True))
    last = min(curve.pressures[-1] / setting for curve, setting in zip(curves, probes, strict=True))
    if first > last:
        reason = "The tested settings on either side share no overpressure."
        return RatedRange(rating.service, size.name, settings=settings, reason=reason)
    return RatedRange(rating.service, size.name, curves[-1].rated_by, settings, multiples=(first, last))


def _joined(pieces: list[RatedRange]) -> list[RatedRange]:
    joined = pieces[:1]
    for piece in pieces[1:]:
        both = _as_one(joined[-1], piece)
        if both:
            joined[-1] = both
        else:
            joined.append(piece)
    return joined


def _as_one(lower: RatedRange, higher: RatedRange) -> RatedRange | None:
    """Return the range that holds in two neighboring ones, or None where they differ too much to be stated as one."""
    if lower.rated_by != higher.rated_by or not (lower.multiples and higher.multiples):
        return None
    ratios = [one / other for one, other in zip(lower.multiples, higher.multiples, strict=True)]
    first, last = max(lower.multiples[0], higher.multiples[0]), min(lower.multiples[1], higher.multiples[1])
    if first > last or not all(within(ratio, 1 - _ALIKE, 1 + _ALIKE) for ratio in ratios):
        return None
    assert lower.settings
    assert higher.settings
    return replace(lower, settings=(lower.settings[0], higher.settings[1]), multiples=(first, last))


def all_rated_ranges(result: FamilyRating) -> dict[tuple[Service, str], list[RatedRange]]:
    """Return the ranges of every size, by service and size."""
    return {
        (rating.service, size.name): rated_ranges(result, rating, size)
        for rating in result.ratings
        for size in rating.sizes
    }
