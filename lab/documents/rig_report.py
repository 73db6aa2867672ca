"""Rig checks, in tables for people."""

from collections.abc import Sequence

from analysis.core.display import listed
from analysis.core.nozzle import SERVICES
from analysis.rig.doubt import doubts
from analysis.rig.reference import POLICIES, Nozzle, RigCheck, drift_warnings, of_rig
from lab.documents.blocks import Block, Heading, Listing, Notes, Paragraph, percent
from lab.results.rig_checks import CheckOutcome, Flagged, RigOverview

POLICY_NOTES = Notes("Policies: ventlab's own, as API 2000 has no such check", POLICIES)
_MOST_SERIALS_NAMED = 200


def checks_listing(checks: Sequence[RigCheck]) -> Listing:
    return Listing.of("Checks", map(_check_row, checks))


def _check_row(check: RigCheck) -> dict[str, str]:
    return {
        "Result": "PASS" if check.passed else "FAIL",
        "Check": str(check.id or ""),
        "Date": check.date,
        "Nozzle": check.nozzle.name,
        **{f"Bias, {service}": percent(check.biases.get(service)) for service in SERVICES},
        "Limit": f"±{100 * check.nozzle.limit:g} %",
        "Worst point": percent(check.worst),
        "Points": str(check.points),
    }


def rig_blocks(overview: RigOverview, rig: str) -> list[Block]:
    checks = of_rig(overview.checks, rig)
    periods = dict.fromkeys(f"Its runs {doubt.period} are in doubt." for doubt in doubts(checks))
    has_passed_since = all(doubt.after for doubt in doubts(checks))
    return [
        Heading(rig, "pass" if has_passed_since else "fail"),
        checks_listing(checks),
        Notes("Warnings", [*periods, *drift_warnings(checks)]),
    ]


def nozzles_listing(nozzles: Sequence[Nozzle]) -> Listing:
    return Listing.of("Reference nozzles", map(_nozzle_row, nozzles))


def _nozzle_row(nozzle: Nozzle) -> dict[str, str]:
    return {
        "Nozzle": nozzle.name,
        **{f"K, {service}": f"{nozzle.k[service]:g}" if service in nozzle.k else "" for service in SERVICES},
        "Uncertainty": f"±{100 * nozzle.uncertainty:g} %",
        "Limit": f"±{100 * nozzle.limit:g} %",
        "Source": nozzle.source,
    }


def flagged_notes(certificates: Sequence[Flagged]) -> Notes:
    sentences = []
    for flagged in certificates:
        plates = f"plates {listed(flagged.serials, _MOST_SERIALS_NAMED)}" if flagged.serials else "no plates"
        sentences.append(f"{flagged.number} ({flagged.model}), with {plates}.")
    return Notes("Flagged certificates: withdraw or uphold each", sentences)


def outcome_blocks(outcome: CheckOutcome) -> list[Block]:
    check = outcome.check
    title = check.rig if outcome.is_new else f"{check.rig}, on record already"
    return [
        Heading(title, "pass" if check.passed else "fail"),
        checks_listing([check]),
        Notes("Models with runs in doubt", outcome.models_in_doubt),
        flagged_notes(outcome.flagged),
        Notes("Warnings", outcome.warnings),
    ]


def overview_blocks(overview: RigOverview) -> list[Block]:
    blocks: list[Block] = [] if overview.checks else [Paragraph("No rig was checked.")]
    for rig in overview.rigs:
        blocks += rig_blocks(overview, rig)
    return [*blocks, nozzles_listing(overview.nozzles), flagged_notes(overview.flagged)]
