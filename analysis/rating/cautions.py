"""What a reader should know about a rating, though it turns no verdict."""

from collections import defaultdict
from collections.abc import Sequence

from analysis.core.checks import at_least
from analysis.core.curve import RatedBy
from analysis.core.display import counted, listed
from analysis.core.errors import RefusedError
from analysis.core.point import Point
from analysis.core.units import INCH
from analysis.rating.family import Size
from analysis.rating.measured import RatedPoint
from analysis.rating.result import FamilyRating
from analysis.rating.rules import Rules


def untested_size_warnings(size: Size, rated_by: RatedBy, rules: Rules) -> list[str]:
    """Warn of a small size that is rated without its own flow test (29 CFR 1910.106(b)(2)(v))."""
    if rated_by == "test" or not at_least(rules.largest_size_to_test_m, size.inlet):
        return []
    return [
        f"{size.name} is rated by {rated_by}. 29 CFR 1910.106(b)(2)(v) wants a flow test of each size of "
        f"{rules.largest_size_to_test_m / INCH:g} in or less."
    ]


def point_warnings(result: FamilyRating, points: Sequence[RatedPoint]) -> list[str]:
    """Warn of points that look like slips: a serial number in two sizes, a repeat, or a pressure out of range."""
    used = [rated.point for rated in points if rated.used]
    return [*_shared_serials(used), *_repeats(used), *_above_design_range(result, used)]


def _shared_serials(points: Sequence[Point]) -> list[str]:
    sizes_of: dict[str, set[str | None]] = defaultdict(set)
    for point in points:
        sizes_of[point.device].add(point.size)
    shared = sorted({point.serial or "" for point in points if len(sizes_of[point.device]) > 1})
    if not shared:
        return []
    return [f"Serial number {listed(shared)} stands in more than one size. Check the runs."]


def _repeats(points: Sequence[Point]) -> list[str]:
    different = {(point.device, point.service, point.pressure, point.flow, point.temperature) for point in points}
    if len(different) == len(points):
        return []
    return [
        f"The runs hold {counted(len(points) - len(different), 'exact repeat')} of another point, and each weighs in "
        "the fit. Check that no run is there twice."
    ]


def _above_design_range(result: FamilyRating, points: Sequence[Point]) -> list[str]:
    if result.family.method == "flow-curve":
        return []
    above = [
        point.describe(result.display)
        for point in points
        if point.pressure > result.family.designs[point.service].high * (1 + result.rules.range_reach)
    ]
    return [f"Tested above the design range: {listed(above, most=3)}."] if above else []


def rating_warnings(result: FamilyRating) -> list[str]:
    """Warn of the sizes and settings that a passed rating leaves untested or unrated."""
    show, warnings = result.display.pressure, []
    for rating in result.ratings:
        if rating.verdict != "pass":
            continue
        for size in rating.sizes:
            try:
                curve = result.curve(rating.service, size, rating.tested_settings()[0])
                warnings += untested_size_warnings(size, curve.rated_by, result.rules)
            except RefusedError as refusal:
                warnings.append(str(refusal))
        highest_rated = rating.set_range()[1]
        reaches_the_top = highest_rated >= rating.design.high * (1 - result.rules.setting_tolerance)
        if result.family.method == "flow-curve" and not reaches_the_top:
            warnings.append(
                f"{rating.title} is rated only for settings up to {show(highest_rated)}. "
                f"To rate the whole range, test a device set at {show(rating.design.high)}."
            )
    return warnings
