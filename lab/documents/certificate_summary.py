"""A certificate's first page: what was shown, and what was not. A person also sees it before issuing."""

from collections.abc import Sequence

from analysis.core.display import Display, counted, figures
from analysis.core.nozzle import AIR
from analysis.core.point import Point
from analysis.rating.family import DECLARATIONS, EDITION, Family
from analysis.rating.result import FamilyRating
from analysis.rating.rules import share
from lab.documents import rating_report
from lab.documents.blocks import Block, Facts, Listing, Paragraph, moment
from lab.documents.range_report import range_blocks
from lab.documents.succession_report import succession_rows
from lab.records.entries import Certificate


def first_page(certificate: Certificate) -> list[Block]:
    result = certificate.result
    software = f"ventlab {certificate.version}, rules {result.rules.name}"
    warnings = "None"
    if result.warnings:
        warnings = f'{counted(len(result.warnings), "warning")}: read "Warnings", directly after this summary'
    rows = [
        *_facts(certificate),
        ("Issued", f"{moment(certificate.issued_at)}, by {certificate.issued_by}, with {software}"),
        *succession_rows(certificate),
        ("Warnings", warnings),
    ]
    return [_claim(result), Facts(rows), *range_blocks(result), *_declarations(result.family)]


def draft_blocks(draft: Certificate) -> list[Block]:
    """Return the first page of a certificate that is not issued yet, with the test's set-up."""
    family = draft.result.family
    rows = [("Manufacturer", family.manufacturer), *_facts(draft), *setup_rows(family), *succession_rows(draft)]
    return [Facts(rows), *range_blocks(draft.result), *_declarations(family)]


def _claim(result: FamilyRating) -> Block:
    how = "calculated" if result.family.method == "manhole" else "rated from tests"
    return Paragraph(
        f"The capacities in this certificate were {how} by {EDITION}, {result.family.clause}. They are for air, at the "
        "tank connection, and hold only inside the rated ranges below. This is not a National Board certification."
    )


def _facts(certificate: Certificate) -> list[tuple[str, str]]:
    result = certificate.result
    family, test = result.family, result.family.test
    rows = [
        ("Kind", family.kind),
        ("Method", rating_report.method_line(result)),
        ("Margin", _margin(result)),
        ("Laboratory", f"{test['laboratory']}, {test['address']}"),
        ("Supervisor", test["supervisor"]),
    ]
    if family.method == "manhole":
        return rows
    points = [rated.point for rating in result.ratings for rated in rating.points if rated.used]
    rows += [("Witness", test.get("witness", "None is named")), ("Tested", _tested(certificate, points))]
    if family.gas != AIR:
        rows.append(("Test gas", _gas(family, points, result.display)))
    if any(point.water_fraction for point in points):
        rows.append(("Humidity", _humidity(points)))
    return rows


def setup_rows(family: Family) -> list[tuple[str, str]]:
    """Return how the devices were mounted and piped (4.6.1.1). A calculation has no such facts."""
    if family.method == "manhole":
        return []
    names = {"mounting": "Mounting", "inlet_piping": "Inlet piping", "outlet_piping": "Outlet piping"}
    return [(name, family.test[key]) for key, name in names.items()]


def _margin(result: FamilyRating) -> str:
    family, rules = result.family, result.rules
    maker = f"{share(family.margin)} is taken off every capacity" if family.margin else "None"
    if family.method == "flow-curve":
        return f"{maker}. The method itself takes nothing off"
    by_method = f"the method's {share(1 - rules.derating)}"
    if family.method == "manhole":
        by_method = f"the method's K of {rules.manhole_k}"
    return f"{maker}, on top of {by_method}" if family.margin else f"None beyond {by_method}"


def _tested(certificate: Certificate, points: Sequence[Point]) -> str:
    devices = {point.device for point in points}
    text = f"{counted(len(points), 'point')} of {counted(len(devices), 'device')}"
    dates = sorted({point.date for point in points if point.date})
    if dates:
        text += f", {_from_to(dates[0], dates[-1])}"
    left_out = len(certificate.points) - len(points)
    return f"{text}; {left_out:,} more left out" if left_out else text


def _from_to(first: str, last: str) -> str:
    return first if first == last else f"{first} to {last}"


def _gas(family: Family, points: Sequence[Point], display: Display) -> str:
    """4.6.1.1 asks for another gas's name, its temperature, and its specific gravity at standard conditions."""
    gas = family.gas
    temperatures = [display.value(point.temperature, "temperature") for point in points]
    temperature = _from_to(f"{min(temperatures):.1f}", f"{max(temperatures):.1f}")
    return (
        f"{gas.name} at {temperature} {display.symbol('temperature')}, of specific gravity "
        f"{gas.molar_mass / AIR.molar_mass:.3f} (air = 1). M = {gas.molar_mass:g}, k = {gas.heat_capacity_ratio:g}, "
        f"Z = {gas.compressibility:g}"
    )


def _humidity(points: Sequence[Point]) -> str:
    percents = [100 * (point.humidity or 0) for point in points if point.water_fraction]
    text = f"Corrected for a relative humidity of {_from_to(figures(min(percents), 2), figures(max(percents), 2))} %"
    if len(percents) == len(points):
        return text
    return f"{text} at {counted(len(percents), 'point')}; the others are taken as dry"


def _declarations(family: Family) -> list[Block]:
    if family.method == "manhole":
        return []
    rows = [
        ["declared" if family.declared.get(key) else "NOT declared", clause, words]
        for key, (clause, words) in DECLARATIONS.items()
    ]
    return [Listing("What only the laboratory can declare", ["Status", "Clause", "Requirement"], rows)]
