"""The self-test as JSON."""

from lab.json_output import Json
from lab.results.selftest import SelfTest


def selftest_json(test: SelfTest) -> Json:
    values = [
        {
            "quantity": value.quantity,
            "source": value.source,
            "published": value.published,
            "computed": value.computed,
            "tolerance": value.tolerance,
            "passed": value.passed,
        }
        for value in test.values
    ]
    return {"verdict": "pass" if test.passed else "fail", "software": test.software, "values": values}
