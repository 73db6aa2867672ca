"""The test plan: for people and as JSON."""

from collections.abc import Sequence

from analysis.core.display import Display, counted
from analysis.rating.plan import PlannedTest
from analysis.rating.rate import FamilyRating
from lab.documents.blocks import Block, Heading, Listing, Notes, Paragraph
from lab.json_output import Json


def plan_summary(result: FamilyRating, tests: Sequence[PlannedTest]) -> str:
    if result.family.method == "manhole":
        return "A manhole cover is rated by calculation, and needs no test."
    missing = [test for test in tests if not test.done]
    required = sum(test.required for test in missing)
    wider = f" {len(missing) - required} more would rate the whole range of settings." * (len(missing) > required)
    aim = " A rating ends at the measured pressures, so aim a little outside each device's first and last."
    aim *= bool(missing) and result.family.method == "flow-curve"
    return f"{counted(len(tests) - len(missing), 'point')} done, and {required} still needed.{wider}{aim}"


def plan_listing(tests: Sequence[PlannedTest], display: Display) -> Listing:
    unit = display.symbol("pressure")
    return Listing.of(
        "Tests",
        (
            {
                "State": "done" if test.done else "TO DO",
                "Service": test.service,
                "Size": test.size,
                "Serial": test.serial or "",
                f"Set [{unit}]": display.number(test.set_pressure, "pressure"),
                f"Tank [{unit}]": display.number(test.pressure, "pressure"),
                "Purpose": test.purpose,
            }
            for test in tests
        ),
    )


def plan_blocks(result: FamilyRating, tests: Sequence[PlannedTest], source: str) -> list[Block]:
    stuck = not any(test.required and not test.done for test in tests) or result.verdict == "fail"
    return [
        Heading(f"Test plan for {result.family.model}, from the {source}"),
        Paragraph(plan_summary(result, tests)),
        plan_listing(tests, result.display),
        Notes("Checks that have not passed", result.open_checks if stuck else []),
    ]


def plan_json(result: FamilyRating, tests: Sequence[PlannedTest]) -> Json:
    return {
        "model": result.family.model,
        "verdict": result.verdict,
        "tests": [
            {"service": t.service, "size": t.size, "serial": t.serial, "set_pressure_pa": t.set_pressure}
            | {"pressure_pa": t.pressure, "done": t.done, "required": t.required, "purpose": t.purpose}
            for t in tests
        ],
    }
