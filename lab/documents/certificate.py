"""A certificate's PDF: what 4.6.1.6 asks for, and all that a reader needs to check it with a calculator."""

from collections.abc import Iterator

from analysis.core.display import figures, typeset
from analysis.core.nozzle import AIR, absolute_pressures, critical_pressure_ratio, rating_flow
from analysis.core.units import ATMOSPHERE, SIXTY_FAHRENHEIT, find_unit
from analysis.rating.coefficient import DERATING, CoefficientRating
from analysis.rating.family import EDITION
from analysis.rating.flow_curve import FlowCurveRating
from analysis.rating.manhole import MANHOLE_K
from analysis.rating.rate import FamilyRating, MethodRating
from lab.documents import rating_charts, rating_report
from lab.documents.blocks import Block, Checks, Facts, Figure, Heading, Listing, Notes, Paragraph
from lab.documents.pdf import report_pdf
from lab.documents.record_report import evidence_blocks, moment
from lab.readers.tables.names import label
from lab.records.certificates import Certificate

_S = "S = √( k / (M · T · Z · (k − 1)) · (r^(2/k) − r^((k+1)/k)) ), with r = P2/P1"
_EQUATIONS = {
    "us": ("Eq. 4A: SCFH = 278,700 · P1 [psia] · A [in²] · S", "psia", "degR"),
    "metric": ("Eq. 4B: Nm³/h = 12,503 · P1 [bar] · A [cm²] · S", "bara", "K"),
}


def certificate_pdf(certificate: Certificate) -> bytes:
    result = certificate.result
    family = result.family
    blocks = [
        *_summary(certificate),
        *_how_to_check(result),
        *(block for rating in result.ratings for block in _rating(result, rating)),
        Heading("The record"),
        *evidence_blocks(certificate),
        Notes("Checks of the rig against a reference nozzle", certificate.rig_checks),
        Listing.of("Instruments", certificate.instruments),
        *rating_report.budget_blocks(result),
        Notes(rating_report.POLICIES, certificate.policies),
        Notes("Warnings", result.warnings),
    ]
    footer = f"Certificate {certificate.number}. Whether it is still current, ask the laboratory that issued it."
    title = f"Flow capacity certificate {certificate.number}"
    return report_pdf(title, f"{family.manufacturer} {family.model}", footer, blocks)


def _summary(certificate: Certificate) -> Iterator[Block]:
    result = certificate.result
    family, show, area = result.family, result.display.pressure, result.display.flow_area_unit
    found = "calculated" if family.method == "manhole" else "established by test"
    yield Paragraph(
        f"The capacities below were {found} by {EDITION}, {family.clause}, and every check passed. They are for air, "
        "at the tank connection, and hold only inside the ranges given. This is no National Board certification."
    )
    rows = [("Kind", family.kind), ("Method", rating_report.method_line(result))]
    for service, design in family.designs.items():
        span = (
            f"{'Settings' if family.method == 'flow-curve' else 'Flowing'}: {show(design.low)} to {show(design.high)}."
        )
        lift = "" if family.kind == "open" else f" Full lift at {100 * design.overpressure:g} % above the setting."
        closes = any(p.point.closing_pressure for r in result.ratings if r.service == service for p in r.points)
        closing = (
            "" if family.kind == "open" else f" Closing {service}: {'see the points' if closes else 'not measured'}."
        )
        rows.append((f"Design, {service}", span + lift + closing))
    if family.gas != AIR:
        gas = family.gas
        rows.append(
            (
                "Test gas",
                f"{gas.name}: M = {gas.molar_mass:g}, k = {gas.heat_capacity_ratio:g}, Z = {gas.compressibility:g}",
            )
        )
    rows += [(label(key).capitalize(), text) for key, text in family.test.items()]
    if dates := sorted({p.point.date for rating in result.ratings for p in rating.points if p.point.date}):
        rows.append(("Tested", dates[0] if len(dates) == 1 else f"{dates[0]} to {dates[-1]}"))
    rows.append(
        ("Issued", f"{moment(certificate.issued_at)}, by {certificate.issued_by}, with ventlab {certificate.version}")
    )
    yield Facts(rows + ([("Supersedes", certificate.supersedes)] if certificate.supersedes else []))
    yield Listing.of(
        "Sizes, and their minimum flow areas",
        (
            {"Size": size.name, "Inlet": size.inlet_name}
            | {f"{s.capitalize()} [{typeset(area.symbol)}]": figures(area.from_si(a), 6) for s, a in size.areas.items()}
            for size in family.sizes
        ),
    )


def _how_to_check(result: FamilyRating) -> Iterator[Block]:
    family, display = result.family, result.display
    equation, pressure_symbol, temperature_symbol = _EQUATIONS[family.units]
    absolute, temperature = find_unit(pressure_symbol, "pressure"), find_unit(temperature_symbol, "temperature")
    rating = result.ratings[0]
    rule = {
        "manhole": f"Capacity = {MANHOLE_K} × theoretical flow.",
        "flow-curve": "At a measured point, capacity = K × theoretical flow. Straight lines join the points.",
    }.get(
        family.method,
        f"Capacity = {DERATING} × K × theoretical flow, with K from the fit, inside the limits stated with it.",
    )
    scale = display.unit("pressure").factor / absolute.factor
    conversion = f" 1 {display.symbol('pressure')} = {scale:.6g} {absolute.symbol[:-1]}." * (scale != 1)
    measured = "A point's K is its measured flow over the theoretical flow at its own barometer and temperature."
    steps = [
        f"Theoretical flow is by {equation}, where {_S}, and r is no less than "
        f"{critical_pressure_ratio(AIR.heat_capacity_ratio):.4f}.",
        f"For air, M = {AIR.molar_mass}, k = {AIR.heat_capacity_ratio} and Z = 1. For a rating, T = "
        f"{temperature.from_si(SIXTY_FAHRENHEIT):.2f} {typeset(temperature.symbol)} and the atmosphere is "
        f"{absolute.from_si(ATMOSPHERE):.5f} {absolute.symbol}. On pressure, P2 is the atmosphere and P1 that plus the "
        f"tank pressure; on vacuum, P1 is the atmosphere and P2 that less the vacuum.{conversion}",
        *[measured] * (family.method != "manhole"),
        rule,
    ]
    curve = result.curves(rating)[0]
    pressure = next(
        c.pressure
        for c in reversed(result.capacities(rating))
        if c.size == curve.size and c.set_pressure == curve.set_pressure
    )
    if isinstance(rating, FlowCurveRating):
        pressure = curve.pressures[0]
    size = family.size(curve.size)
    p1, p2 = absolute_pressures(rating.service, pressure)
    ideal = rating_flow(rating.service, pressure, size.areas[rating.service], family.units)
    flow = result.capacity(rating.service, size, curve.set_pressure, pressure).flow or 0
    factor = (
        f"{DERATING} × {rating.rated_k(pressure):.5f}"
        if isinstance(rating, CoefficientRating)
        else figures(flow / ideal, 5)
    )
    steps.append(
        f"Example: {size.name} at {figures(display.value(pressure, 'pressure'), 5)} {display.symbol('pressure')} of "
        f"{rating.service}. P1 = {absolute.from_si(p1):.5f} {absolute.symbol} and r = {p2 / p1:.6f}, so the "
        "theoretical "
        f"flow is {display.flow(ideal)}. Times {factor} is {display.flow(flow)}, which rounds down to "
        f"{figures(display.capacity(flow))}."
    )
    yield Notes("How to check a capacity", steps)


def _rating(result: FamilyRating, rating: MethodRating) -> Iterator[Block]:
    yield Heading(rating.title, rating.verdict)
    yield Checks(rating.checks)
    if isinstance(rating, CoefficientRating):
        yield Figure(rating_charts.figure_1(result, rating))
    yield rating_report.rated_points(rating, result.display, notes=False)
    yield Listing.of(
        "Steady stretches, from each log's first row",
        (
            {"Point": str(p.point.id), "File": p.point.file} | rating_report.stretch_columns(p.point)
            for p in rating.points
            if p.point.stretch
        ),
    )
    yield Notes("Points left out or corrected", rating_report.point_notes(rating, result.display))
    yield from rating_report.fit_blocks(rating)
    if chart := rating_charts.rated_curves_chart(result, rating):
        yield Figure(chart)
    yield from rating_report.capacity_blocks(result, rating)
