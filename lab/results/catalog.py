"""A certified family's pages in its maker's catalog."""

from dataclasses import dataclass
from typing import Literal

from analysis.rating.capacity_table import CapacityTable
from analysis.rating.result import FamilyRating
from lab.records.entries import CertificateEntry, Letterhead

Absence = Literal["withdrawn", "not-reliable", "not-rated"]


@dataclass(frozen=True)
class FamilyCatalog:
    """`result` is the certified rating, without the sizes in `left_out`, which cannot be relied on at `date`.

    `absent` has the maker's other certified models that the same catalog leaves out whole, each with the cause.
    """

    entry: CertificateEntry
    result: FamilyRating
    tables: tuple[CapacityTable, ...]
    left_out: tuple[str, ...]
    letterhead: Letterhead
    date: str
    absent: tuple[tuple[str, Absence], ...] = ()

    @property
    def has_capacities(self) -> bool:
        return any(table.rows for table in self.tables)
