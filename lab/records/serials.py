"""The serial numbers that the record knows."""

from lab.records.store import Store

_SERIALS = """
    SELECT serial FROM plates
    UNION SELECT json_extract(result, '$.test.serial') FROM production_tests
    UNION SELECT json_extract(point, '$.serial') FROM points
"""


def every_serial(store: Store) -> list[str]:
    """Return each serial number that has a plate, a production test or a flow test."""
    return [row["serial"] for row in store.rows(_SERIALS) if row["serial"]]
