"""The test plan: the devices, settings and pressures that a method needs, and which of them are still missing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product

from analysis.core.checks import at_least
from analysis.core.display import round_down
from analysis.core.nozzle import Service
from analysis.core.point import Point
from analysis.rating.coefficient import CoefficientRating
from analysis.rating.family import Size
from analysis.rating.fit import differs
from analysis.rating.flow_curve import FlowCurveRating, at_setting, required_steps
from analysis.rating.matrix import FAMILY_SIZES, Matrix
from analysis.rating.rate import FamilyRating


@dataclass(frozen=True)
class PlannedTest:
    """One point. Without a `serial` it needs a new device. One that is not `required` only widens the rating."""

    service: Service
    size: str
    set_pressure: float | None
    pressure: float
    done: bool
    serial: str | None
    purpose: str
    required: bool = True


def plan_tests(result: FamilyRating) -> list[PlannedTest]:
    tests = []
    for rating in result.ratings:
        if isinstance(rating, CoefficientRating):
            tests += _coefficient_tests(result, rating)
        elif isinstance(rating, FlowCurveRating):
            tests += _flow_curve_tests(result, rating)
    return tests


def _flow_curve_tests(result: FamilyRating, rating: FlowCurveRating) -> list[PlannedTest]:
    design = result.family.designs[rating.service]
    steps = required_steps(rating.service, design)
    tests = []
    for nominal in (design.low, design.high) if differs(design.high, design.low) else (design.low,):
        best = min(at_setting(rating.devices, nominal), key=lambda device: len(device.missing(steps)), default=None)
        setting, missing = (best.setting, best.missing(steps)) if best else (nominal, steps)
        required = nominal == design.low
        end = "the lowest setting" if required else "the highest setting, to rate the whole range"
        tests += [
            PlannedTest(
                rating.service, rating.size or "", setting, step * setting, step not in missing,
                best.serial if best else None, f"{step:g} × set, one device at {end}", required,
            )
            for step in steps
        ]  # fmt: skip
    return tests


def _coefficient_tests(result: FamilyRating, rating: CoefficientRating) -> list[PlannedTest]:
    """Add imagined points until the matrix's own checks would pass."""
    family, unit = result.family, result.display.unit("pressure")
    design, done = family.designs[rating.service], [p.point for p in rating.points if p.used]
    matrix = Matrix(family, rating.service, result.sizes(rating), done, result.display)
    counted = matrix.counted_devices()
    sizes = _sizes_to_test(matrix.sizes, counted)
    tests = [PlannedTest(p.service, p.size or "", p.set_pressure, p.pressure, True, p.serial, "tested") for p in done]

    def add(size: str, pressure: float, purpose: str) -> None:
        nonlocal matrix
        if pressure not in (design.low, design.high):
            pressure = unit.to_si(float(f"{unit.from_si(pressure):.3g}"))
        setting = (
            None if family.kind == "open" else unit.to_si(round_down(unit.from_si(pressure / design.full_lift(1))))
        )
        tests.append(PlannedTest(rating.service, size, setting, pressure, False, None, purpose))
        point = Point(rating.service, pressure, 0, 0, 0, f"planned {len(tests)}", size, setting)
        matrix = replace(matrix, points=[*matrix.points, point])

    slots = len(sizes) * matrix.wanted
    even = [
        design.low,
        *(design.low + (design.high - design.low) * i / (slots - 1) for i in range(1, slots - 1)),
        design.high,
    ]
    for turn in range(slots):
        size = sizes[turn % len(sizes)].name
        own = matrix.counted_devices()[size]
        if len(own) < matrix.wanted:
            free = [p for p in even if all(differs(max(p, o.pressure), min(p, o.pressure) * 1.01) for o in own)] or even
            ends = [end for end in matrix.missing_ends() if end in free]
            farthest = max(free, key=lambda p: min((abs(p - o.pressure) for o in matrix.points), default=0))
            add(size, next(iter(ends), farthest) if done else even[turn], "a new device")
    # In a narrow range, the pressures chosen so far may leave no room between them. Equal ratios leave the most.
    for size, step in product((size.name for size in sizes), range(matrix.wanted)):
        if len(matrix.counted_devices()[size]) < matrix.wanted:
            add(size, design.low * (design.high / design.low) ** (step / (matrix.wanted - 1)), "a new device")
    for end in matrix.missing_ends():
        add(sizes[0].name, end, "an end of the design range")
    for name, (point, _) in matrix.unproven_lifts().items():
        add(name, point.pressure, "to prove full lift")
    while wide := [
        (a + b) / 2
        for a, b in pairwise(sorted(point.pressure for point in matrix.points))
        if not at_least(matrix.allowed_gap(), b - a) and differs(b, a)
    ]:
        add(sizes[0].name, wide[0], "to fill a gap")
    names = [size.name for size in family.sizes]
    return sorted(tests, key=lambda test: (names.index(test.size), test.pressure))


def _sizes_to_test(sizes: Sequence[Size], counted: dict[str, list[Point]]) -> list[Size]:
    """Prefer the sizes that are furthest along, and then the smallest, the largest and the middle one."""
    by_inlet = sorted(sizes, key=lambda size: size.inlet)
    spanning = [by_inlet[0], by_inlet[-1], by_inlet[(len(by_inlet) - 1) // 2]]
    chosen = sorted(by_inlet, key=lambda size: (-len(counted[size.name]), size not in spanning))[:FAMILY_SIZES]
    return [size for size in by_inlet if size in chosen]
