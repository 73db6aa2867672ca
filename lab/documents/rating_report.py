"""A rating, in tables for people."""

from collections.abc import Sequence

from analysis.core.display import Display, figures
from analysis.core.point import Point
from analysis.rating.coefficient import CoefficientRating
from analysis.rating.family import EDITION
from analysis.rating.measured import COVERAGE_FACTOR, RatedPoint
from analysis.rating.policies import policies
from analysis.rating.rate import Capacity, FamilyRating, MethodRating
from lab.documents.blocks import Block, Checks, Heading, Listing, Notes, Paragraph, percent

POLICIES = "Policies: ventlab's choices where the standard is silent"


def method_line(result: FamilyRating) -> str:
    family = result.family
    equation = "Eq. 4A" if family.units == "us" else "Eq. 4B"
    gas = "" if family.method == "manhole" else f", tested with {family.gas.name}"
    return f"{EDITION}, {family.clause}: the {family.method} method, {equation}{gas}"


def measured_columns(point: Point, display: Display) -> dict[str, str]:
    """Return what was measured at a point, under headings that carry the units."""
    pressure, barometer = display.symbol("pressure"), display.barometer_unit
    return {
        f"Set [{pressure}]": display.number(point.set_pressure, "pressure"),
        f"Tank [{pressure}]": figures(display.value(point.pressure, "pressure"), 5),
        f"Outlet [{pressure}]": display.number(point.outlet_pressure or None, "pressure"),
        f"Closes [{pressure}]": display.number(point.closing_pressure, "pressure"),
        f"Barometer [{barometer.symbol}]": figures(barometer.from_si(point.barometer), 5),
        f"T [{display.symbol('temperature')}]": f"{display.value(point.temperature, 'temperature'):.1f}",
        f"Flow [{display.symbol('gas flow')}]": figures(display.value(point.flow, "gas flow"), 5),
    }


def stretch_columns(point: Point) -> dict[str, str]:
    stretch = point.stretch
    if not stretch:
        return {}
    return {
        "From [s]": f"{stretch.start:,.1f}",
        "To [s]": f"{stretch.end:,.1f}",
        "Samples": f"{stretch.samples:,}",
        "Scatter, tank": f"{100 * stretch.pressure_scatter:.2f} %",
        "Scatter, flow": f"{100 * stretch.flow_scatter:.2f} %",
    }


def run_points(points: Sequence[Point], display: Display, title: str = "Points") -> Listing:
    return Listing.of(
        title,
        (
            {"Point": str(p.id or ""), "Serial": p.serial or "", "Size": p.size or "", "Service": p.service}
            | measured_columns(p, display)
            | stretch_columns(p)
            | {"Note": "; ".join(filter(None, (p.excluded, p.corrected)))}
            for p in points
        ),
    )


def _note(rated: RatedPoint) -> str:
    notes = (
        "FAILS" if rated.failed else None,
        rated.left_out and f"left out, {rated.left_out}",
        rated.point.corrected,
    )
    return "; ".join(filter(None, notes))


def rated_points(rating: MethodRating, display: Display, full: bool = True, notes: bool = True) -> Listing:
    """Return a rating's points. Without `full`, the weather is left out, to fit a terminal."""

    def row(rated: RatedPoint) -> dict[str, str]:
        point = rated.point
        measured = measured_columns(point, display)
        return {
            "Point": str(point.id or ""),
            "Serial": point.serial or "",
            "Size": "" if rating.size else point.size or "",
            **{name: cell for name, cell in measured.items() if full or name.startswith(("Tank", "Flow"))},
            "P2/P1": f"{point.pressure_ratio:.5f}",
            "K": f"{rated.k:.4f}",
            "K fit": f"{rated.k_fit:.4f}" if rated.k_fit and full else "",
            "Deviation": percent(rated.deviation),
            "U (k = 2)": f"±{100 * rated.uncertainty:.2f} %" if rated.uncertainty else "",
            "Note": _note(rated) if notes else "" if rated.used else "left out",
        }

    return Listing.of("Points", map(row, rating.points))


def capacity_table(result: FamilyRating, rating: MethodRating, capacities: Sequence[Capacity]) -> Listing:
    """Return capacities with a row for each pressure and a column for each size."""
    display, family = result.display, result.family
    unit = display.symbol("pressure")
    rows: dict[tuple[float | None, float], dict[str, str]] = {}
    for capacity in capacities:
        row = rows.setdefault((capacity.set_pressure, capacity.pressure), {})
        row[f"Set [{unit}]"] = display.number(capacity.set_pressure, "pressure")
        row[f"{rating.service.capitalize()} [{unit}]"] = display.number(capacity.pressure, "pressure")
        if capacity.flow and isinstance(rating, CoefficientRating):
            row["Rated K"] = f"{rating.rated_k(capacity.pressure):.4f}"
        similar = rating.verdict == "pass" and rating.rated_by(family.size(capacity.size)) == "similarity"
        row[capacity.size + " *" * similar] = figures(display.capacity(capacity.flow)) if capacity.flow else "–"
    return Listing.of(f"Rated capacity of air [{display.symbol('gas flow')}]", rows.values())


def capacity_notes(result: FamilyRating, rating: MethodRating, capacities: Sequence[Capacity]) -> list[str]:
    family, show = result.family, result.display.pressure
    notes = list(dict.fromkeys(capacity.reason for capacity in capacities if capacity.reason))
    if rating.verdict != "pass":
        return notes
    if any(rating.rated_by(size) == "similarity" for size in result.sizes(rating)):
        notes.append("* Not tested: rated by similarity.")
    if family.method == "flow-curve":
        low, high = rating.set_range(family)
        notes.append(f"Rated for a setting of {show(low)}{'' if low == high else f' to {show(high)}'}.")
    elif family.kind != "open":
        factor = family.designs[rating.service].full_lift(1)
        notes.append(f"A capacity holds only at full lift: at {factor:g} × the set {rating.service} or more.")
    return notes


def capacity_blocks(result: FamilyRating, rating: MethodRating, at: Sequence[float] = ()) -> list[Block]:
    capacities = result.capacities(rating, at)
    table = [capacity_table(result, rating, capacities)] if any(c.flow for c in capacities) else []
    return [*table, *map(Paragraph, capacity_notes(result, rating, capacities))]


def fit_blocks(rating: MethodRating) -> list[Block]:
    if not (isinstance(rating, CoefficientRating) and (fit := rating.fit)):
        return []
    limits = (
        f"Tested from P2/P1 = {fit.ratios[0]:.5f} to {fit.ratios[1]:.5f}; the highest measured K is "
        f"{fit.highest_k:.5f}."
    )
    return [Paragraph(f"Fit: {fit.equation}. {limits}")]


def point_notes(rating: MethodRating, display: Display) -> list[str]:
    return [f"Point {p.point.id}, {p.point.describe(display)}: {_note(p)}" for p in rating.points if _note(p)]


def budget_blocks(result: FamilyRating) -> list[Block]:
    """Return the uncertainty budget of the point whose K is least certain."""
    known = [p for rating in result.ratings for p in rating.points if p.used and p.budget]
    if not known:
        return []
    worst = max(known, key=lambda p: p.uncertainty or 0)
    rows = [[source, f"{100 * share:.3f} %"] for source, share in sorted(worst.budget, key=lambda line: -line[1])]
    rows.append([f"expanded uncertainty U (k = {COVERAGE_FACTOR})", f"{100 * (worst.uncertainty or 0):.3f} %"])
    return [
        Listing("Uncertainty budget of the least certain K", ["Input", "Standard uncertainty of K"], rows),
        Paragraph(
            f"This is {worst.point.describe(result.display)}, by the GUM. Uncertainty never widens the ±5 % band."
        ),
    ]


def policy_notes(result: FamilyRating) -> Notes:
    return Notes(POLICIES, policies(result.family))


def rating_blocks(result: FamilyRating, source: str, at: Sequence[float]) -> list[Block]:
    family = result.family
    blocks: list[Block] = [
        Heading(f"{family.manufacturer} {family.model}", result.verdict),
        Paragraph(f"{method_line(result)}. From the {source}."),
    ]
    for rating in result.ratings:
        blocks += [Heading(rating.title, rating.verdict), Checks(rating.checks)]
        blocks += [rated_points(rating, result.display, full=False), *fit_blocks(rating)]
        blocks += capacity_blocks(result, rating, at)
    return [
        *blocks,
        *budget_blocks(result),
        policy_notes(result),
        Notes("Warnings", result.warnings),
        Heading("Verdict", result.verdict),
    ]
