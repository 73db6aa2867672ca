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
from analysis.rating.rules import Rules, share

_MOST_ASSIGNMENTS = 512  # ways of counting serial numbers that stand in several sizes; it bounds the search


def different_devices(points: Sequence[Point], wanted: int, rules: Rules) -> list[Point]:
    """Return the most points, up to `wanted`, that differ in both serial number and pressure (4.6.1.2)."""

    def extend(chosen: list[Point], rest: list[Point]) -> list[Point]:
        best = chosen
        tried: set[str] = set()
        # A device's lowest point leaves the most room, and among any `wanted` devices one is free.
        for point in rest:
            if len(best) == wanted or len(tried) == wanted:
                break
            if point.device in tried:
                continue
            tried.add(point.device)
            above = [
                other
                for other in rest
                if other.device != point.device and differs(other.pressure, point.pressure, rules)
            ]
            best = max(best, extend([*chosen, point], above), key=len)
        return best

    return extend([], sorted(points, key=lambda point: point.pressure))


@dataclass(frozen=True)
class Matrix:
    """The full-lift points of one curve, against what its method asks for. Pressures are in Pa."""

    family: Family
    rules: Rules
    service: Service
    sizes: Sequence[Size]
    points: Sequence[Point]
    display: Display

    @property
    def design(self) -> Design:
        return self.family.designs[self.service]

    @property
    def devices_wanted(self) -> int:
        """In each size."""
        return self.rules.family_devices if self.family.method == "family" else self.rules.individual_devices

    @property
    def sizes_wanted(self) -> int:
        return self.rules.family_sizes if self.family.method == "family" else 1

    @property
    def pressures(self) -> list[float]:
        return sorted(point.pressure for point in self.points)

    def checks(self) -> list[Check]:
        """Return the four checks. Each passes or is incomplete, since more testing can always settle it."""
        return [self._check_devices(), self._check_lift(), self._check_range(), self._check_spread()]

    def _passed(self, name: str, message: str) -> Check:
        return Check(name, "pass", self.family.clause, message)

    def _incomplete(self, name: str, message: str) -> Check:
        return Check(name, "incomplete", self.family.clause, message)

    def counted_devices(self) -> dict[str, list[Point]]:
        """Return each size's points that count. A serial number seen in two sizes counts for one of them."""
        sizes_of: dict[str, set[str]] = defaultdict(set)
        for point in self.points:
            sizes_of[point.device].add(point.size or "")
        shared = {device: sorted(sizes) for device, sizes in sorted(sizes_of.items()) if len(sizes) > 1}
        counts = []
        for assignment in islice(product(*shared.values()), _MOST_ASSIGNMENTS):
            assigned_size = dict(zip(shared, assignment, strict=True))
            counts.append({size.name: self._devices_in(size, assigned_size) for size in self.sizes})
        return max(counts, key=lambda by_size: sorted(map(len, by_size.values()), reverse=True))

    def _devices_in(self, size: Size, assigned_size: dict[str, str]) -> list[Point]:
        points = [point for point in self.points if point.size == size.name]
        points = [point for point in points if assigned_size.get(point.device, size.name) == size.name]
        return different_devices(points, self.devices_wanted, self.rules)

    def _check_devices(self) -> Check:
        by_size, wanted = self.counted_devices(), self.devices_wanted
        complete = [name for name, points in by_size.items() if len(points) == wanted]
        if len(complete) >= self.sizes_wanted:
            return self._passed("devices", f"{wanted} devices at different pressures in {listed(complete)}.")
        scope = f"each of {self.sizes_wanted} sizes" if self.sizes_wanted > 1 else "the size"
        sentences = [f"The method needs {wanted} serial numbers at different pressures in {scope}."]
        short = sorted((name for name in by_size if name not in complete), key=lambda name: -len(by_size[name]))
        for name in short[: self.sizes_wanted - len(complete)]:
            step = f"{name} counts {len(by_size[name])}: test {wanted - len(by_size[name])} more"
            if by_size[name]:
                taken = listed(self.display.pressure(point.pressure) for point in by_size[name])
                step += f", more than {share(self.rules.different_pressures)} away from {taken}"
            sentences.append(f"{step}.")
        if len(by_size) < self.sizes_wanted:
            sentences.append(f'The family has {counted(len(by_size), "size")}: add sizes, or use method "individual".')
        return self._incomplete("devices", " ".join(sentences))

    def unproven_lifts(self) -> list[Point]:
        """Return the point nearest to full lift of each tested size in which none is near enough."""
        if self.family.kind == "open":
            return []
        unproven = []
        for size in self.sizes:
            points = [point for point in self.points if point.size == size.name and point.set_pressure]
            if points and not any(map(self._proves_lift, points)):
                unproven.append(min(points, key=self._over_full_lift))
        return unproven

    def _proves_lift(self, point: Point) -> bool:
        """A closing vent is still open where an opening one is not yet, so its points prove nothing."""
        return point.sweep != "closing" and at_least(1 + self.rules.lift_proof, self._over_full_lift(point))

    def _distance_from_full_lift(self, point: Point) -> str:
        if point.sweep == "closing":
            return "taken while closing"
        return f"{100 * (self._over_full_lift(point) - 1):.1f} % above"

    def _over_full_lift(self, point: Point) -> float:
        assert point.set_pressure
        return point.pressure / self.design.full_lift(point.set_pressure)

    def _check_lift(self) -> Check:
        if self.family.kind == "open":
            return self._passed("lift", "An open vent is always at full lift.")
        declared = f"{share(self.design.overpressure)} overpressure"
        if not self.points:
            return self._incomplete("lift", f"No point is at full lift. Test at {declared}.")
        unproven = self.unproven_lifts()
        if not unproven:
            return self._passed("lift", f"Each tested size has a point that proves full lift at {declared}.")
        sizes = listed(point.size or "" for point in unproven)
        nearest = listed(
            f"{point.describe(self.display)}, {self._distance_from_full_lift(point)}" for point in unproven
        )
        return self._incomplete(
            "lift",
            f"Full lift at {declared} is unproven in {sizes}. The nearest points are {nearest}. "
            f"Test one device of each such size within {share(self.rules.lift_proof)} above its full-lift pressure, "
            "on the way up, or declare the overpressure that was tested.",
        )

    def missing_ends(self) -> list[float]:
        """Return the ends of the design range that no point reaches."""
        low, high, reach = self.design.low, self.design.high, self.rules.range_reach
        missing = []
        if not any(at_least(low * (1 + reach), pressure) for pressure in self.pressures):
            missing.append(low)
        if not any(at_least(pressure, high * (1 - reach)) for pressure in self.pressures):
            missing.append(high)
        return missing

    def _check_range(self) -> Check:
        show, pressures = self.display.pressure, self.pressures
        tested = f"Points run from {show(pressures[0])} to {show(pressures[-1])}" if pressures else "No points"
        message = f"{tested}; the design range is {show(self.design.low)} to {show(self.design.high)}."
        missing = self.missing_ends()
        if not missing:
            return self._passed("range", message)
        return self._incomplete("range", f"{message} Test at {listed(map(show, missing))}, or narrow the design range.")

    def _allowed_gap(self) -> float:
        return self.rules.widest_gap * (self.pressures[-1] - self.pressures[0]) / (self.devices_wanted - 1)

    def wide_gaps(self) -> list[tuple[float, float]]:
        """Return the ends of each gap between test pressures that is wider than the rules allow."""
        allowed = self._allowed_gap()
        return [(low, high) for low, high in pairwise(self.pressures) if not at_least(allowed, high - low)]

    def _check_spread(self) -> Check:
        if len(different_pressures(self.pressures, self.rules)) < 2:
            message = f"Test at {self.devices_wanted} or more pressures, evenly spread over the design range."
            return self._incomplete("spread", message)
        show, wide = self.display.pressure, self.wide_gaps()
        allowed = show(self._allowed_gap())
        if not wide:
            widest = max(high - low for low, high in pairwise(self.pressures))
            return self._passed("spread", f"The widest gap is {show(widest)}; {allowed} is allowed.")
        gaps = listed(f"{show(low)} to {show(high)}" for low, high in wide)
        middles = listed(show((low + high) / 2) for low, high in wide)
        return self._incomplete(
            "spread", f"Nothing was tested from {gaps}, and the widest gap allowed is {allowed}. Test near {middles}."
        )
