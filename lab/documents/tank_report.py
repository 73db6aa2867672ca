"""Tanks and their matches, in tables for people."""

from collections.abc import Iterator, Sequence

from analysis.core.checks import Status
from analysis.core.curve import RatedCurve
from analysis.core.display import Display, figures, listed, round_up
from analysis.tank.matching import POLICIES, Match
from analysis.tank.requirement import NOT_COVERED, Requirement, by_every_method
from analysis.tank.selection import Selection, margin
from analysis.tank.tank import DUTIES, METHOD_NAMES, Step
from lab.documents.blocks import STATUS_WORDS, Block, Facts, Heading, Listing, Notes, Paragraph, percent

NOT_COVERED_NOTE = f"Not covered, and yours to consider (API 2000 4.2.5): {listed(NOT_COVERED, 20)}."
_OPTIONS_SHOWN = 8


def required(flow: float | None, display: Display) -> str:
    """Return a requirement, which is never rounded down."""
    return "unknown" if flow is None else figures(round_up(display.value(flow, "gas flow"), 5), 5)


def requirement_facts(need: Requirement, display: Display) -> list[tuple[str, str]]:
    unit = display.symbol("gas flow")
    return [
        (duty.capitalize(), required(need.of(duty), display) + f" {unit}" * (need.of(duty) is not None))
        for duty in DUTIES
    ]


def _flows(need: Requirement, display: Display) -> dict[str, str]:
    return {f"{duty.capitalize()} [{display.symbol('gas flow')}]": required(need.of(duty), display) for duty in DUTIES}


def steps_listing(need: Requirement, display: Display) -> Listing:
    def row(step: Step) -> list[str]:
        value = display.value(step.value, step.dimension) if step.dimension else step.value
        return [
            step.label,
            step.clause,
            figures(value, 5),
            display.symbol(step.dimension) if step.dimension else step.unit,
        ]

    return Listing("Steps", ["Step", "Clause", "Value", "Unit"], [row(step) for step in need.steps])


def methods_listing(need: Requirement, display: Display) -> Listing:
    return Listing.of(
        f"{need.tank.name} by each method",
        (
            {"Method": METHOD_NAMES[method]}
            | ({"Does not apply": found} if isinstance(found, str) else _flows(found, display))
            for method, found in by_every_method(need.tank).items()
        ),
    )


def tank_blocks(need: Requirement, display: Display) -> list[Block]:
    return [
        Heading(f"{need.tank.name}, by {METHOD_NAMES[need.tank.method]}"),
        Facts(requirement_facts(need, display)),
        steps_listing(need, display),
        Notes("Assumptions", need.assumptions),
        Notes("Warnings", need.warnings),
    ]


def _by_sentence(title: str, pairs: Iterator[tuple[str, str]]) -> Notes:
    """Return each sentence once, with the tanks that it holds for."""
    tanks: dict[str, list[str]] = {}
    for name, sentence in pairs:
        tanks.setdefault(sentence, []).append(name)
    return Notes(title, [f"{listed(names, 12)}: {sentence}" for sentence, names in tanks.items()])


def farm_blocks(needs: Sequence[Requirement], display: Display) -> list[Block]:
    rows = ({"Tank": need.tank.name, "Method": need.tank.method} | _flows(need, display) for need in needs)
    return [
        Listing.of("Requirements", rows),
        _by_sentence("Assumptions", ((need.tank.name, text) for need in needs for text in need.assumptions)),
        _by_sentence("Warnings", ((need.tank.name, text) for need in needs for text in need.warnings)),
    ]


def tanks_blocks(needs: Sequence[Requirement], all_methods: bool) -> list[Block]:
    display = needs[0].tank.display
    blocks = tank_blocks(needs[0], display) if len(needs) == 1 else farm_blocks(needs, display)
    return [
        *blocks,
        *(methods_listing(need, need.tank.display) for need in needs if all_methods),
        Notes("Scope", [NOT_COVERED_NOTE]),
    ]


def _device_columns(curve: RatedCurve, count: int) -> dict[str, str]:
    origin = curve.origin + ("" if curve.rated_by == "test" else f", by {curve.rated_by}")
    return {
        "Count": str(count),
        "Manufacturer": curve.manufacturer,
        "Model": curve.model,
        "Size": curve.size,
        "Curve": origin,
    }


def _status(selection: Selection) -> Status:
    """Return "fail" where a known duty is short, and "incomplete" where something else is missing."""
    if any(met.required and not met.is_met for met in selection.duties):
        return "fail"
    return "pass" if selection.complete else "incomplete"


def selection_blocks(found: Match, display: Display, title: str) -> list[Block]:
    selection, pressure, flow = found.selection, display.symbol("pressure"), display.symbol("gas flow")
    devices = (
        _device_columns(device.about, device.count)
        | {
            f"Set {service} [{pressure}]": display.number(device.setting(service), "pressure")
            for service in device.curves
        }
        for device in selection.devices
    )
    duties = (
        {
            "Result": "PASS" if met.is_met else "INCOMPLETE" if met.required is None else "FAIL",
            "Duty": met.duty,
            f"Required [{flow}]": required(met.required, display),
            f"Credited [{flow}]": f"{int(display.value(met.capacity, 'gas flow')):,}",
            "Margin": percent(met.margin, 1),
            f"Met at [{pressure}]": display.number(met.pressure, "pressure"),
            f"Limit [{pressure}]": display.number(met.limit, "pressure"),
        }
        for met in selection.duties
    )
    return [
        Heading(title, _status(selection)),
        Listing.of("Devices", devices),
        Listing.of("Duties", duties),
        Notes("What stands in the way", selection.faults),
        Notes("Warnings", selection.warnings),
    ]


def options_listings(found: Match, display: Display, most: int = _OPTIONS_SHOWN) -> list[Listing]:
    listings = []
    for options in found.options:
        ranked = sorted(options, key=lambda option: (option[1], option[0].inlet, -option[2]))
        rows = (
            _device_columns(curve, count)
            | {f"Set [{display.symbol('pressure')}]": display.number(curve.set_pressure, "pressure")}
            | {
                f"Credited [{display.symbol('gas flow')}]": f"{int(display.value(flow, 'gas flow')):,}",
                "Margin": percent(margin(flow, found.need.of(options.duty)), 1),
            }
            for curve, count, flow in ranked[:most]
        )
        shown = f": the first {most} of {len(ranked)}" * (len(ranked) > most)
        listings.append(Listing.of(f"Alternatives for {options.duty} alone{shown}", rows))
    return listings


def set_in_words(found: Match) -> str:
    return " + ".join(f"{d.count} × {d.about.model} {d.about.size} ({d.about.origin})" for d in found.selection.devices)


def farm_match_blocks(matches: Sequence[Match]) -> list[Block]:
    rows = (
        {
            "Result": STATUS_WORDS[_status(found.selection)],
            "Tank": found.need.tank.name,
            "Devices": set_in_words(found),
        }
        | {f"Margin, {met.duty}": percent(met.margin, 1) for met in found.selection.duties}
        for found in matches
    )
    warnings = ((m.need.tank.name, text) for m in matches for text in (*m.need.warnings, *m.selection.warnings))
    return [
        Listing.of("Tanks", rows),
        _by_sentence(
            "What stands in the way", ((m.need.tank.name, text) for m in matches for text in m.selection.faults)
        ),
        _by_sentence("Assumptions", ((m.need.tank.name, text) for m in matches for text in m.need.assumptions)),
        _by_sentence("Warnings", warnings),
    ]


def selection_title(installed: bool) -> str:
    return "The installed vents" if installed else "Recommended set"


def closing_notes() -> list[Block]:
    return [
        Notes("Policies: ventlab's choices where the standard is silent", POLICIES),
        Notes("Scope", [NOT_COVERED_NOTE]),
    ]


def matches_blocks(matches: Sequence[Match], installed: bool) -> list[Block]:
    if len(matches) > 1:
        return [
            *farm_match_blocks(matches),
            Paragraph("For settings and alternatives, add --out FILE.xlsx."),
            *closing_notes(),
        ]
    need, display = matches[0].need, matches[0].need.tank.display
    return [
        *(block for block in tank_blocks(need, display) if not isinstance(block, Listing)),
        *selection_blocks(matches[0], display, selection_title(installed)),
        *options_listings(matches[0], display),
        *closing_notes(),
    ]
