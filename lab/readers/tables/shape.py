"""Finding the table among a file's first rows, by its shape alone."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, takewhile

from analysis.core.errors import InputError
from lab.readers import limits
from lab.readers.tables.cells import CellKind, is_value, kind_of
from lab.readers.tables.headers import Header, is_only_units, is_unit_label, is_unit_row, read_headers, split_unit

_TALLEST_HEADER = 12
_SAMPLE_ROWS = 200
_WORDY_CELLS = 4


@dataclass(frozen=True)
class Row:
    """A row's line number, and its trimmed cells."""

    line: int
    cells: Sequence[str]

    @cached_property
    def filled(self) -> list[int]:
        return [index for index, cell in enumerate(self.cells) if cell]

    @cached_property
    def values(self) -> list[int]:
        return [index for index in self.filled if is_value(self.cells[index])]

    @cached_property
    def numbers(self) -> list[int]:
        return [index for index in self.values if kind_of(self.cells[index]) == "number"]

    @property
    def first(self) -> str:
        return self.cells[self.filled[0]]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    def is_text(self, index: int) -> bool:
        return kind_of(self.cell(index)) == "text"

    @property
    def is_remark(self) -> bool:
        """Whether the row is a title or a `key: value` line, which is never part of a header."""
        first = self.first
        keyed = first.endswith((":", "：", "=")) or (": " in first and "(" not in first.partition(": ")[0])
        alone = len(self.filled) < 2 and not (self.values and self.filled[0])  # not a reading beside an empty clock
        return (alone or keyed) and not is_unit_label(first)

    @property
    def is_data(self) -> bool:
        return bool(self.values) and not self.is_remark

    def is_wordy_form_of(self, data: "Row") -> bool:
        """Whether this is a row like `data` with no numbers, as an open vent is among a vendor's curves."""
        words = data.filled[:_WORDY_CELLS]
        if len(words) < _WORDY_CELLS or self.filled[:_WORDY_CELLS] != words or is_unit_row(self.cells):
            return False
        if data.numbers:
            return not set(self.filled) & set(data.numbers)
        return any(self.cells[index] == data.cells[index] for index in words)


@dataclass(frozen=True)
class Layout:
    """Where the table is. `kinds` and `always_filled` are as the `sample` of its first rows shows them."""

    preamble: list[Row]
    stack: list[Row]
    headers: list[Header]
    kinds: list[CellKind]
    always_filled: list[bool]
    first_line: int
    score: float
    sample: Sequence[Row] = ()


def find_layout(rows: Sequence[Row]) -> Layout | None:
    """Return the section of `rows` that is most like a table of readings, if any is."""
    rows = [row for row in rows if row.filled]
    starts = _section_starts(rows)
    if not starts:
        return _without_header(rows) or _of_words(rows)
    ends = [*(header for header, _ in starts[1:]), len(rows)]
    scores = [_score(rows[start:end]) for (_, start), end in zip(starts, ends, strict=True)]
    best = max(range(len(starts)), key=lambda index: (scores[index], index))
    # A table that goes on under a repeated header begins at the first of them.
    stacks = [_stack(rows, header, start) for header, start in starts[: best + 1]]
    names = [{split_unit(c)[0].casefold() for row in stack for c in row.cells if c} for stack in stacks]
    chosen = next(i for i, own in enumerate(names) if len(own & names[best]) > len(own | names[best]) / 2)
    return _layout(rows, stacks[chosen], rows[starts[chosen][1] : ends[chosen]], scores[best])


def _heads(header: Row, data: Row) -> bool:
    named = sum(header.is_text(index) for index in data.values)
    return named > len(data.values) / 2 and len(header.values) < len(header.filled) / 2


def _section_starts(rows: Sequence[Row]) -> list[tuple[int, int]]:
    """Return the index of each header's lowest full row, with that of the first row of data under it."""
    starts, above = list[tuple[int, int]](), list[int]()
    for index, row in enumerate(rows):
        if row.is_remark:
            continue
        near = islice((i for i in reversed(above) if not rows[i].is_wordy_form_of(row)), 3)
        if row.is_data and (heads := [i for i in near if _heads(rows[i], row)][::-1]):
            before = rows[heads[-1] - 1]
            # A row of units between rows of data has no names, and starts no table.
            if not (starts and is_only_units(rows[heads[-1]].cells) and before.is_data and before.values == row.values):
                starts.append((heads[-1], index))
            above = []
        elif row.is_data:
            above = [index]
        else:
            above.append(index)
    return starts


def _score(rows: Sequence[Row]) -> float:
    data = [row for row in rows if row.is_data]
    kinds = {kind_of(cell) for cell in data[0].cells} if data else set()
    return sum(len(row.values) for row in data) * (20 if {"time", "number"} <= kinds else 1)


def _stack(rows: Sequence[Row], header: int, start: int) -> list[Row]:
    """Return the header's rows, from the top one down."""
    lowest, data = rows[header], rows[start]
    under = takewhile(lambda row: row is lowest or not row.is_wordy_form_of(data), rows[header:start])
    stack = [row for row in under if not row.is_remark or is_unit_row(row.cells)]
    last = max(lowest.filled[-1], data.filled[-1])
    above = list(reversed(rows[max(header - _TALLEST_HEADER, 0) : header]))
    if kind_of(data.cell(0)) == "time":
        aligned = [lowest]
        for row in above:
            if not row.is_text(0) or row.filled[-1] > last or 0 < row.filled[-1] < last / 2 or row.first[-1] in ":*":
                break
            aligned.append(row)
        if any(is_unit_label(row.first) for row in aligned):
            while len(aligned) > 1 and len(aligned[-1].filled) < max(last / 2, 2):
                aligned.pop()
            return [*reversed(aligned[1:]), *stack]
    for row in above[:3]:
        names_missing = all(is_unit_row(known.cells) for known in stack)
        is_pair = len(row.filled) == 2 and row.filled[1] == row.filled[0] + 1 == data.filled[0] + 1
        if row.is_remark or row.filled[-1] > last + names_missing * 9 or (row.values and not names_missing):
            break
        if not names_missing and (is_pair or 2 * sum(map(row.is_text, data.values)) < len(data.values)):
            break
        stack.insert(0, row)
    return stack


def _without_header(rows: Sequence[Row]) -> Layout | None:
    """Take numbered channels under a word for the clock as a header, or else number the columns."""
    for index, row in enumerate(rows[:-1]):
        below = rows[index + 1]
        if len(below.values) >= 2 and len(row.filled) == len(below.filled) and row.is_data and below.is_data:
            if row.is_text(0) and is_value(below.cell(0)):
                return _layout(rows, [row], rows[index + 1 :], _score(rows[index + 1 :]) / 1e3)
            if len(row.values) == len(row.filled):
                above = [r for r in rows[:index][-1:] if r.filled == row.filled[1:] and not r.values]
                return _layout(rows, above, rows[index:], _score(rows[index:]) / 1e6)
    return None


def _of_words(rows: Sequence[Row]) -> Layout | None:
    """Take the first of the widest rows as the header of a list without numbers, such as a sheet of facts."""
    wide = [row for row in rows if not row.is_remark]
    header = max(wide, key=lambda row: len(row.filled), default=None)
    body = [row for row in wide if header and row.line > header.line]
    return _layout(rows, [header], body, 0) if header and body and not header.values else None


def _layout(rows: Sequence[Row], stack: list[Row], body: Sequence[Row], score: float) -> Layout:
    preamble = [row for row in rows if row.line < (stack or body)[0].line]
    labels = set() if body[0].is_text(0) else {row.cell(0) for row in preamble if row.is_text(0)}
    data = ([row for row in body if row.is_data and row.cell(0) not in labels] or list(body))[:_SAMPLE_ROWS]
    width = max(row.filled[-1] for row in stack or data[:1]) + 1
    if width > limits.COLUMNS:
        raise InputError(
            f"the table has {width:,} columns, and the limit is {limits.COLUMNS:,}. Export fewer channels."
        )
    kinds: list[CellKind] = []
    for index in range(width):
        seen = Counter(kind for row in data if (kind := kind_of(row.cell(index))) != "empty")
        kinds.append(seen.most_common(1)[0][0] if seen else "empty")
    longest = max(min(len(row.cells), width) for row in data)
    whole = [row for row in data if len(row.cells) >= longest]
    always = [all(row.cell(index) for row in whole) for index in range(width)]
    units = [""] * width
    for row in preamble[-_TALLEST_HEADER:]:
        if is_unit_label(row.first) and row.filled[0] == 0 and kinds[0] != "text":
            units = ["", *(row.cell(index) for index in range(1, width))]
    labeled = kinds[0] == "time" and any(is_unit_label(row.cell(0)) for row in stack[1:])
    cells = [[row.cell(index) for index in range(width)] for row in stack]
    first_line = stack[-1].line + 1 if stack else body[0].line
    preamble += [row for row in rows if stack and stack[0].line < row.line < first_line and row not in stack]
    following = next(row.line for row in rows if row.line >= first_line)
    return Layout(preamble, stack, read_headers(cells, units, labeled), kinds, always, following, score, data)
