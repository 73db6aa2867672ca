"""Opening-pressure and leak verdicts, by SY/T 0511.1 or by the rules in makers' manuals."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Literal

from analysis.core.checks import Check, Status, at_least, verdict, within
from analysis.core.display import Display, counted, figures
from analysis.core.errors import key_error
from analysis.core.nozzle import Service
from analysis.core.units import ATMOSPHERE, ICE_POINT, INCH, SCF

RuleName = Literal["sy0511", "trade"]
TEST_AIR = 1e5 / ATMOSPHERE * ICE_POINT / (ICE_POINT + 20)  # Nm³ in a m³ at 20 °C and 0.1 MPa (SY/T 0511.1 8.2)
OPENING_READINGS, LEAK_READINGS = 9, 3
_OPENING_TOLERANCE = 20.0  # Pa under the setting (6.3)
_TRADE = "makers' manuals, after API 2521"
POLICY = "A size between two classes of a leak table takes the stricter limit."


@dataclass(frozen=True)
class Rules:
    """`tolerance` is the lab's own on the opening pressure, as a fraction, for `trade`."""

    name: RuleName
    tolerance: float | None = None

    def __post_init__(self) -> None:
        if self.name == "trade" and not (self.tolerance and 0 < self.tolerance <= 0.5):
            raise key_error(
                "tolerance", "the trade rules need the lab's tolerance on opening pressure, up to 50 %. Give it."
            )
        if self.name == "sy0511" and self.tolerance is not None:
            raise key_error("tolerance", "SY/T 0511.1 sets its own. Leave it out.")

    @property
    def title(self) -> str:
        return f"trade rules, ±{100 * self.tolerance:g} %" if self.tolerance else "SY/T 0511.1"

    @property
    def leak_unit(self) -> tuple[float, str]:
        """The Nm³/h in the unit of this rule set's leak limits, and its symbol."""
        return (TEST_AIR, "m³/h") if self.name == "sy0511" else (SCF, "SCFH")


@dataclass(frozen=True)
class BenchTest:
    """One service of one device. Pressures are magnitudes in Pa, and leaks are in Nm³/h at 75 % of the setting.

    `unit` is the pressure unit that the readings were written in.
    """

    serial: str
    size: str
    diameter: float
    service: Service
    set_pressure: float
    openings: tuple[float, ...]
    leaks: tuple[float, ...]
    unit: str = "Pa"


@dataclass(frozen=True)
class BenchResult:
    test: BenchTest
    rules: Rules
    opening: float | None
    opening_limits: tuple[float, float]
    leak: float | None
    leak_limit: float
    checks: tuple[Check, ...]

    @property
    def verdict(self) -> Status:
        return verdict(check.status for check in self.checks)


def opening_limits(setting: float, rules: Rules) -> tuple[float, float]:
    if rules.tolerance:
        return setting * (1 - rules.tolerance), setting * (1 + rules.tolerance)
    return max(setting - _OPENING_TOLERANCE, 0), setting


def leak_limit(diameter: float, rules: Rules) -> float:
    """A size between two of a table's classes takes the stricter one."""
    if rules.name == "sy0511":
        return TEST_AIR * (0.4 if at_least(diameter, 0.2) else 0.04)
    return SCF * (0.5 if not at_least(diameter, 0.2) else 5 if at_least(16 * INCH, diameter) else 20)


def _too_few(name: str, clause: str, count: int, wanted: int) -> Check:
    return Check(name, "incomplete", clause, f"{counted(count, 'reading')} of {wanted}. Take {wanted - count} more.")


def _mean_beside(readings: Sequence[float], limits: Sequence[float], symbol: str) -> str:
    """Word the mean, with the figures that it takes to tell it from a limit."""
    mean = fmean(readings)
    digits = next((n for n in range(4, 7) if all(figures(mean, n) != figures(limit, n) for limit in limits)), 7)
    return f"The {f'mean of {len(readings)}' if len(readings) > 1 else 'reading'} is {figures(mean, digits)} {symbol}"


def check_opening(name: str, readings: Sequence[float], setting: float, rules: Rules, display: Display) -> Check:
    clause, wanted = ("6.3, 8.5.2", OPENING_READINGS) if rules.name == "sy0511" else (_TRADE, 1)
    if len(readings) < wanted:
        return _too_few(name, clause, len(readings), wanted)
    mean, (low, high), unit = fmean(readings), opening_limits(setting, rules), display.unit("pressure")
    found = _mean_beside(
        list(map(unit.from_si, readings)), (unit.from_si(low), unit.from_si(high)), display.symbol("pressure")
    )
    found += f"; {display.pressure(low)} to {display.pressure(high)} is allowed."
    if not within(mean, low, high):
        return Check(
            name, "fail", clause, f"{found} {'Lighten' if mean > high else 'Add to'} the load, and test again."
        )
    if len(readings) >= 2 * OPENING_READINGS:  # a test and its retest would average into a result that neither had
        return Check(name, "incomplete", clause, f"{found} So many may be two tests. Give a retest in its own file.")
    return Check(name, "pass", clause, found)


def _check_leak(test: BenchTest, rules: Rules) -> Check:
    national, (unit, symbol) = rules.name == "sy0511", rules.leak_unit
    clause, wanted = ("6.6, 8.6", LEAK_READINGS) if national else (_TRADE, 1)
    if len(test.leaks) < wanted:
        return _too_few("leak", clause, len(test.leaks), wanted)
    mean, limit = fmean(test.leaks), leak_limit(test.diameter, rules)
    found = _mean_beside([leak / unit for leak in test.leaks], [limit / unit], symbol)
    found += f", and must be {'under' if national else 'at most'} {figures(limit / unit)} {symbol}."
    if not at_least(mean, limit) if national else at_least(limit, mean):
        return Check("leak", "pass", clause, found)
    return Check("leak", "fail", clause, f"{found} Clean or lap the seat, and test again.")


def judge(test: BenchTest, rules: Rules) -> BenchResult:
    display = Display("metric", test.unit)
    checks = (check_opening("opening", test.openings, test.set_pressure, rules, display), _check_leak(test, rules))
    opening, leak = (fmean(readings) if readings else None for readings in (test.openings, test.leaks))
    return BenchResult(
        test, rules, opening, opening_limits(test.set_pressure, rules), leak, leak_limit(test.diameter, rules), checks
    )
