"""Facts that hold for a whole file: from its preamble, from `--fact`, or from `sheet.csv`."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import pyarrow as pa
import pyarrow.compute as pc

from analysis.core.display import counted
from analysis.core.errors import InputError, keyed, located, suggestion
from analysis.core.pipe_size import size_key
from analysis.core.units import Unit, measure
from lab.readers.descriptions.labels import gas_key, read_service
from lab.readers.descriptions.preamble import fact_key, pairs_in, stated_facts, with_unit
from lab.readers.descriptions.rig import FACTS, MEASURED
from lab.readers.source import Source
from lab.readers.tables import dates
from lab.readers.tables.column import Column
from lab.readers.tables.headers import split_unit
from lab.readers.tables.names import column_meaning, label, misspelling, only, words
from lab.readers.tables.table import Table, read_table

SHEET_FILE = "sheet.csv"
_SAME = 2e-4  # one reading, written in two units
_STRUCK = re.compile(
    r"\b(void(ed)?|excluded?|discard(ed)?|reject(ed)?|ignored?|omit(ted)?|(do not|don.t) use|ungültig)\b|作废", re.I
)
_LEAVE_OUT = re.compile(r"(void(ed)?|excluded?|discard(ed)?|reject(ed)?|ignored?|omit(ted)?|skip)( point| row| run)?")
_KEEP = re.compile(r"(used?|included?|valid|keep)( point| row| run)?")
_NO = ("no", "n", "false", "0", "nein", "否")


@dataclass(frozen=True)
class Fact:
    key: str
    text: str
    origin: str

    def measure(self) -> tuple[float, Unit]:
        with keyed(self.key, f"{self.origin}, {label(self.key)}"):
            return measure(self.text, MEASURED[self.key])

    def agrees_with(self, text: str) -> bool:
        if self.key in MEASURED:
            other = Fact(self.key, text, self.origin)
            return math.isclose(abs(self.measure()[0]), abs(other.measure()[0]), rel_tol=_SAME)
        if self.key == "service":
            with located(self.origin):
                return read_service(self.text) == read_service(text)
        if self.key == "gas":
            return gas_key(self.text) == gas_key(text)
        if self.key == "date":
            own, others = dates.readings([self.text]), dates.readings([text])
            return not own or not others or any(option in others for option in own)
        return size_key(self.text) == size_key(text)


def given_fact(pair: str, origin: str = "--fact") -> Fact:
    """Read "barometer=14.42 psia"."""
    key, equals, value = (part.strip() for part in pair.partition("="))
    name, unit = split_unit(key)
    field = fact_key(name)
    if not equals or not value:
        raise InputError(f'{origin} "{pair}": it needs a key and a value, as in "barometer=14.42 psia".')
    if field is None or field not in FACTS:
        raise InputError(f'{origin} "{pair}": "{key}" is no fact of a run. {suggestion(key, map(label, FACTS))}')
    return Fact(field, with_unit(value, unit), origin)


def preamble_facts(table: Table, ignored: Sequence[str]) -> list[Fact]:
    return [Fact(pair.key, pair.text, f"{table.name}, line {pair.line}") for pair in stated_facts(table, ignored)]


def require_one_test(table: Table, ignored: Sequence[str]) -> None:
    """Refuse a file in which the facts change between blocks of rows."""
    above = [row for row in table.remarks if row.line < table.lines[0]]
    between = [row for row in table.remarks if table.lines[0] < row.line < table.lines[-1]]
    if not between:
        return
    first = settle(preamble_facts(replace(table, remarks=above), ignored))
    for fact in preamble_facts(replace(table, remarks=between), ignored):
        if fact.key in first and not first[fact.key].agrees_with(fact.text):
            raise InputError(
                f"{fact.origin}: another test begins here, as the {label(fact.key)} changes from "
                f'"{first[fact.key].text}" to "{fact.text}". Save each block as a file of its own, or make one table '
                f"with a {label(fact.key)} column."
            )


def slips(table: Table, fields: Sequence[str]) -> list[str]:
    """Return a warning for each heading or key that was not read, and nearly names one of `fields`."""
    names = [("Column", column.header.name) for column in table.columns if not column_meaning(column)]
    names += [("The key", split_unit(p.key)[0]) for row in table.remarks[:100] for p in pairs_in(row) if p.separated]
    return [
        f'{what} "{name}" is not known, and was not read. Did you mean "{usual}"?'
        for what, name in names
        if (usual := misspelling(name, fields))
    ]


def settle(facts: Sequence[Fact]) -> dict[str, Fact]:
    """Return one fact for each key, and refuse two that disagree."""
    settled: dict[str, Fact] = {}
    for fact in facts:
        first = settled.setdefault(fact.key, fact)
        if first is not fact and not first.agrees_with(fact.text):
            raise disagreement(first, fact.text, fact.origin)
    return settled


def disagreement(fact: Fact, text: str, origin: str) -> InputError:
    return InputError(
        f'{origin} gives the {label(fact.key)} as "{text}", and {fact.origin} as "{fact.text}". Correct the one that '
        f'is wrong. If a logger\'s preamble means something else, add ignore_preamble = ["{fact.key}"] to the rig file.'
    )


def sheet_warnings(source: Source) -> list[str]:
    """Return what a sheet seems to say, and ventlab does not act on."""
    table = read_table(source)
    return [f"{source.name}: {warning}" for warning in (*slips(table, FACTS), *struck_rows(table, table.columns))]


def read_sheet(source: Source) -> dict[str, list[Fact]]:
    """Return the facts of each file that a sheet lists, by the file's name."""
    table = read_table(source)
    table.require_whole()
    files = only(table, "file", [c for c in table.columns if column_meaning(c) == "file"], "Keep one of them.")
    if files is None:
        raise InputError(f'{source.name}: there is no "file" column. Add one, with a row for each run file.')
    facts: dict[str, list[Fact]] = {name: [] for name in files.texts()}
    if "" in facts:
        raise InputError(f"{table.place(files, files.texts().index(''))}: the cell is empty. Name the run file.")
    for column in table.columns:
        field = fact_key(column.header.name) or column_meaning(column)
        if field is None or field not in FACTS:
            continue
        texts = [with_unit(text, column.header.unit) for text in column.texts()]
        if field in MEASURED:  # read as a column, so that the file's decimal mark holds
            bare, units = table.split_units(column)
            values = table.numbers(bare).values
            texts = ["" if math.isnan(v) else f"{v:.12g} {u or ''}".strip() for v, u in zip(values, units, strict=True)]
        if field == "date" and len(options := dates.readings([text for text in texts if text])) == 1:
            settled = iter(options[0])
            texts = [next(settled).isoformat() if text else "" for text in texts]
        for row, (name, text) in enumerate(zip(files.texts(), texts, strict=True)):
            if text:
                facts[name].append(Fact(field, text, table.place(row=row)))
    return facts


def struck_rows(table: Table, columns: Iterable[Column]) -> list[str]:
    """Return a warning for each column that marks rows as not to be used.

    Only the record can leave a point out, with a name and a reason.
    """
    warnings = []
    for column in columns:
        name = " ".join(words(column.header.name))
        leaves, keeps = _LEAVE_OUT.fullmatch(name), _KEEP.fullmatch(name)
        if not (leaves or keeps or column.kind in ("text", "empty")):
            continue
        texts = pc.unique(column.cells).drop_null()[:10_000].to_pylist()
        if leaves:
            marks = [text for text in texts if text.strip().casefold() not in (*_NO, "", "-")]
        else:
            marks = [text for text in texts if _STRUCK.search(text) or (keeps and text.strip().casefold() in _NO)]
        if marks:
            struck = pc.is_in(column.cells, pa.array(marks))
            warnings.append(
                f'Column "{column.header.text}" marks {counted(pc.sum(struck).as_py(), "row")} as not to be used, '
                f'first at line {table.lines[pc.index(struck, True).as_py()]} ("{marks[0][:40]}"). Such a row was '
                "used all the same. To leave its point out, import the run and use ventlab exclude."
            )
    return warnings
