"""The self-test, as a table for people."""

from analysis.core.display import figures
from lab.documents.blocks import Block, Heading, Listing
from lab.results.selftest import SelfTest


def selftest_blocks(test: SelfTest) -> list[Block]:
    rows = (
        {
            "Result": "PASS" if value.passed else "FAIL",
            "Quantity": value.quantity,
            "Published": figures(value.published, 6),
            "Computed": figures(value.computed, 6),
            "Allowed": f"±{100 * value.tolerance:g} %",
            "Source": value.source,
        }
        for value in test.values
    )
    return [Heading(test.software, "pass" if test.passed else "fail"), Listing.of("Published values", rows)]
