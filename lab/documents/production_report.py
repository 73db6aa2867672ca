"""Production tests and type tests: for people and as JSON."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import PurePath

from analysis.core.checks import verdict
from analysis.core.display import Display, figures, round_up
from analysis.production import type_test
from analysis.production.bench import POLICY, BenchResult
from analysis.production.type_test import TypeTest
from lab.documents.blocks import STATUS_WORDS, Block, Checks, Facts, Heading, Listing, Notes, Paragraph
from lab.documents.record_report import moment
from lab.documents.saving import safe_name
from lab.json_output import Json
from lab.records.production import StoredTest, deciding
from lab.version import VERSION

_POLICIES = "Policies: ventlab's choices where the standard is silent"


def batch_row(result: BenchResult) -> dict[str, str]:
    test = result.test
    row = {"Result": STATUS_WORDS[result.verdict], "Serial": test.serial, "Size": test.size, "Service": test.service}
    return row | {check.id.capitalize(): check.message for check in result.checks}


def batch_blocks(results: Sequence[BenchResult]) -> list[Block]:
    passed = sum(result.verdict == "pass" for result in results)
    title = f"{passed} of {len(results)} tests pass, by {results[0].rules.title}"
    return [
        Heading(title, verdict(result.verdict for result in results)),
        Listing.of("Devices", map(batch_row, results)),
    ]


def bench_json(result: BenchResult) -> Json:
    test = result.test
    return {
        "serial": test.serial,
        "size": test.size,
        "service": test.service,
        "rules": result.rules.name,
        "tolerance": result.rules.tolerance,
        "verdict": result.verdict,
        "set_pressure_pa": test.set_pressure,
        "opening_pressure_pa": result.opening,
        "opening_min_pa": result.opening_limits[0],
        "opening_max_pa": result.opening_limits[1],
        "leak_nm3h": result.leak,
        "leak_limit_nm3h": result.leak_limit,
        "checks": list(map(asdict, result.checks)),
    }


def _stored(test: StoredTest) -> str:
    return f"{moment(test.stored_at)}, by {test.stored_by}" if test.stored_by else "No: this is a DRAFT"


def _certificate_blocks(tests: Sequence[StoredTest]) -> Iterator[Block]:
    latest = deciding(tests)
    for stored in latest:
        result, test = stored.result, stored.result.test
        display, (unit, symbol) = Display("metric", test.unit), result.rules.leak_unit
        yield from (Heading(test.service.capitalize(), result.verdict), Checks(result.checks))
        yield Facts(
            [
                ("Size", test.size),
                (f"Set {test.service}", display.pressure(test.set_pressure)),
                ("Rules", result.rules.title),
                (
                    f"Opening [{display.symbol('pressure')}]",
                    "; ".join(display.number(reading, "pressure") for reading in test.openings),
                ),
                (f"Leak at 75 % [{symbol}]", "; ".join(figures(leak / unit) for leak in test.leaks)),
                ("Readings", stored.file),
                ("SHA-256", stored.sha256),
                ("On record", _stored(stored)),
            ]
        )
    others = (
        batch_row(t.result) | {"Serial": "", "Size": "", "On record": _stored(t)} for t in tests if t not in latest
    )
    yield Listing.of("Its other tests, the first one first", others)
    yield Notes(_POLICIES, [POLICY])


def require_printable(results: Sequence[BenchResult], *texts: str) -> None:
    """Refuse text that no font can print, before anything is stored."""
    from lab.documents.pdf import report_pdf

    report_pdf("Trial", "", "", [Notes("Text", [*texts, *(f"{r.test.serial} {r.test.size}" for r in results)])])


def device_certificates(devices: Sequence[Sequence[StoredTest]], name: str) -> dict[str, bytes]:
    """Return a PDF on each device's tests, by file name."""
    from lab.documents.pdf import report_pdf

    path, found = PurePath(name), dict[str, bytes]()
    for number, tests in enumerate(devices, 1):
        serial, state = tests[-1].result.test.serial, STATUS_WORDS[verdict(t.result.verdict for t in deciding(tests))]
        own_name = name if len(devices) == 1 else f"{path.stem}-{safe_name(serial)}{path.suffix}"
        if own_name.casefold() in map(str.casefold, found):
            own_name = f"{path.stem}-{number}-{safe_name(serial)}{path.suffix}"
        title = f"{'Test' if tests[-1].stored_by else 'DRAFT test'} certificate: {state}"
        found[own_name] = report_pdf(
            title, f"Serial number {serial}", f"ventlab {VERSION}", list(_certificate_blocks(tests))
        )
    return found


def type_test_blocks(test: TypeTest) -> Iterator[Block]:
    valve, duct = test.valve, test.valve.duct
    yield Heading(f"{valve.product} {valve.model}, serial number {valve.serial}", test.verdict)
    yield Facts(
        [
            ("Size and type", f"DN{valve.dn}, {'all-weather (Q)' if valve.all_weather else 'ordinary (P)'}"),
            (
                "Opening-pressure class",
                f"{valve.opening_class}: +{valve.setting('pressure'):g} Pa, −{valve.setting('vacuum'):g} Pa",
            ),
            (
                "Test duct",
                f"{'round' if duct.is_round else 'square'}, {1000 * duct.width:g} mm, {figures(duct.area)} m²",
            ),
        ]
    )
    yield Checks(test.checks)
    for service, side in test.sides.items():
        yield from (Heading(service.capitalize(), verdict(check.status for check in side.checks)), Checks(side.checks))
        yield Listing.of(
            "Flows of air at 1.2 kg/m³",
            (
                {"Tank [Pa]": figures(p.drop + valve.setting(service)), "Drop [Pa]": figures(p.drop)}
                | {"In the duct [m/s]": f"{p.duct_velocity:.2f}"}
                | {"Plain mean [m³/h]": figures(p.plain_flow), "Area-weighted [m³/h]": figures(p.weighted_flow)}
                | {"In the valve [m/s]": f"{p.velocity:.2f}", "ζ": f"{round_up(p.zeta):.2f}"}
                for p in side.points
            ),
        )
        yield Paragraph(
            f"Loss coefficient ζ: {round_up(side.zeta):.2f}."
            if side.zeta
            else "No flow reached 8 m/s, so no ζ is stated."
        )
    if test.verdict == "pass":
        marking = type_test.marking(test)
        yield from (
            Heading("Plate (9.1)"),
            Facts([("Manufacturer", marking.manufacturer), *marking.rows, ("Serial no.", valve.serial)]),
        )
    yield Notes(_POLICIES, type_test.POLICIES)


def type_test_json(test: TypeTest, number: str | None) -> Json:
    services = [
        {
            "service": service,
            "set_pressure_pa": test.valve.setting(service),
            "rated_flow_m3h": test.valve.rated_flow(service),
            "rated_pressure_drop_pa": side.drop_at_rated_flow,
            "loss_coefficient": side.zeta,
            "flows": [
                {"pressure_drop_pa": p.drop, "plain_flow_m3h": p.plain_flow, "weighted_flow_m3h": p.weighted_flow}
                | {"flow_m3h": p.flow, "loss_coefficient": p.zeta}
                for p in side.points
            ],
            "checks": list(map(asdict, side.checks)),
        }
        for service, side in test.sides.items()
    ]
    about = {"number": number, "model": test.valve.model, "serial": test.valve.serial, "verdict": test.verdict}
    return about | {"checks": list(map(asdict, test.checks)), "services": services}
