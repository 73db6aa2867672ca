"""The curves that a certified family offers to buyers."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from analysis.core.checks import within
from analysis.core.curve import RatedCurve
from analysis.core.display import round_down, round_up
from analysis.core.errors import RefusedError
from analysis.rating.rate import FamilyRating, MethodRating

_ROUND_SETTINGS = (1, 1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 9)


def catalog_curves(result: FamilyRating, also_at: Sequence[float] = ()) -> Iterator[RatedCurve]:
    """Yield a certified family's curves at round settings over its range, and at those in `also_at`."""
    display = result.display
    for rating in result.ratings:
        for size in result.sizes(rating):
            for setting in _settings(result, rating, also_at):
                with suppress(RefusedError):
                    curve = result.curve(rating.service, size, setting, origin="certified")
                    flows = (display.unit("gas flow").to_si(display.capacity(flow)) for flow in curve.flows)
                    yield replace(curve, flows=tuple(flows))


def _settings(result: FamilyRating, rating: MethodRating, also_at: Sequence[float]) -> Sequence[float | None]:
    if result.family.kind == "open":
        return [None]
    unit = result.display.unit("pressure")
    low, high = map(unit.from_si, rating.set_range(result.family))
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    rounded = {round_up(low), round_down(high), *(step * 10.0**power for power in decades for step in _ROUND_SETTINGS)}
    settings = [unit.to_si(s) for s in rounded if within(s, low, high)] + [s for s in rating.tested_settings() if s]
    return sorted({float(f"{setting:.9g}"): setting for setting in (*settings, *also_at)}.values())
