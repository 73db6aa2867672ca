"""Lists that are read row by row, such as a farm or a vendor's curves, with all their bad rows named at once."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from functools import lru_cache

from analysis.core.display import counted
from analysis.core.errors import InputError, key_error
from analysis.core.units import Basis, Dimension, number, quantity, split_quantity
from lab.readers.tables.column import Column
from lab.readers.tables.names import find_columns, label
from lab.readers.tables.names import words as words_of
from lab.readers.tables.numbers import marks_shown
from lab.readers.tables.table import Table

_MOST_FAULTS = 200
# These may head a list as a title: each row must give its own in any case.
_TITLES = ("name", "method", "units", "manufacturer", "model", "tank", "service")
_LIKE = {"loss_coefficient": r"\b(loss|zeta|ζ|resistance)\b|^k( factor| value)?$"}


def cell_texts(table: Table, column: Column, with_unit: bool = True) -> list[str]:
    """Return a column's cells with a decimal point and their unit, by the decimal mark of the column or file."""
    texts = column.texts()
    parts = {text: found for text in set(texts) if (found := split_quantity(text))}
    shown = marks_shown({digits for digits, _ in parts.values()})
    mark = None if len(shown) > 1 else next(iter(shown), table.decimal)
    plain, heading = {}, column.header.unit if with_unit and column.header.unit not in ("-", "1") else None
    if heading and heading[0].isdigit():
        raise InputError(f"{table.place(column)}: its unit has a multiplier. Write the numbers out in a plain unit.")
    for text, (digits, unit) in parts.items():
        if mark and marks_shown([digits]) <= {mark} and (mark == "," or "," not in digits or _is_grouped(digits)):
            digits = digits.replace("." if mark == "," else ",", "").replace(",", ".")
        elif not mark and "." in digits and not marks_shown([digits]):
            digits = digits.replace(".", ",")  # as ambiguous as with a comma, and refused in the same words
        plain[text] = f"{digits} {unit or heading or ''}".strip()
    return [plain.get(text, text) for text in texts]


def _is_grouped(digits: str) -> bool:
    return all(len(group) == 3 for group in digits.partition(".")[0].split(",")[1:])


def require_no_keys_outside(table: Table, fields: Collection[str]) -> None:
    """Refuse a line such as "site pressure: 80 kPa" around a list: a run file would take it, and a list does not."""
    known = {words_of(field): field for field in fields if field not in _TITLES}
    for row in table.remarks:
        key, *value = re.split(r"[:=\t]", "\t".join(row.cells[index] for index in row.filled), maxsplit=1)
        if value and (field := known.get(words_of(re.sub(r"[\[(].*", "", key)))):
            raise InputError(
                f"{table.name}, row {row.line}: the {label(field)} stands outside the table, where it would not "
                "count. Give it in a column, on each row, and remove this line."
            )


def _require_none_overlooked(table: Table, columns: Mapping[str, Column], optional: Collection[str]) -> None:
    """Refuse a column that seems meant as an optional one, since its values would be left out unseen."""
    taken = {id(column) for column in columns.values()}
    for field in (field for field in optional if field not in columns):
        for column in (column for column in table.columns if id(column) not in taken):
            name = " ".join(words_of(column.header.name))
            if re.search(_LIKE.get(field, rf"\b{label(field)}\b"), name) or get_close_matches(
                name, [label(field)], 1, 0.8
            ):
                raise InputError(
                    f"{table.place(column)}: this heading is not known. If it is the {label(field)}, call it "
                    f'"{label(field)}", with only its unit after it. Otherwise remove the column.'
                )


class RowFaults:
    def __init__(self, table: Table) -> None:
        self.table, self.sentences, self.rows = table, list[str](), 0

    @contextmanager
    def at(self, row: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.rows += 1
            place = f"row {self.table.lines[row]}"
            self.sentences += [f'{place}, column "{key}": {cause}' for key, cause in error.faults.items()] or [
                f"{place}: {error}"
            ]

    def raise_any(self) -> None:
        if self.sentences:
            more = len(self.sentences) - _MOST_FAULTS
            lines = [*self.sentences[:_MOST_FAULTS], *[f"and {more:,} more faults"] * (more > 0)]
            raise InputError("\n- ".join([f"{self.table.name} has {counted(self.rows, 'bad row')}:", *lines]))


_quantity = lru_cache(maxsize=4096)(quantity)  # a curve repeats its setting on every row


class Cells:
    """One row's cells by field. A fault names the field."""

    def __init__(self, texts: Mapping[str, str], row: int) -> None:
        self.texts, self.row = texts, row

    def optional(self, field: str) -> str | None:
        text = self.texts.get(field)
        return text[1:] if text and text[0] == "'" and text[1:].lstrip()[:1] in ("=", "+", "-", "@") else text or None

    def text(self, field: str) -> str:
        if text := self.optional(field):
            return text
        raise key_error(label(field), "the cell is empty. Fill it in.")

    def value(self, field: str, dimension: Dimension | None = None, basis: Basis = "gauge") -> float:
        text = self.text(field)
        try:
            return _quantity(text, dimension, basis) if dimension else number(text)
        except InputError as error:
            raise key_error(label(field), str(error)) from None

    def positive(self, field: str, dimension: Dimension | None = None, either_sign: bool = False) -> float:
        value = self.value(field, dimension)
        if value == 0 or (value < 0 and not either_sign):
            raise key_error(label(field), f"{self.text(field)} is impossible. Give a value above zero.")
        return abs(value)


def list_rows(
    table: Table, required: Collection[str], optional: Collection[str], words: Collection[str]
) -> list[Cells]:
    """Return a list's rows. The fields in `words` are taken as they are typed."""
    table.require_whole()
    columns = find_columns(table, required, optional)
    _require_none_overlooked(table, columns, optional)
    require_no_keys_outside(table, (*required, *optional))
    texts = {
        field: column.texts() if field in words else cell_texts(table, column) for field, column in columns.items()
    }
    return [
        Cells(dict(zip(texts, cells, strict=True)), row) for row, cells in enumerate(zip(*texts.values(), strict=True))
    ]
