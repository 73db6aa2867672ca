"""The curves that a certified family offers to buyers."""

import math
from collections.abc import Sequence
from dataclasses import replace

from analysis.core.checks import within
from analysis.core.curve import RatedCurve
from analysis.core.display import round_down, round_up
from analysis.core.errors import RefusedError
from analysis.core.nozzle import Service
from analysis.rating.family import Size
from analysis.rating.rating import Rating
from analysis.rating.result import FamilyRating

ROUND_SETTINGS = (1, 1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 9)  # times a power of ten


def catalog_curves(result: FamilyRating) -> list[RatedCurve]:
    """Return each size's curves at round settings over its range."""
    curves = [
        catalog_curve(result, rating.service, size, setting)
        for rating in result.ratings
        for size in rating.sizes
        for setting in _settings(result, rating)
    ]
    return [curve for curve in curves if curve]


def catalog_curve(result: FamilyRating, service: Service, size: Size, setting_pa: float | None) -> RatedCurve | None:
    """Return one size's curve at one setting, or None where it is not rated.

    Policy: each flow is rounded down in the family's own unit, as on a plate.
    """
    try:
        curve = result.curve(service, size, setting_pa, origin="certified")
    except RefusedError:
        return None
    unit = result.display.unit("gas flow")
    return replace(curve, flows=tuple(unit.to_si(result.marked_capacity(flow)) for flow in curve.flows))


def round_values(low: float, high: float, steps: Sequence[float]) -> set[float]:
    """Return each step times each power of ten, from `low` to `high`."""
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    return {step * 10.0**power for power in powers for step in steps if within(step * 10.0**power, low, high)}


def _settings(result: FamilyRating, rating: Rating) -> Sequence[float | None]:
    if result.family.kind == "open":
        return [None]
    unit = result.display.unit("pressure")
    low, high = map(unit.from_si, rating.set_range())
    rounded = {round_up(low), round_down(high)} | round_values(low, high, ROUND_SETTINGS)
    settings = [unit.to_si(setting) for setting in rounded if within(setting, low, high)]
    settings += [setting for setting in rating.listed_settings() if setting]
    each_once = {f"{setting:.9g}": setting for setting in settings}
    return sorted(each_once.values())
