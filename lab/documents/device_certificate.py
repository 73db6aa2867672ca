"""A device's test certificate, as its customer gets it: the tests that decide, with no history and no advice."""

from typing import TYPE_CHECKING

from analysis.core.checks import Check
from analysis.core.display import Display, figures
from lab.documents.blocks import STATUS_WORDS, Block, Facts, Heading, Listing
from lab.documents.document import IN_FULL_ONLY, ITEMS_TESTED, Document, number_from
from lab.records.entries import Letterhead
from lab.results.orders import OrderedDevice
from lab.results.production import DeviceTests, DraftTest

if TYPE_CHECKING:
    pass

if TYPE_CHECKING:
    from lab.records.production import StoredTest

_TEST_NAMES = {"opening": "Opening pressure", "leak": "Seat leakage"}


def device_document(
    tests: DeviceTests, letterhead: Letterhead | None = None, ordered: OrderedDevice | None = None
) -> Document:
    blocks: list[Block] = [Facts(_identity(tests, ordered))]
    for test in tests.deciding:
        blocks += _service_blocks(test)
    stored = [test for test in tests.deciding if not isinstance(test, DraftTest)]
    return Document(
        title=f"{'DRAFT test' if tests.is_draft else 'Test'} certificate: {STATUS_WORDS[tests.verdict]}",
        subtitle=f"Serial number {tests.serial}",
        blocks=blocks,
        letterhead=letterhead,
        number=certificate_number(tests),
        date=max((test.stored_at[:10] for test in stored), default=""),
        footer=IN_FULL_ONLY,
        stamp="DRAFT" if tests.is_draft else "",
        statement=ITEMS_TESTED,
        signers=[("Tested by", ""), ("Approved by", "")],
        wide_tables=True,
    )


def certificate_number(tests: DeviceTests) -> str:
    """The same tests always give the same number, and a retest gives another."""
    if tests.is_draft:
        return "DRAFT"
    return number_from("TC", [tests.serial, *((test.sha256, test.result.rules.title) for test in tests.deciding)])


def _identity(tests: DeviceTests, ordered: OrderedDevice | None) -> list[tuple[str, str]]:
    rows = [
        ("Model", ordered.line.model if ordered else ""),
        ("Size", tests.deciding[0].result.test.size),
        ("Tag", ordered.line.tag if ordered else ""),
    ]
    if ordered:
        order = ordered.order
        rows += [
            ("Customer", order.customer),
            ("Purchase order", order.purchase_order),
            ("Order", f"{order.number}, line {ordered.line.number}"),
        ]
    return [(label, value) for label, value in rows if value]


def _service_blocks(reported: "StoredTest | DraftTest") -> list[Block]:
    result = reported.result
    test = result.test
    display = Display("metric", test.unit)
    leak_unit_nm3h, leak_symbol = result.rules.leak_unit
    facts = [
        (f"Set {test.service}", display.pressure(test.set_pressure)),
        ("Tested to", result.rules.title),
        (f"Opening [{display.symbol('pressure')}]", "; ".join(display.number(pa, "pressure") for pa in test.openings)),
        (f"Leak at 75 % [{leak_symbol}]", "; ".join(figures(leak / leak_unit_nm3h) for leak in test.leaks)),
    ]
    rows = [
        [_TEST_NAMES.get(check.id, check.id.capitalize()), check.clause, _finding(check), STATUS_WORDS[check.status]]
        for check in result.checks
    ]
    return [
        Heading(test.service.capitalize(), result.verdict),
        Listing("", ["Test", "Clause", "Finding and limit", "Result"], rows),
        Facts([(label, value) for label, value in facts if value]),
    ]


def _finding(check: Check) -> str:
    """A check's first sentence has its numbers. What follows, where it has not passed, is advice for the bench."""
    if check.status == "pass":
        return check.message
    return check.message.partition(". ")[0].removesuffix(".") + "."
