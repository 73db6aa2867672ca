"""The best-fit curve of K against P2/P1 (4.6.1.2), by our policy of a least-squares polynomial."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from numpy.polynomial import Polynomial

from analysis.core.checks import at_least

DIFFERENT = 1.05  # policy: two pressures differ when one is more than 5 % above the other


def differs(higher: float, lower: float) -> bool:
    return not at_least(lower * DIFFERENT, higher)


def different_pressures(pressures: Iterable[float]) -> list[float]:
    """Return, going up, each pressure that is more than 5 % above the last one counted.

    >>> different_pressures([100, 104, 108, 112, 200])
    [100, 108, 200]
    """
    counted: list[float] = []
    for pressure in sorted(pressures):
        if not counted or differs(pressure, counted[-1]):
            counted.append(pressure)
    return counted


@dataclass(frozen=True)
class Fit:
    """K = c0 + c1·x + c2·x², with x = 1 − P2/P1, and the extent of the points behind it."""

    coefficients: tuple[float, ...]
    ratios: tuple[float, float]
    pressures: tuple[float, float]
    highest_k: float

    def k(self, ratio: float) -> float:
        return sum(c * (1 - ratio) ** power for power, c in enumerate(self.coefficients))

    def rated_k(self, ratio: float) -> float:
        """Return the K that a rating may use.

        Policy: outside the tested ratios, no more than at the nearest tested one; and never above the
        highest measured K, since a parabola can overshoot between points.
        """
        nearest = min(max(ratio, self.ratios[0]), self.ratios[1])
        return min(self.k(ratio), self.k(nearest), self.highest_k)

    @property
    def equation(self) -> str:
        first, *rest = self.coefficients
        terms = (f" {'−' if c < 0 else '+'} {abs(c):.6g} {x}" for c, x in zip(rest, ("x", "x²"), strict=False))
        return f"K = {first:.6f}{''.join(terms)}" + (", with x = 1 − P2/P1" if rest else "")


def fit_curve(ratios: Sequence[float], ks: Sequence[float], pressures: Sequence[float], degree: int) -> Fit:
    """Fit K, lowering the degree until the points can contradict the curve."""
    spare = min(len(ks) - 3, len(different_pressures(pressures)) - 1, len(set(ratios)) - 1)
    degree = max(min(degree, spare), 0)
    if degree:  # Polynomial.fit scales the axis, which matters where every ratio is near 1
        fitted = Polynomial.fit([1 - ratio for ratio in ratios], ks, degree).convert()
        coefficients = tuple(float(c) for c in fitted.coef)
    else:
        coefficients = (sum(ks) / len(ks),)
    return Fit(coefficients, (min(ratios), max(ratios)), (min(pressures), max(pressures)), max(ks))
