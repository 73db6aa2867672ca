"""The best-fit curve of K against P2/P1 (4.6.1.2), by our policy of a least-squares polynomial."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from numpy.polynomial import Polynomial

from analysis.core.checks import at_least
from analysis.rating.measured import RatedPoint
from analysis.rating.rules import Rules


def differs(higher: float, lower: float, rules: Rules) -> bool:
    """Return whether two pressures in one unit count as different. Policy: see `Rules.different_pressures`."""
    return not at_least(lower * (1 + rules.different_pressures), higher)


def different_pressures(pressures: Iterable[float], rules: Rules) -> list[float]:
    """Return, going up, each pressure that differs from the last one counted.

    >>> from analysis.rating.rules import CURRENT
    >>> different_pressures([100, 104, 108, 112, 200], CURRENT)
    [100, 108, 200]
    """
    counted: list[float] = []
    for pressure in sorted(pressures):
        if not counted or differs(pressure, counted[-1], rules):
            counted.append(pressure)
    return counted


@dataclass(frozen=True)
class Fit:
    """K = c0 + c1·x + c2·x², with x = 1 − P2/P1. `ratios` and `pressures`, in Pa, are the ends of its points."""

    coefficients: tuple[float, ...]
    ratios: tuple[float, float]
    pressures: tuple[float, float]
    highest_k: float

    def k(self, ratio: float) -> float:
        """Return the curve's K at a ratio P2/P1."""
        return sum(coefficient * (1 - ratio) ** power for power, coefficient in enumerate(self.coefficients))

    def rated_k(self, ratio: float) -> float:
        """Return the K that a rating may use.

        Policy: outside the tested ratios, no more than at the nearest tested one; and never above the
        highest measured K, since a parabola can overshoot between points.
        """
        nearest = min(max(ratio, self.ratios[0]), self.ratios[1])
        return min(self.k(ratio), self.k(nearest), self.highest_k)

    @property
    def equation(self) -> str:
        constant, *others = self.coefficients
        text = f"K = {constant:.6f}"
        for coefficient, variable in zip(others, ("x", "x²"), strict=False):
            sign = "−" if coefficient < 0 else "+"
            text += f" {sign} {abs(coefficient):.6g} {variable}"
        return f"{text}, with x = 1 − P2/P1" if others else text


def fit_curve(points: Sequence[RatedPoint], degree: int, rules: Rules) -> Fit:
    """Fit K against P2/P1 by least squares. Policy: the degree is lowered until the points can contradict the curve."""
    ratios = [rated.point.pressure_ratio for rated in points]
    pressures = [rated.point.pressure for rated in points]
    ks = [rated.k for rated in points]
    places = min(len(different_pressures(pressures, rules)), len(set(ratios)))
    degree = min(degree, len(points) - rules.spare_points, places - 1)
    if degree > 0:  # Polynomial.fit scales the axis, which matters where every ratio is near 1
        fitted = Polynomial.fit([1 - ratio for ratio in ratios], ks, degree).convert()
        coefficients = tuple(float(coefficient) for coefficient in fitted.coef)
    else:
        coefficients = (sum(ks) / len(ks),)
    return Fit(coefficients, (min(ratios), max(ratios)), (min(pressures), max(pressures)), highest_k=max(ks))
