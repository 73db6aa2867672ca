"""The parts of a report, which the terminal, the dashboard and the PDF each draw in their own way."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from analysis.core.checks import Check, Status

if TYPE_CHECKING:
    from lab.documents.charts import Chart

STATUS_WORDS: dict[Status, str] = {"pass": "PASS", "incomplete": "INCOMPLETE", "fail": "FAIL"}


@dataclass(frozen=True)
class Heading:
    text: str
    status: Status | None = None


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Notes:
    """A list of sentences."""

    title: str
    items: Sequence[str]


@dataclass(frozen=True)
class Facts:
    rows: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Checks:
    checks: Sequence[Check]


@dataclass(frozen=True)
class Listing:
    """A table of text. A column whose cells all start like numbers is set flush right."""

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]

    @classmethod
    def of(cls, title: str, records: Iterable[dict[str, str]]) -> "Listing":
        """Make a table from rows of heading and cell, without the columns that are empty throughout."""
        rows = list(records)
        headers = [name for name in dict.fromkeys(n for row in rows for n in row) if any(r.get(name) for r in rows)]
        return cls(title, headers, [[row.get(name, "") for name in headers] for row in rows])

    @property
    def numeric(self) -> list[bool]:
        return [
            all(not row[index].strip("0123456789+-−.,±%– ") for row in self.rows) for index in range(len(self.headers))
        ]


@dataclass(frozen=True)
class Figure:
    """A chart, which a terminal leaves out."""

    chart: "Chart"


Block = Heading | Paragraph | Notes | Facts | Checks | Listing | Figure


def printable(text: str) -> str:
    """Return text with a space for each line break, control code, and mark that reverses the writing."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]", " ", text)


def percent(fraction: float | None, decimals: int = 2) -> str:
    """Return a signed percentage, with no decimals from 1,000 % up.

    >>> percent(-0.107), percent(156.567, 1)
    ('-10.70 %', '+15,657 %')
    """
    return "" if fraction is None else f"{100 * fraction:+,.{decimals * (abs(fraction) < 10)}f} %"
