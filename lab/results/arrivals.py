"""What storing a run, or correcting a stored one, would do."""

from dataclasses import dataclass

from analysis.rating.family import Family
from lab.records.entries import StoredRun
from lab.results.runs import Run


@dataclass(frozen=True)
class Arrival:
    """A run that is about to be stored. It replaces the `earlier` one, unless it `is_unchanged` from that.

    It `may_be_another_test` if only its name and its device tie it to that run. `left_out` says why it is not stored
    at all. `elsewhere` is the same test under another family.
    """

    run: Run
    earlier: StoredRun | None = None
    is_unchanged: bool = False
    may_be_another_test: bool = False
    left_out: str | None = None
    elsewhere: StoredRun | None = None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class CorrectedRun:
    """The `run` that takes the place of the `wrong` one. `changes` and the decisions that are `lost` are in words."""

    wrong: StoredRun
    run: Run
    family: Family
    changes: list[str]
    lost: list[str]
