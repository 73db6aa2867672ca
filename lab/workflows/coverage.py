"""What rig checks say about a stored model: its runs in doubt, the sizes that they cover, and the rig's bias."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from analysis.core.display import Display, listed
from analysis.core.nozzle import Service
from analysis.core.point import Point
from analysis.rating.margin import margin_warnings, used_points
from analysis.rating.result import FamilyRating
from analysis.rig.coverage import Coverage, covered_flows, flows_to_check
from analysis.rig.dates import credible_date
from analysis.rig.doubt import Doubt
from analysis.rig.reference import VOUCHING_DAYS, RigCheck, RigFlow
from lab.records.entries import StoredRun, run_numbers
from lab.records.store import now


def with_coverage(result: FamilyRating, checks: Sequence[RigCheck]) -> FamilyRating:
    """Return a rating whose margins have the rig's known bias, and say whether passed checks cover them."""
    coverage, by_size = Coverage(checks), _measured(result)
    margins = []
    for margin in result.margins:
        measured = by_size[margin.service, margin.size]
        margins.append(replace(margin, rig_bias=coverage.bias(measured), covered=coverage.covers(measured)))
    outdated = margin_warnings(result.margins)
    warnings = [warning for warning in result.warnings if warning not in outdated]
    return replace(result, margins=tuple(margins), warnings=(*warnings, *margin_warnings(margins)))


def _measured(result: FamilyRating) -> dict[tuple[Service, str], list[RigFlow]]:
    return {key: [RigFlow.of(rated.point) for rated in used] for key, used in used_points(result.ratings).items()}


def coverage_obstacles(result: FamilyRating, checks: Sequence[RigCheck]) -> list[str]:
    """Return a sentence for each size and service that is not covered, if the family requires rig checks."""
    if not result.family.require_rig_checks:
        return []
    coverage, obstacles = Coverage(checks), []
    for (service, size), measured in _measured(result).items():
        lacking = [one for one in measured if not coverage.vouching(one)]
        if lacking:
            remedies = " ".join(_remedies(lacking, result.display))
            obstacles.append(f"The family requires rig checks, and none covers all of {size} on {service}. {remedies}")
    return obstacles


def _remedies(lacking: Sequence[RigFlow], display: Display) -> list[str]:
    placed = [one for one in lacking if one.rig and one.date]
    remedies = []
    for rig in dict.fromkeys(one.rig for one in placed):
        on_rig = [one for one in placed if one.rig == rig]
        days = listed(sorted({one.date or "" for one in on_rig}), most=3)
        remedies.append(
            f"Check {rig} at {flows_to_check(on_rig, display)}, within {VOUCHING_DAYS} days of {days} and with no "
            "failed check between, or test again."
        )
    if len(placed) < len(lacking):
        remedies.append("No check covers a run that names no rig or no date: correct the run, and give it these.")
    return remedies


def coverage_statements(result: FamilyRating, checks: Sequence[RigCheck]) -> list[str]:
    """Return, for a certificate, a sentence on each check that covers some of its points."""
    coverage, display = Coverage(checks), result.display
    every_point = [one for measured in _measured(result).values() for one in measured]
    vouching = {check.id: check for one in every_point for check in coverage.vouching(one)}
    sentences = []
    for _, check in sorted(vouching.items()):
        unit = display.symbol("gas flow")
        ranges = listed(f"{covered_flows(check, service, display)} {unit} on {service}" for service in check.ranges)
        sentences.append(f"{check.rig}'s {check.summary}, on {check.nozzle.name}, covers {ranges}.")
    return sentences


def stored_on(run: StoredRun) -> str:
    return (run.imported_at or now())[:10]  # a run that is being stored has no audit entry yet


def points_in_doubt(doubt: Doubt, run: StoredRun, points: Sequence[Point]) -> list[RigFlow]:
    measured = [RigFlow.of(point) for point in points if point.counts]
    return [one for one in measured if doubt.covers(one, stored_on(run))]


def in_doubt_at_any_flow(doubt: Doubt, run: StoredRun, points: Sequence[Point]) -> bool:
    """Return whether a run is in doubt for its date alone."""
    period = doubt.shortest_period
    return any(doubt.is_of(point.rig) and period.holds(point.date, stored_on(run)) for point in points if point.counts)


def doubt_sentence(
    doubt: Doubt, runs: Sequence[StoredRun], points_by_run: Mapping[int, Sequence[Point]], display: Display
) -> str | None:
    """Return which of the runs a failed check keeps from a certificate, and what to do, or None if it keeps none."""
    by_run = {run.id: points_in_doubt(doubt, run, points_by_run[run.id]) for run in runs}
    measured = [one for of_run in by_run.values() for one in of_run]
    if not measured:
        return None
    names = run_numbers([run_id for run_id, of_run in by_run.items() if of_run]).capitalize()
    period = doubt.period_at([(one.service, one.flow) for one in measured])
    sentences = [
        f"{names} cannot be certified: {doubt.failed.rig}'s {doubt.failed.summary} puts its runs at these flows in "
        f"doubt, {period}."
    ]
    not_cleared = doubt.not_cleared(measured)
    if not_cleared:
        also = ""
        if doubt.shortest_period.after is None:
            others = set(doubt.failed.failed_services) - {one.service for one in not_cleared}
            also = "".join(f" and one on {service}" for service in others)
        sentences.append(f"Repair the rig, and pass a check that tries {flows_to_check(not_cleared, display)}{also}.")
        sentences.append("Then reject these runs and test again.")
    else:
        sentences.append("The rig has passed since: reject these runs and test again.")
    if not all(one.rig and one.date for one in measured):
        sentences.append("A run that names no rig or no date is in doubt too.")
    if any(one.date != credible_date(one.date, stored_on(run)) for run in runs for one in by_run[run.id]):
        sentences.append("A date in the future counts as no date.")
    return " ".join(sentences)
