"""Opening-pressure and leak verdicts: by SY/T 0511.1, by the trade rules in makers' manuals, or by a lab's own."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean
from typing import Literal

from analysis.core.air import TEST_AIR_NM3_PER_M3
from analysis.core.checks import Check, Status, at_least, verdict, within
from analysis.core.display import Display, counted, figures
from analysis.core.errors import key_error
from analysis.core.nozzle import Service
from analysis.core.units import INCH, SCF
from analysis.production.inspections import check_lift, check_movement, check_remarks, check_weight

RuleName = Literal["sy0511", "trade", "hold"]

_TRADE_SOURCE = "makers' manuals, after API 2521"
_OWN_SOURCE = "the lab's own limit"
_AFTER_SCATTER = "Test again, and store the retest by itself."
USUAL_LEAK_AT = 0.75  # of the setting, in SY/T 0511.1 6.6 and in the trade
_LOWEST_LEAK_AT = 0.5  # Policy: a lower one is taken for a typing mistake
_HOLD_S = 60
_SAME_SETTING = 1e-3  # settings within this fraction are one setting, typed in two units
_OPENING_READINGS = 9  # SY/T 0511.1 8.5.2
_LEAK_READINGS = 3  # SY/T 0511.1 8.6
_OPENING_TOLERANCE_PA = 20.0  # under the setting, and nothing over it (SY/T 0511.1 6.3)
_WIDEST_TOLERANCE = 0.5  # Policy: a wider tolerance is taken for a typing mistake
# Policy: a wider one may be 50 typed for 5. It judges a test, but does not widen what agrees with a plate.
WIDEST_USUAL_TOLERANCE = 0.15
# Policy: so many readings may be a test and its retest, whose mean is a result that neither of them had.
_READINGS_OF_TWO_TESTS = 2 * _OPENING_READINGS
_MEDIUM_SIZES_FROM_M = 0.2  # DN200 or 8 in, where both leak tables step up
_MEDIUM_SIZES_TO_M = 16 * INCH  # above this, the trade's table steps up again
_USUAL_FIGURES, _MOST_FIGURES = 4, 7  # of a mean in a message


@dataclass(frozen=True)
class Rules:
    """The rules to judge by. `trade` and `hold` need the lab's `tolerance` on the opening pressure, as a fraction.

    With either, a lab may state its own limits: `own_leak_limit` in Nm³/h, and `leak_at`, the fraction of the setting
    at which the seat is tested.
    """

    name: RuleName
    tolerance: float | None = None
    own_leak_limit: float | None = None
    leak_at: float = USUAL_LEAK_AT

    def __post_init__(self) -> None:
        if self.name == "sy0511":
            if self.tolerance is not None:
                raise key_error("tolerance", "SY/T 0511.1 sets its own tolerance. Leave this out.", kind="conflict")
            if self.has_own_limits:
                key = "leak at" if self.own_leak_limit is None else "leak limit"
                raise key_error(key, "SY/T 0511.1 sets its own limits. Leave this out.", kind="conflict")
        elif self.tolerance is None or not 0 < self.tolerance <= _WIDEST_TOLERANCE:
            raise key_error(
                "tolerance",
                "the trade rules need the lab's tolerance on opening pressure. Give one above 0 and up to "
                f"{100 * _WIDEST_TOLERANCE:g} %.",
                kind="missing" if self.tolerance is None else "impossible",
            )
        if self.own_leak_limit is not None and self.own_leak_limit <= 0:
            raise key_error("leak limit", "give a flow above zero.", kind="impossible")
        if not _LOWEST_LEAK_AT <= self.leak_at < 1:
            cause = f"give from {100 * _LOWEST_LEAK_AT:g} % to under 100 % of the setting."
            raise key_error("leak at", cause, kind="impossible")

    @property
    def has_own_limits(self) -> bool:
        return self.own_leak_limit is not None or self.leak_at != USUAL_LEAK_AT

    @property
    def has_wide_tolerance(self) -> bool:
        return not at_least(WIDEST_USUAL_TOLERANCE, self.tolerance or 0)

    @property
    def for_marking(self) -> "Rules":
        """These rules, with no more than the widest usual tolerance."""
        return replace(self, tolerance=WIDEST_USUAL_TOLERANCE) if self.has_wide_tolerance else self

    @property
    def title(self) -> str:
        if not self.tolerance:
            return "SY/T 0511.1"
        parts = ["the lab's own limits" if self.has_own_limits else "trade rules", f"±{100 * self.tolerance:g} %"]
        if self.name == "hold":
            parts.append("hold test")
        if self.has_own_limits:
            limit = f"{figures(self.own_leak_limit / SCF)} SCFH" if self.own_leak_limit else "the trade's leak limit"
            parts.append(f"{limit} at {100 * self.leak_at:g} % of the setting")
        return ", ".join(parts)

    @property
    def leak_unit(self) -> tuple[float, str]:
        """The unit of these rules' leak limits: its size in Nm³/h, and its symbol."""
        return (TEST_AIR_NM3_PER_M3, "m³/h") if self.name == "sy0511" else (SCF, "SCFH")

    def opening_limits(self, setting_pa: float) -> tuple[float, float]:
        """Return the lowest and the highest mean opening pressure that pass, in Pa.

        SY/T 0511.1 6.3 allows 20 Pa under the setting, and nothing over. The trade allows setting × (1 ± tolerance).

        >>> Rules("sy0511").opening_limits(980), Rules("trade", 0.05).opening_limits(1000)
        ((960.0, 980), (950.0, 1050.0))
        """
        if self.tolerance:
            return setting_pa * (1 - self.tolerance), setting_pa * (1 + self.tolerance)
        return max(setting_pa - _OPENING_TOLERANCE_PA, 0), setting_pa

    def leak_limit(self, diameter_m: float) -> float:
        """Return the limit on the leak in Nm³/h, which is also the flow of a hold test.

        SY/T 0511.1 6.6, Table 5: 0.04 m³/h up to DN150, and 0.4 m³/h from DN200.
        The trade, after API 2521: 0.5 SCFH up to 6 in, 5 SCFH from 8 to 16 in, and 20 SCFH above.
        Policy: a size between 6 and 8 in takes the stricter limit.
        """
        if self.own_leak_limit is not None:
            return self.own_leak_limit
        is_small = not at_least(diameter_m, _MEDIUM_SIZES_FROM_M)
        if self.name == "sy0511":
            return TEST_AIR_NM3_PER_M3 * (0.04 if is_small else 0.4)
        if is_small:
            return SCF * 0.5
        if at_least(_MEDIUM_SIZES_TO_M, diameter_m):
            return SCF * 5
        return SCF * 20

    def leak_passes(self, leak: float, limit: float) -> bool:
        """Return whether a leak passes: it must be under the limit by SY/T 0511.1 6.6, and may reach the trade's."""
        if self.name == "sy0511":
            return not at_least(leak, limit)
        return at_least(limit, leak)


@dataclass(frozen=True)
class BenchTest:
    """One service of one device. Pressures are magnitudes in Pa, and leaks are in Nm³/h.

    `diameter` is nominal, in m. `unit` is the pressure unit that the readings were written in. `date` is ISO.
    `holds` are the lowest pressures of a hold test. `pallet_mass` is in kg, and `seat_diameter` and `lift` in m.
    `bad_remarks`, such as "scrap", are no readings: the record keeps them in the check that they give.
    """

    serial: str
    size: str
    diameter: float
    service: Service
    set_pressure: float
    openings: tuple[float, ...]
    leaks: tuple[float, ...]
    unit: str = "Pa"
    maker: str | None = None
    model: str | None = None
    date: str | None = None
    operator: str | None = None
    gauge: str | None = None
    holds: tuple[float, ...] = ()
    hold_seconds: float | None = None
    pallet_mass: float | None = None
    seat_diameter: float | None = None
    lift: float | None = None
    moves_freely: bool | None = None
    bad_remarks: tuple[str, ...] = field(default=(), compare=False)

    def has_setting(self, setting_pa: float) -> bool:
        return abs(setting_pa / self.set_pressure - 1) <= _SAME_SETTING


@dataclass(frozen=True)
class BenchResult:
    """`opening` in Pa and `leak` in Nm³/h are the means of the readings, or None where there are none."""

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


def judge(test: BenchTest, rules: Rules) -> BenchResult:
    """Judge the mean opening pressure and the mean leak against the limits of `rules`, and any inspections.

    Source: SY/T 0511.1 6.3, 6.6, 8.5.2 and 8.6, or makers' manuals after API 2521. Too few readings are incomplete.
    Only SY/T 0511.1 prescribes a mean. Policy: under the other rules, each reading must be within its limits too.
    """
    display = Display("metric", test.unit)
    checks = [check_opening("opening", test.openings, test.set_pressure, rules, display)]
    # A reading that shows a leak counts, whichever way the rules test the seat.
    if rules.name != "hold" or test.leaks:
        checks.append(_check_leak(test, rules))
    if rules.name == "hold" or test.holds:
        checks.append(_check_hold(test, rules, display))
    if test.lift is not None:
        checks.append(check_lift(test.lift, test.diameter))
    if test.moves_freely is not None:
        checks.append(check_movement(test.moves_freely))
    if test.pallet_mass and test.seat_diameter:
        checks.append(check_weight(test.pallet_mass, test.seat_diameter, test.set_pressure, display))
    if test.bad_remarks:
        checks.append(check_remarks(test.bad_remarks))
    return BenchResult(
        test=test,
        rules=rules,
        opening=fmean(test.openings) if test.openings else None,
        opening_limits=rules.opening_limits(test.set_pressure),
        leak=fmean(test.leaks) if test.leaks else None,
        leak_limit=rules.leak_limit(test.diameter),
        checks=tuple(checks),
    )


def check_opening(
    check_id: str, readings_pa: Sequence[float], setting_pa: float, rules: Rules, display: Display
) -> Check:
    """Check that the mean of the readings is within `Rules.opening_limits`.

    SY/T 0511.1 8.5.2 needs nine readings, and the trade needs one. Policy: eighteen or more do not pass.
    """
    if rules.name == "sy0511":
        clause, needed = "6.3, 8.5.2", _OPENING_READINGS
    else:
        clause, needed = _TRADE_SOURCE, 1
    if len(readings_pa) < needed:
        return _too_few(check_id, clause, len(readings_pa), needed)

    mean = fmean(readings_pa)
    low, high = rules.opening_limits(setting_pa)
    unit = display.unit("pressure")
    measured = _describe_mean(
        [unit.from_si(reading) for reading in readings_pa],
        limits=(unit.from_si(low), unit.from_si(high)),
        symbol=display.symbol("pressure"),
    )
    finding = f"{measured}; {display.pressure(low)} to {display.pressure(high)} is allowed."
    if not within(mean, low, high):
        remedy = "Lighten the load" if mean > high else "Add to the load"
        return Check(check_id, "fail", clause, f"{finding} {remedy}, and test again.")
    outside = [reading for reading in readings_pa if not within(reading, low, high)]
    if outside and rules.name != "sy0511":
        worst = max(outside, key=lambda reading: abs(reading - setting_pa))
        scatter = f"Each reading must be within that, and one is {display.pressure(worst)}. {_AFTER_SCATTER}"
        return Check(check_id, "fail", clause, f"{finding} {scatter}")
    if len(readings_pa) >= _READINGS_OF_TWO_TESTS:
        remedy = "So many may be two tests. Give a retest in its own file."
        return Check(check_id, "incomplete", clause, f"{finding} {remedy}")
    return Check(check_id, "pass", clause, finding)


def _check_leak(test: BenchTest, rules: Rules) -> Check:
    if rules.name == "sy0511":
        clause, needed, relation = "6.6, 8.6", _LEAK_READINGS, "under"
    else:
        clause, needed, relation = _OWN_SOURCE if rules.has_own_limits else _TRADE_SOURCE, 1, "at most"
    if len(test.leaks) < needed:
        return _too_few("leak", clause, len(test.leaks), needed)

    limit = rules.leak_limit(test.diameter)
    unit_nm3h, symbol = rules.leak_unit
    measured = _describe_mean([leak / unit_nm3h for leak in test.leaks], [limit / unit_nm3h], symbol)
    finding = f"{measured}, and must be {relation} {figures(limit / unit_nm3h)} {symbol}."
    if not rules.leak_passes(fmean(test.leaks), limit):
        return Check("leak", "fail", clause, f"{finding} Clean or lap the seat, and test again.")
    if rules.name != "sy0511" and not rules.leak_passes(max(test.leaks), limit):
        scatter = f"So must each reading, and one is {figures(max(test.leaks) / unit_nm3h)} {symbol}. {_AFTER_SCATTER}"
        return Check("leak", "fail", clause, f"{finding} {scatter}")
    return Check("leak", "pass", clause, finding)


def _check_hold(test: BenchTest, rules: Rules, display: Display) -> Check:
    """With the leak limit's flow let in, the pressure must stay at 75 % of the setting or more for a minute."""
    clause = _OWN_SOURCE if rules.has_own_limits else _TRADE_SOURCE
    if not test.holds:
        return _too_few("hold", clause, 0, 1)
    lowest, least = min(test.holds), rules.leak_at * test.set_pressure
    unit_nm3h, symbol = rules.leak_unit
    duration = f" for {figures(test.hold_seconds)} s" if test.hold_seconds else ""
    finding = (
        f"At {figures(rules.leak_limit(test.diameter) / unit_nm3h)} {symbol} it held {display.pressure(lowest)}"
        f"{duration}, and must hold {display.pressure(least)} for {_HOLD_S} s."
    )
    if not at_least(lowest, least):
        return Check("hold", "fail", clause, f"{finding} Clean or lap the seat, and test again.")
    if not at_least(test.hold_seconds or 0, _HOLD_S):
        return Check("hold", "incomplete", clause, f"{finding} Hold it for a minute, and give the hold time.")
    return Check("hold", "pass", clause, finding)


def _too_few(check_id: str, clause: str, count: int, needed: int) -> Check:
    message = f"{counted(count, 'reading')} of {needed}. Take {needed - count} more."
    return Check(check_id, "incomplete", clause, message)


def _describe_mean(readings: Sequence[float], limits: Sequence[float], symbol: str) -> str:
    """State the mean, with enough figures to tell it apart from each limit."""
    mean = fmean(readings)
    digits = _USUAL_FIGURES
    while digits < _MOST_FIGURES and any(figures(mean, digits) == figures(limit, digits) for limit in limits):
        digits += 1
    subject = f"mean of {len(readings)}" if len(readings) > 1 else "reading"
    return f"The {subject} is {figures(mean, digits)} {symbol}"
