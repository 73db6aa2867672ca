"""Whether enough was tested for a coefficient method: the devices, lift, range and spread checks."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, pairwise, product

from analysis.core.checks import Check, at_least
from analysis.core.display import Display, counted, listed
from analysis.core.nozzle import Service
from analysis.core.point import Point
from analysis.rating.family import Design, Family, Size
from analysis.rating.fit import different_pressures, differs

FAMILY_SIZES = 3
DEVICES_A_SIZE = {"family": 3, "individual": 4}
LIFT_PROOF = 0.025
RANGE_REACH = 0.05
WIDEST_GAP = 1.25
_MOST_ASSIGNMENTS = 512


def different_devices(points: Sequence[Point], wanted: int) -> list[Point]:
    """Return the most points, up to `wanted`, that differ in both serial number and pressure."""

    def extend(chosen: list[Point], rest: list[Point]) -> list[Point]:
        best, tried = chosen, set[str]()
        # A device's lowest point leaves the most room, and among any `wanted` devices one is free.
        for point in rest:
            if len(best) == wanted or len(tried) == wanted:
                break
            if point.device not in tried:
                tried.add(point.device)
                above = [p for p in rest if p.device != point.device and differs(p.pressure, point.pressure)]
                best = max(best, extend([*chosen, point], above), key=len)
        return best

    return extend([], sorted(points, key=lambda point: point.pressure))


@dataclass(frozen=True)
class Matrix:
    """The full-lift points of one curve, against what its method asks for."""

    family: Family
    service: Service
    sizes: Sequence[Size]
    points: Sequence[Point]
    display: Display

    @property
    def design(self) -> Design:
        return self.family.designs[self.service]

    @property
    def wanted(self) -> int:
        return DEVICES_A_SIZE[self.family.method]

    def checks(self) -> list[Check]:
        return [self._devices(), self._lift(), self._range(), self._spread()]

    def _check(self, name: str, passed: bool, message: str) -> Check:
        return Check(name, "pass" if passed else "incomplete", self.family.clause, message)

    def counted_devices(self) -> dict[str, list[Point]]:
        """Return each size's points that count. A serial number seen in two sizes counts for one."""
        seen: dict[str, set[str | None]] = defaultdict(set)
        for point in self.points:
            seen[point.device].add(point.size)
        shared = {device: sorted(sizes, key=str) for device, sizes in sorted(seen.items()) if len(sizes) > 1}

        def count(choice: tuple[str | None, ...]) -> dict[str, list[Point]]:
            home = dict(zip(shared, choice, strict=True))
            own = [p for p in self.points if home.get(p.device, p.size) == p.size]
            return {
                size.name: different_devices([p for p in own if p.size == size.name], self.wanted)
                for size in self.sizes
            }

        counts = map(count, islice(product(*shared.values()), _MOST_ASSIGNMENTS))
        return max(counts, key=lambda found: sorted(map(len, found.values()), reverse=True))

    def _devices(self) -> Check:
        found = self.counted_devices()
        sizes_wanted = FAMILY_SIZES if self.family.method == "family" else 1
        complete = [name for name, points in found.items() if len(points) == self.wanted]
        if len(complete) >= sizes_wanted:
            return self._check("devices", True, f"{self.wanted} devices at different pressures in {listed(complete)}.")
        short = sorted((name for name in found if name not in complete), key=lambda name: -len(found[name]))
        steps = []
        for name in short[: sizes_wanted - len(complete)]:
            taken = listed(self.display.pressure(point.pressure) for point in found[name])
            step = f"{name} counts {len(found[name])}: test {self.wanted - len(found[name])} more"
            steps.append(f"{step}, more than 5 % away from {taken}." if taken else f"{step}.")
        if len(found) < sizes_wanted:
            steps.append(f'The family has {counted(len(found), "size")}: add sizes, or use method "individual".')
        scope = f"each of {sizes_wanted} sizes" if sizes_wanted > 1 else "the size"
        need = f"The method needs {self.wanted} serial numbers at different pressures in {scope}."
        return self._check("devices", False, " ".join([need, *steps]))

    def unproven_lifts(self) -> dict[str, tuple[Point, float]]:
        """Return, for each tested size with no point near full lift, its nearest one and that one's excess."""
        unproven = {}
        for size in self.sizes:
            excesses = [
                (point, point.pressure / self.design.full_lift(point.set_pressure))
                for point in self.points
                if point.size == size.name and point.set_pressure and self.family.kind != "open"
            ]
            if excesses:
                point, excess = min(excesses, key=lambda pair: pair[1])
                if not at_least(1 + LIFT_PROOF, excess):
                    unproven[size.name] = (point, excess - 1)
        return unproven

    def _lift(self) -> Check:
        if self.family.kind == "open":
            return self._check("lift", True, "An open vent is always at full lift.")
        declared = f"{100 * self.design.overpressure:g} % overpressure"
        if not self.points:
            return self._check("lift", False, f"No point is at full lift. Test at {declared}.")
        unproven = self.unproven_lifts()
        if not unproven:
            return self._check("lift", True, f"Each tested size has a point that proves full lift at {declared}.")
        nearest = listed(
            f"{point.describe(self.display)}, {100 * excess:.1f} % above" for point, excess in unproven.values()
        )
        return self._check(
            "lift",
            False,
            f"Full lift at {declared} is unproven in {listed(unproven)}. The nearest points are {nearest}. "
            f"Test one device of each such size within {100 * LIFT_PROOF:g} % above its full-lift pressure, "
            "or declare the overpressure that was tested.",
        )

    def missing_ends(self) -> list[float]:
        """Return the ends of the design range that no point reaches."""
        pressures = [point.pressure for point in self.points]
        low, high = self.design.low, self.design.high
        reached = (
            any(at_least(low * (1 + RANGE_REACH), p) for p in pressures),
            any(at_least(p, high * (1 - RANGE_REACH)) for p in pressures),
        )
        return [end for end, done in zip((low, high), reached, strict=True) if not done]

    def _range(self) -> Check:
        show, pressures = self.display.pressure, [point.pressure for point in self.points]
        design = f"design range is {show(self.design.low)} to {show(self.design.high)}"
        tested = f"Points run from {show(min(pressures))} to {show(max(pressures))}" if pressures else "No points"
        missing = self.missing_ends()
        mend = f" Test at {listed(map(show, missing))}, or narrow the design range." if missing else ""
        return self._check("range", not missing, f"{tested}; the {design}.{mend}")

    def allowed_gap(self) -> float:
        pressures = [point.pressure for point in self.points]
        return WIDEST_GAP * (max(pressures) - min(pressures)) / (self.wanted - 1)

    def _spread(self) -> Check:
        show, pressures = self.display.pressure, sorted(point.pressure for point in self.points)
        if len(different_pressures(pressures)) < 2:
            message = f"Test at {self.wanted} or more pressures, evenly spread over the design range."
            return self._check("spread", False, message)
        allowed = self.allowed_gap()
        wide = [(a, b) for a, b in pairwise(pressures) if not at_least(allowed, b - a)]
        if not wide:
            widest = max(b - a for a, b in pairwise(pressures))
            return self._check("spread", True, f"The widest gap is {show(widest)}; {show(allowed)} is allowed.")
        gaps = listed(f"{show(a)} to {show(b)}" for a, b in wide)
        middles = listed(show((a + b) / 2) for a, b in wide)
        return self._check(
            "spread",
            False,
            f"Nothing was tested from {gaps}, and the widest gap allowed is {show(allowed)}. Test near {middles}.",
        )
