"""The test plan: the devices, settings and pressures that a method needs, and which of them are still missing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from analysis.core.checks import at_least
from analysis.core.display import Display, listed, round_down
from analysis.core.nozzle import Service
from analysis.core.point import Point
from analysis.rating.coefficient import CoefficientRating, dissimilarity
from analysis.rating.device_curve import best_device, is_near, missing_steps, required_steps
from analysis.rating.family import Size
from analysis.rating.fit import differs
from analysis.rating.flow_curve import FlowCurveRating
from analysis.rating.matrix import Matrix
from analysis.rating.result import FamilyRating
from analysis.rating.rules import share
from analysis.rating.settings_by_k import SettingsByK

_ROOM_TO_MISS = 1.01  # a planned pressure must still differ from the others if the test misses it by this much


@dataclass(frozen=True)
class PlannedTest:
    """One point, in Pa. Without a `serial` it needs a new device. One that is not `required` only widens the rating."""

    service: Service
    size: str
    set_pressure: float | None
    pressure: float
    done: bool
    serial: str | None
    purpose: str
    required: bool = True


def plan_tests(result: FamilyRating) -> list[PlannedTest]:
    """Return the points that a family's method needs (4.6.1.2 to 4.6.1.2.2), both done and to do."""
    tests = []
    for rating in result.ratings:
        if isinstance(rating, CoefficientRating):
            tests += _CoefficientPlan(rating, result.display).complete()
    curves = [rating for rating in result.ratings if isinstance(rating, FlowCurveRating)]
    for service in result.family.designs:
        tests += _service_tests([rating for rating in curves if rating.service == service])
    return tests


def unrated_sizes(result: FamilyRating, tests: Sequence[PlannedTest]) -> list[str]:
    """Return a sentence for each size that would get no capacity when the planned tests are done."""
    sentences: list[str] = []
    for rating in result.ratings:
        if not isinstance(rating, CoefficientRating):
            continue
        obstacle = _CoefficientPlan(rating, result.display).obstacle()
        if obstacle:
            names = listed((size.name for size in rating.sizes), most=len(rating.sizes))
            sentences.append(f"{names} would get no {rating.service} capacity. {obstacle}")
            continue
        planned = {test.size for test in tests if test.service == rating.service}
        tested = [size for size in rating.sizes if size.name in planned]
        faults = [dissimilarity(size, tested, rating.service, rating.rules) for size in rating.sizes if tested]
        sentences += filter(None, faults)
    return sentences


def _service_tests(ratings: Sequence[FlowCurveRating]) -> list[PlannedTest]:
    """Plan the smallest size first. It takes the least air, and may spare a larger one its highest setting."""
    settings = {rating.size: [device.setting for device in rating.devices] for rating in ratings}
    tests = {}
    for rating in sorted(ratings, key=lambda rating: rating.family.size(rating.size or "").inlet):
        of_others = [of_size for size, of_size in settings.items() if size != rating.size]
        tests[rating.size] = _size_tests(rating, of_others)
        settings[rating.size] += [test.set_pressure for test in tests[rating.size] if test.set_pressure]
    return [test for rating in ratings for test in tests[rating.size]]


def _size_tests(rating: FlowCurveRating, of_others: Sequence[Sequence[float]]) -> list[PlannedTest]:
    """`of_others` holds each other size's settings in Pa, tested or planned."""
    low, high = rating.declared_settings
    optional = [(setting, "a setting between two whose K differs") for setting in _settings_between(rating)]
    if not _is_extrapolated_to(rating, high, of_others):
        optional.insert(0, (high, "the highest setting, to rate the whole range"))
    # A setting with only some of its steps narrows the rating on either side of it.
    optional += [(device.setting, "a further setting") for device in rating.devices]
    tests = _tests_at_setting(rating, low, "the lowest setting", required=True)
    for setting, where in optional:
        if not any(is_near(setting, test.set_pressure or 0, rating.rules) for test in tests):
            tests += _tests_at_setting(rating, setting, where, required=False)
    return tests


def _is_extrapolated_to(rating: FlowCurveRating, setting_pa: float, of_others: Sequence[Sequence[float]]) -> bool:
    """Return whether a size needs no test at its highest setting, since other sizes show it or are planned to."""
    rules = rating.rules
    if not rating.family.extrapolate or any(is_near(device.setting, setting_pa, rules) for device in rating.devices):
        return False

    def has(settings: Sequence[float], wanted_pa: float) -> bool:
        return any(is_near(setting, wanted_pa, rules) for setting in settings)

    own_highest = max((device.setting for device in rating.devices), default=rating.declared_settings[0])
    showing = [settings for settings in of_others if has(settings, own_highest)]
    reach = setting_pa * (1 - rules.setting_tolerance)
    high_enough = [setting for settings in showing for setting in settings if at_least(setting, reach)]
    return any(sum(has(settings, top) for settings in showing) >= rules.sizes_to_extrapolate for top in high_enough)


def _settings_between(rating: FlowCurveRating) -> list[float]:
    """Policy: where two neighboring settings differ in K at full lift, the lower K wastes capacity between them.

    The geometric mean is suggested, as a round number. One that has been begun stays in the plan.
    """
    if not isinstance(rating.settings, SettingsByK):
        return []
    rules, full_lift = rating.rules, rating.design.full_lift_multiple
    steps = required_steps(rating.service, rating.design, rules)
    complete = sorted({device.setting for device in rating.devices if not missing_steps(device, steps, rules)})
    unit, settings = rating.family.display.unit("pressure"), []
    for low, high in pairwise(complete):
        ks = [rating.settings.k_at(setting).k(full_lift) for setting in (low, high)]
        middle = unit.to_si(float(f"{unit.from_si(math.sqrt(low * high)):.2g}"))
        has_room = not is_near(middle, low, rules) and not is_near(middle, high, rules)
        if has_room and max(ks) > (1 + rules.settings_agree) * min(ks):
            settings.append(middle)
    return settings


def _tests_at_setting(rating: FlowCurveRating, nominal_pa: float, where: str, required: bool) -> list[PlannedTest]:
    steps = required_steps(rating.service, rating.design, rating.rules)
    device = best_device(rating.devices, nominal_pa, steps, rating.rules)
    missing = missing_steps(device, steps, rating.rules)
    setting = device.setting if device else nominal_pa
    return [
        PlannedTest(
            service=rating.service,
            size=rating.size or "",
            set_pressure=setting,
            pressure=step * setting,
            done=step not in missing,
            serial=device.serial if device else None,
            purpose=f"{step:g} × set, one device at {where}",
            required=required,
        )
        for step in steps
    ]


class _CoefficientPlan:
    """Adds imagined points to those that were tested, until the matrix's own checks would pass."""

    def __init__(self, rating: CoefficientRating, display: Display) -> None:
        tested = [rated.as_swept for rated in rating.points if rated.used]
        self.rating = rating
        self.unit = display.unit("pressure")
        self.matrix = Matrix(rating.family, rating.rules, rating.service, rating.sizes, tested, display)
        self.has_begun = bool(tested)
        self.tests = [
            PlannedTest(
                point.service, point.size or "", point.set_pressure, point.pressure, True, point.serial, "tested"
            )
            for point in tested
        ]

    def complete(self) -> list[PlannedTest]:
        sizes = [size.name for size in self._sizes_to_test()]
        self._add_evenly(sizes)
        self._add_in_equal_ratios(sizes)
        for end in self.matrix.missing_ends():
            self._add(sizes[0], end, "an end of the design range")
        for point in self.matrix.unproven_lifts():
            self._add(point.size or "", point.pressure, "to prove full lift")
        self._fill_gaps(sizes[0])
        names = [size.name for size in self.rating.family.sizes]
        return sorted(self.tests, key=lambda test: (names.index(test.size), test.pressure))

    def obstacle(self) -> str | None:
        """Return why no number of devices could meet the method, if that is so."""
        self.complete()
        matrix, rules = self.matrix, self.rating.rules
        if len(matrix.sizes) < matrix.sizes_wanted:
            return f'The method needs {matrix.sizes_wanted} sizes: add sizes, or use method "individual".'
        if any(self._lacks_a_device(size.name) for size in self._sizes_to_test()):
            return (
                f"The design range has no room for {matrix.devices_wanted} pressures that are more than "
                f"{share(rules.different_pressures)} apart. Widen it."
            )
        return None

    def _sizes_to_test(self) -> list[Size]:
        """Prefer the sizes that are furthest along, and then the smallest, the largest and the middle one."""
        counted = self.matrix.counted_devices()
        by_inlet = sorted(self.matrix.sizes, key=lambda size: size.inlet)
        spanning = [by_inlet[0], by_inlet[-1], by_inlet[(len(by_inlet) - 1) // 2]]
        preferred = sorted(by_inlet, key=lambda size: (-len(counted[size.name]), size not in spanning))
        return [size for size in by_inlet if size in preferred[: self.matrix.sizes_wanted]]

    def _lacks_a_device(self, size: str) -> bool:
        return len(self.matrix.counted_devices()[size]) < self.matrix.devices_wanted

    def _add_evenly(self, sizes: Sequence[str]) -> None:
        """Let the sizes take turns at pressures that are evenly spread over the design range."""
        low, high = self.rating.design.low, self.rating.design.high
        count = len(sizes) * self.matrix.devices_wanted
        even = [low + (high - low) * turn / (count - 1) for turn in range(count - 1)] + [high]
        for turn in range(count):
            size = sizes[turn % len(sizes)]
            if self._lacks_a_device(size):
                pressure = self._most_useful(size, even) if self.has_begun else even[turn]
                self._add(size, pressure, "a new device")

    def _most_useful(self, size: str, pressures: Sequence[float]) -> float:
        """Return an end of the range that is still missing, or else the pressure farthest from every point."""
        taken = [point.pressure for point in self.matrix.counted_devices()[size]]
        free = [pressure for pressure in pressures if all(self._well_apart(pressure, other) for other in taken)]
        free = free or list(pressures)
        for end in self.matrix.missing_ends():
            if end in free:
                return end
        return max(free, key=lambda pressure: min(abs(pressure - other) for other in self.matrix.pressures))

    def _well_apart(self, first: float, second: float) -> bool:
        return differs(max(first, second), min(first, second) * _ROOM_TO_MISS, self.rating.rules)

    def _add_in_equal_ratios(self, sizes: Sequence[str]) -> None:
        """In a narrow range, even pressures may leave no room between them. Equal ratios leave the most."""
        low, high, count = self.rating.design.low, self.rating.design.high, self.matrix.devices_wanted
        for size in sizes:
            for step in range(count):
                if self._lacks_a_device(size):
                    self._add(size, low * (high / low) ** (step / (count - 1)), "a new device")

    def _fill_gaps(self, size: str) -> None:
        while True:
            gaps = [(low, high) for low, high in self.matrix.wide_gaps() if differs(high, low, self.rating.rules)]
            if not gaps:
                return
            self._add(size, sum(gaps[0]) / 2, "to fill a gap")

    def _add(self, size: str, pressure: float, purpose: str) -> None:
        rating, unit = self.rating, self.unit
        if pressure not in (rating.design.low, rating.design.high):
            pressure = unit.to_si(float(f"{unit.from_si(pressure):.3g}"))
        setting = None
        if rating.family.kind != "open":
            setting = unit.to_si(round_down(unit.from_si(pressure / rating.design.full_lift_multiple)))
        self.tests.append(
            PlannedTest(rating.service, size, setting, pressure, done=False, serial=None, purpose=purpose)
        )
        imagined = Point(
            rating.service,
            pressure,
            barometer=0,
            temperature=0,
            flow=0,
            serial=f"planned {len(self.tests)}",
            size=size,
            set_pressure=setting,
        )
        self.matrix = replace(self.matrix, points=[*self.matrix.points, imagined])
