"""A column's name and unit, from one header cell or a stack of them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from analysis.core.units import is_unit
from lab.readers.tables.cells import is_value

_UNIT_LABEL = re.compile(r"(y.)?(units?|einheit(en)?|单位|uom|eu)(.label)?:?", re.I)
_OTHER_UNITS = frozenset(
    ["v", "mv", "vdc", "volt", "volts", "a", "ma", "adc", "hz", "rpm", "ts", "rn", "-", "cfm", "hh:mm:ss"]
)


@dataclass(frozen=True)
class Header:
    """`text` is the header as written, `name` is that without its unit, and `labels` are its stacked cells."""

    text: str
    name: str
    unit: str | None
    labels: tuple[str, ...] = ()


def split_unit(text: str) -> tuple[str, str | None]:
    """Return the name and the unit in a header.

    >>> [split_unit(h) for h in ("flow [SCFH]", "Temp (°F)", "flow_rate_nm3_h", "S/N")]
    [('flow', 'SCFH'), ('Temp', '°F'), ('flow_rate', 'nm3/h'), ('S/N', None)]
    """
    text = " ".join(text.replace("（", "(").replace("）", ")").split())
    if found := re.fullmatch(r"(.*?)\[([^\]]*)\](.*)", text):
        return f"{found[1]}{found[3]}".strip(" _"), found[2].strip() or None
    for gap in re.finditer(r"[\s_,/]+|(?=\()", text[:200]):
        name, rest = text[: gap.start()].strip(), text[gap.end() :]
        if rest.startswith("(") and rest.endswith(")"):
            rest = rest[1:-1].strip()
        if name and name.count("(") == name.count(")"):
            for unit in (rest, re.sub(r"_(per_)?(?=(h|hr|min|s|in2)$)", "/", rest, flags=re.I)):
                if is_unit(unit) and (unit != rest or not re.search(r"(?i)_(h|hr|min|s)$", rest)):
                    return name.removesuffix(" in"), unit
    if found := re.fullmatch(r"(.*?)\s*\(([^()]*)\)", text):
        if len(found[2]) <= 16 and found[1]:
            return found[1], found[2].strip() or None
        return split_unit(found[1]) if found[1] else (text, None)  # a remark, such as a sensor's serial number
    return text, None


def is_unit_label(cell: str) -> bool:
    return bool(_UNIT_LABEL.fullmatch(cell))


def _bare(cell: str) -> str:
    return cell[1:-1].strip() if cell[:1] + cell[-1:] in ("[]", "()") else cell


def is_unit_row(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    if not filled or is_unit_label(filled[0]):
        return bool(filled)
    units = [
        cell
        for cell in filled
        if is_unit(_bare(cell)) or cell.casefold() in _OTHER_UNITS or _bare(cell) != cell or cell[0] in "°%"
    ]
    statistics = all(cell.casefold() in ("min", "max", "avg", "kind") for cell in filled)
    return len(units) >= len(filled) / 2 and not statistics


def is_only_units(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(filled) > 1 and all(is_unit(_bare(cell)) for cell in filled)


def read_headers(stack: Sequence[Sequence[str]], units: Sequence[str], labeled: bool) -> list[Header]:
    """Return a header for each column of equally long rows.

    In a `labeled` stack the first cell of each row says what the row holds, and the first column is the clock.
    """
    rows = [list(row) for row in stack]
    for row in rows[1:]:
        if is_unit_row(row):
            units = ["" if is_unit_label(cell) else _bare(cell) for cell in row]
            rows.remove(row)
            break
    if not labeled and len(rows) > 1:
        rows[0] = _spread(rows)
    naming = _distinguishing(rows) if labeled else rows
    headers = []
    for index, given in enumerate(units):
        parts: list[str] = []
        for cell in (" ".join(row[index].split()) for row in naming):
            if cell and not (parts and parts[-1].casefold().endswith(cell.casefold())):
                parts.append(cell)
        text = "time" if labeled and index == 0 else " ".join(parts)
        given = "" if given == "-" else given
        name, unit = split_unit(text)
        if given and unit and not text.endswith((")", "]")):
            name, unit = text, None
        if given and unit and given.casefold() != unit.casefold() and is_unit(given) and is_unit(unit):
            given = f"{unit} or {given}"
        labels = tuple(row[index] for row in reversed(rows) if row[index] and (index or not labeled))
        headers.append(Header(text or f"column {index + 1}", name, given or unit, labels))
    return headers


def _spread(rows: list[list[str]]) -> list[str]:
    """Return the top row with each merged cell over all its columns, where those would otherwise share a name."""
    names = [tuple(split_unit(cell)[0].casefold() for cell in column) for column in zip(*rows, strict=True)]
    top, last = [], ""
    for cell, name in zip(rows[0], names, strict=True):
        last = cell or (last if any(name) else "")
        top.append(last if names.count(name) > 1 else cell)
    return top


def _distinguishing(rows: list[list[str]]) -> list[list[str]]:
    """Return the top row, and each other one that gives names or tells equal ones apart."""
    chosen = rows[:1]
    for row in rows[1:]:
        names = len(set(zip(*chosen, strict=True)))
        own = [cell for cell in row[1:] if cell and not is_value(cell)]
        if own and (len(set(zip(*chosen, row, strict=True))) > names or len(set(own)) == len(own) > 1):
            chosen.append(row)
    return chosen
