"""A certificate's PDF: what 4.6.1.6 asks for, and all that a reader needs to check it with a calculator."""

from analysis.core.display import figures, typeset
from analysis.core.nozzle import AIR, Service
from analysis.rating.coefficient import CoefficientRating
from analysis.rating.family import EDITION
from analysis.rating.rating import Rating
from analysis.rating.result import FamilyRating
from analysis.rating.rules import share
from lab.documents import rating_charts, rating_report
from lab.documents.blocks import Block, Checks, Facts, Figure, Heading, Listing, Notes, Paragraph, moment
from lab.documents.hand_check import hand_check
from lab.documents.pdf import report_pdf
from lab.documents.trace_report import evidence_blocks
from lab.readers.tables.names import label
from lab.records.entries import Certificate


def certificate_pdf(certificate: Certificate) -> bytes:
    result = certificate.result
    blocks = [_claim(result), _facts(certificate), _sizes(result), hand_check(result)]
    for rating in result.ratings:
        blocks += _rating_blocks(result, rating)
    blocks += [
        Heading("The record"),
        *evidence_blocks(certificate),
        Notes("Checks of the rig against a reference nozzle", certificate.rig_checks),
        Listing.of("Instruments", certificate.instruments),
        *rating_report.budget_blocks(result),
        Notes(rating_report.POLICIES, certificate.policies),
        Notes("Warnings", result.warnings),
    ]
    footer = (
        f"Certificate {certificate.number}. To know whether it is still current, ask the laboratory that issued it."
    )
    title = f"Flow capacity certificate {certificate.number}"
    return report_pdf(title, f"{result.family.manufacturer} {result.family.model}", footer, blocks)


def _claim(result: FamilyRating) -> Block:
    how = "calculated" if result.family.method == "manhole" else "established by test"
    return Paragraph(
        f"The capacities below were {how} by {EDITION}, {result.family.clause}, and every check passed. They are for "
        "air, at the tank connection, and hold only inside the ranges given. This is not a National Board "
        "certification."
    )


def _facts(certificate: Certificate) -> Block:
    result = certificate.result
    family, gas = result.family, result.family.gas
    rows = [("Kind", family.kind), ("Method", rating_report.method_line(result))]
    rows += [(f"Design, {service}", _design(certificate, service)) for service in family.designs]
    if gas != AIR:
        properties = f"M = {gas.molar_mass:g}, k = {gas.heat_capacity_ratio:g}, Z = {gas.compressibility:g}"
        rows.append(("Test gas", f"{gas.name}: {properties}"))
    rows += [(label(key).capitalize(), text) for key, text in family.test.items()]
    dates = sorted({point.date for point in certificate.points if point.date})
    if dates:
        rows.append(("Tested", dates[0] if len(dates) == 1 else f"{dates[0]} to {dates[-1]}"))
    software = f"ventlab {certificate.version}, rules {result.rules.name}"
    rows.append(("Issued", f"{moment(certificate.issued_at)}, by {certificate.issued_by}, with {software}"))
    if certificate.supersedes:
        rows.append(("Supersedes", certificate.supersedes))
    return Facts(rows)


def _design(certificate: Certificate, service: Service) -> str:
    family, show = certificate.result.family, certificate.result.display.pressure
    design = family.designs[service]
    text = f"{'Settings' if family.method == 'flow-curve' else 'Flowing'}: {show(design.low)} to {show(design.high)}."
    if family.kind == "open":
        return text
    closes = any(point.closing_pressure for point in certificate.points if point.service == service)
    return (
        f"{text} Full lift at {share(design.overpressure)} above the setting. "
        f"Closing {service}: {'see the points' if closes else 'not measured'}."
    )


def _sizes(result: FamilyRating) -> Block:
    unit, rows = result.display.flow_area_unit, []
    for size in result.family.sizes:
        row = {"Size": size.name, "Inlet": size.inlet_name}
        for service, area in size.areas.items():
            row[f"{service.capitalize()} [{typeset(unit.symbol)}]"] = figures(unit.from_si(area), 6)
        rows.append(row)
    return Listing.of("Sizes, and their minimum flow areas", rows)


def _rating_blocks(result: FamilyRating, rating: Rating) -> list[Block]:
    blocks: list[Block] = [Heading(rating.title, rating.verdict), Checks(rating.checks)]
    if isinstance(rating, CoefficientRating):
        blocks.append(Figure(rating_charts.figure_1(result, rating)))
    stretches = (
        {"Point": str(rated.point.id), "File": rated.point.file, **rating_report.stretch_columns(rated.point)}
        for rated in rating.points
        if rated.point.stretch
    )
    blocks += [
        rating_report.rated_points(rating, result.display, notes=False),
        Listing.of("Steady stretches, from each log's first row", stretches),
        Notes("Points left out or corrected", rating_report.point_notes(rating, result.display)),
        *rating_report.fit_blocks(rating),
    ]
    chart = rating_charts.rated_curves_chart(result, rating)
    if chart:
        blocks.append(Figure(chart))
    return [*blocks, *rating_report.capacity_blocks(result, rating)]
