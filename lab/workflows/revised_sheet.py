"""A customer's revised spreadsheet, as the lines that it changes, adds and cancels in an order."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from analysis.core.point import serial_key
from analysis.production.order import Order, OrderLine
from lab.results.orders import OrderSheet
from lab.workflows.access import Lab
from lab.workflows.order_lines import check_lines, fields_of


@dataclass(frozen=True)
class SheetRevision:
    """A changed one of `lines` has its number in the order, and an added one has none. The sheet lacks `canceled`."""

    lines: list[OrderLine]
    canceled: list[int]


def revision_from(lab: Lab, order: Order, sheet: OrderSheet) -> SheetRevision:
    """Take a sheet as the whole order. Its rows may stand in any sequence, so each is known by what it says."""
    rows = [replace(checked.line, number=0) for checked in check_lines(lab, sheet.lines)]  # spelled as on record
    unpaired = {line.number: line for line in order.lines}
    earlier: dict[int, OrderLine] = {}  # by a row's index
    for is_pair in _SIGNS_OF_ONE_LINE:
        for index, row in enumerate(rows):
            if index in earlier:
                continue
            lines = [line for line in unpaired.values() if is_pair(row, line)]
            if not lines:
                continue
            rivals = [other for at, other in enumerate(rows) if at not in earlier and is_pair(other, lines[0])]
            if is_pair is _is_unchanged or len(lines) == len(rivals) == 1:
                earlier[index] = unpaired.pop(lines[0].number)
    changed = [
        replace(row, number=earlier[index].number) if index in earlier else row
        for index, row in enumerate(rows)
        if index not in earlier or not _is_unchanged(row, earlier[index])
    ]
    return SheetRevision(changed, list(unpaired))


def _is_unchanged(row: OrderLine, line: OrderLine) -> bool:
    return row.tag == line.tag and row.serials in ((), line.serials) and fields_of(row) == fields_of(line)


def _shares_a_serial(row: OrderLine, line: OrderLine) -> bool:
    return not set(map(serial_key, row.serials)).isdisjoint(map(serial_key, line.serials))


def _has_its_tag(row: OrderLine, line: OrderLine) -> bool:
    return bool(row.tag) and row.tag.casefold() == line.tag.casefold()


def _differs_in_tag_only(row: OrderLine, line: OrderLine) -> bool:
    return _is_unchanged(replace(row, tag=line.tag), line)


def _has_its_tag_model_and_size(row: OrderLine, line: OrderLine) -> bool:
    """Two lines without a tag have the same one."""
    return (row.tag, row.model, row.size) == (line.tag, line.model, line.size)


# The surest first. But for the first, a sign counts only if it points to one line and one row.
_SIGNS_OF_ONE_LINE: tuple[Callable[[OrderLine, OrderLine], bool], ...] = (
    _is_unchanged,
    _shares_a_serial,
    _has_its_tag_model_and_size,
    _has_its_tag,
    _differs_in_tag_only,
)
